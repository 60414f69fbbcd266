using System.Text;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

public class DataFileTests
{
    [Theory]
    [InlineData("confounded.dta")]
    [InlineData("confounded_stata8.dta")]
    [InlineData("confounded.sav")]
    public void AStataOrSpssFileHasTheValuesOfItsCsv(string file)
    {
        (Table expected, Table ours) = (Case("confounded.csv"), Case(file));
        Assert.Equal(expected["set"].Identifiers().Codes, ours["set"].Identifiers().Codes);
        Assert.All(["case", "smoker", "coffee"], name => Assert.Equal(expected[name].YesNo(), ours[name].YesNo()));
    }

    [Fact]
    public void ALabelledColumnAnswersToItsCodesAndToItsLabels()
    {
        Column column = Case("confounded.sav")["case"];
        Assert.Equal(["Control", "Case"], column.Categories().Levels);
        Assert.Equal(column.Matches("1"), column.Matches("case"));
        Assert.Equal([1, 0], column.Numbers()[..2]);
        Assert.Equal(150, Case("confounded.dta", new() { Where = ["case=Control"] }).RowCount);
    }

    [Theory]
    [InlineData(false, 113)]
    [InlineData(true, 113)]
    [InlineData(true, 111)]
    public void LabelsOutrankCodesAndMissingCodesAreBlank(bool bigEndian, byte release)
    {
        Table table = SourceTests.Read(Stata(bigEndian, release, [1, 2, 9, 32767], (1, "No"), (2, "Yes"), (9, "Unknown")));
        Assert.Equal([false, true, null, null], table["x"].YesNo());
        Assert.Equal([1, 2, 9, double.NaN], table["x"].Numbers());
        Assert.Equal("missing-codes", Assert.Single(table.Findings).Kind);
    }

    [Fact]
    public void ACodeIsNotTakenForAnAnswerWhereALabelContradictsIt() =>
        Refusal.Says(() => SourceTests.Read(Stata(false, 113, [0, 1], (0, "Yes"), (1, "Never")))["x"].YesNo(), "row 2", "yes or no");

    [Theory]
    [InlineData("confounded.dta")]
    [InlineData("confounded.sav")]
    public void AFileThatIsCutShortIsNeverReadAsAShorterTable(string file)
    {
        byte[] bytes = File.ReadAllBytes(TestFiles.Reference($"cases/{file}"));
        for (int length = 16; length < bytes.Length - 8; length += 37)
        {
            Refusal.Says(() => SourceTests.Read(bytes[..length]), "damaged or cut short");
        }

        DamagedFileProperties.SurviveDamageTo(bytes, cases: 300);
    }

    [Theory]
    [InlineData("small.sas7bdat", "a SAS data set", "haven::read_sas(")]
    [InlineData("small.rda", "an R data file", "load(")]
    public void AnotherFormatIsNamedWithTheLineThatExportsIt(string file, string format, string line) =>
        Refusal.Says(() => Case(file), format, line);

    [Fact]
    public void ANameThatCouldRunAsCodeStaysOutOfThatLine() =>
        Refusal.Says(() => Table.Read(new MemoryStream("RDX3\nX\n"u8.ToArray()), "a\");system(\"b"), "load(\"FILE\")");

    [Theory]
    [InlineData("1904-true.xlsx")]
    [InlineData("strict.xlsx")]
    public void EveryKindOfWorkbookGivesTheSameDatesAndCounts(string file)
    {
        Assert.Equal(Case("plain.xlsx")["date"].Dates(), Case(file)["date"].Dates());
        Assert.Equal(Case("plain.xlsx")["cases"].Counts(), Case(file)["cases"].Counts());
    }

    [Fact]
    public void FormulasWithoutAValueAreNamedWhereTheirColumnIsUsed()
    {
        Table table = Case("formula-uncached.xlsx");
        Assert.Equal(Case("plain.xlsx")["date"].Dates(), table["date"].Dates());
        Refusal.Says(() => table["cases"].Numbers(), "row 5, column 'cases'", "no saved value", "rows 6, 7");
    }

    [Fact]
    public void AnErrorCellIsNamedButAnEmptyResultAndNotAvailableAreMissing()
    {
        string[] Row(int number, string cells) => [$"<row r=\"{number}\">{cells}</row>"];
        Table table = SourceTests.Read(Workbooks.XlsxOfXml(
        [
            .. Row(1, "<c t=\"str\"><v>a</v></c><c t=\"str\"><v>b</v></c><c t=\"str\"><v>id</v></c>"),
            .. Row(2, "<c><f>1+1</f><v>2</v></c><c><v>1</v></c><c><v>1</v></c>"),
            .. Row(3, "<c t=\"str\"><f>\"\"</f><v></v></c><c t=\"e\"><f>1/0</f><v>#DIV/0!</v></c><c><v>2</v></c>"),
            .. Row(4, "<c t=\"e\"><f>NA()</f><v>#N/A</v></c><c><v>1</v></c><c><v>3</v></c>"),
        ]));
        Assert.Equal([2, double.NaN, double.NaN], table["a"].Numbers());
        Refusal.Says(() => table["b"].Categories(), "row 3, column 'b'", "#DIV/0!");
    }

    private static Table Case(string file, TableOptions options = null) => Table.Read(TestFiles.Reference($"cases/{file}"), options);

    /// <summary>One labelled variable x of two-byte integers, laid out by the description of format 113.</summary>
    private static byte[] Stata(bool bigEndian, byte release, int[] values, params (int Code, string Label)[] labels)
    {
        byte[] Number(int value, int size) =>
            [.. Enumerable.Range(0, size).Select(i => (byte)(value >> (8 * (bigEndian ? size - 1 - i : i))))];
        static byte[] Text(string text, int size) => Encoding.ASCII.GetBytes(text.PadRight(size, '\0'));
        byte[] set =
        [
            .. Number(labels.Length, 4), .. Number(12 * labels.Length, 4), .. labels.SelectMany((_, i) => Number(12 * i, 4)),
            .. labels.SelectMany(each => Number(each.Code, 4)), .. labels.SelectMany(each => Text(each.Label, 12)),
        ];
        return
        [
            release, (byte)(bigEndian ? 1 : 2), 1, 0, .. Number(1, 2), .. Number(values.Length, 4), .. new byte[81 + 18], 252,
            .. Text("x", 33), .. new byte[4], .. Text("%8.0g", 12), .. Text("set", 33), .. new byte[81 + 5],
            .. values.SelectMany(value => Number(value, 2)), .. Number(set.Length, 4), .. Text("set", 36), .. set,
        ];
    }
}
