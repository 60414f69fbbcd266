using System.Security.Cryptography;
using System.Text;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

public class SourceTests
{
    internal const string Sample = """
        hh_id,role,date,test_result,viral_load,visits
        007,adult,2024-01-05,1,3500000.5,1
        7,older child,2024-01-13,0,,12
        HH2,adult,2024-02-01,,-0.25,1500
        HH2,infant,,1,1.125,0

        """;

    internal static TableForms Forms => new(Sample, ["hh_id"], ["test_result"]);

    internal static Table Read(byte[] bytes, TableOptions options = null) => Table.Read(new MemoryStream(bytes), "file", options);

    internal static string Workbook(string extension) =>
        TestFiles.InRepository($"tests/Inference.Models.Tests/Tables/Samples/study.{extension}");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryFormGivesTheSameValues(bool hinted) => Assert.All(Forms.All(), form =>
    {
        Table table = Read(form.Bytes, new() { ExpectedColumns = hinted ? ["date", "role"] : [] });
        long[] visits = table["visits"].Counts();
        T[] Sorted<T>(T[] values) => [.. visits.Zip(values).OrderBy(pair => pair.First).Select(pair => pair.Second)];
        Assert.Equal([0, 1, 12, 1500], Sorted(visits));
        Assert.Equal(["HH2", "007", "7", "HH2"], Sorted(table["hh_id"].Texts()));
        Assert.Equal([1, 0, 2, 0], Sorted(table["role"].Categories().Codes));
        Assert.Equal([null, new(2024, 1, 5), new(2024, 1, 13), new(2024, 2, 1)], Sorted(table["date"].Dates()));
        Assert.Equal([true, true, false, null], Sorted(table["test_result"].YesNo()));
        Assert.Equal([1.125, 3500000.5, double.NaN, -0.25], Sorted(table["viral_load"].Numbers()));
        Assert.Equal(6, table.Columns.Count(column => column.Name.Length > 0));
        Assert.Empty(table.Warnings);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(form.Bytes)), table.Sha256);
    });

    [Theory]
    [InlineData("xlsx")]
    [InlineData("xls")]
    public void WorkbooksKeepTheirNumbersDatesAndIdentifiers(string extension)
    {
        string path = Workbook(extension);
        Table table = Table.Read(path, new() { ExpectedColumns = ["id", "load"], DecimalMark = ',' });
        Assert.Equal(["007", "012", "103"], table["id"].Texts());
        Assert.Equal(["Zoë", "مریم", "Li"], table["name"].Texts());
        Assert.Equal([new(2024, 2, 1), new(2024, 2, 3), null], table["sample_date"].Dates());
        Assert.Equal([1.234, 2.5, double.NaN], table["load"].Numbers());
        Assert.Equal([1.5, 2.25, double.NaN], table["typed"].Numbers());
        Assert.Equal([true, false, true], table["positive"].YesNo());
        Refusal.Says(() => table["name"].Numbers(), "sheet 'Wave 1', row 4");

        Assert.All(["counts", "3"], sheet => Assert.Equal([4, 10], Table.Read(path, new() { Sheet = sheet })["cases"].Counts()));
        Refusal.Says(() => Table.Read(path), "--sheet", "'Wave 1', 'Counts'");
        Refusal.Says(() => Table.Read(path, new() { Sheet = "Cuonts" }), "Did you mean 'Counts'?");
    }

    [Fact]
    public void ACellMergedDownBelongsToEachOfItsRows() => Assert.Equal(
        ["HH1", "HH1", null], Read(Workbooks.Xlsx([["hh", "n"], ["HH1", "1"], ["", "2"], ["", "3"]], merged: "A2:A3"))["hh"].Texts());

    [Fact]
    public void FormattingOutToTheLastColumnIsNoPartOfTheTable()
    {
        string Row(int number, string cells) => FormattableString.Invariant($"<row r=\"{number}\">{cells}</row>");
        Table table = Read(Workbooks.XlsxOfXml([
            Row(1, "<c t=\"inlineStr\"><is><t>n</t></is></c><c r=\"XFD1\"/>"),
            .. Enumerable.Range(2, 8000).Select(number => Row(number, "<c><v>3</v></c>"))]));
        Assert.Equal(24_000, Assert.Single(table.Columns).Counts().Sum());
    }

    [Fact]
    public void AWesternCodePageIsReadWithAWarningHoweverLateItShows()
    {
        Table table = Read(Encoding.Latin1.GetBytes("role,n\n" + string.Concat(Enumerable.Repeat("adult,1\n", 20_000)) + "bébé,2\n"));
        Assert.Equal(["adult", "bébé"], table["role"].Categories().Levels);
        Assert.Contains("TableOptions.Encoding", Assert.Single(table.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("windows-1251", "ребёнок")]
    [InlineData("windows-1256", "كودك")]
    [InlineData("shift_jis", "ポリオ患者")]
    [InlineData("gbk", "学龄儿童")]
    public void AnotherCodePageIsAskedForWhereItsTextIsUsed(string encoding, string role)
    {
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(encoding)!.GetBytes($"role,n\n{role},2\n");
        Assert.Equal([2], Read(bytes)["n"].Counts());
        Refusal.Says(() => Read(bytes)["role"].Categories(), "row 2", "--encoding");
        Assert.Equal([role], Read(bytes, new() { Encoding = encoding })["role"].Texts());
    }

    [Fact]
    public void GzipThatIsCutShortIsNeverAShorterTable()
    {
        byte[] packed = TableForms.Gzip(Encoding.UTF8.GetBytes(Sample));
        Assert.All(Enumerable.Range(2, packed.Length - 2), length => Refusal.Says(() => Read(packed[..length]), "cut short"));
        Assert.Equal(8, Read([.. packed, .. packed]).RowCount);
    }

    [Fact]
    public void FilesThatCannotBeReadAreNamed()
    {
        using var folder = new TemporaryFolder();
        Refusal.Says(() => Table.Read(folder.PathOf("absent.csv")), "absent.csv does not exist");
        Refusal.Says(() => Table.Read(folder.Path), "is a folder");
        Refusal.Says(() => Read([.. "a,b\n1,2\n3,4\n5,"u8, 0, 0, 0, 0]), "row 4 has a zero byte");
        Refusal.Says(() => Read([.. "id,n\nZoë"u8, 0x96, .. ",1\n"u8])["id"].Identifiers(), "row 2", "UTF-8");
        Refusal.Says(() => Read([.. "a,b\n"u8], new() { Encoding = "klingon" }), "--encoding");
    }

    [Fact]
    public void TheManualStatesEachLimit()
    {
        string manual = File.ReadAllText(TestFiles.InRepository("docs/tables.md"));
        Assert.All(typeof(Limits).GetProperties().Select(limit => limit.GetValue(null)!.ToString()!.Split(' ', 2)), words =>
            Assert.Contains($"| {words[1]} | {words[0]} |", manual, StringComparison.Ordinal));
    }

    [Fact]
    public void LimitsAreExact()
    {
        string longest = new('x', (int)Limits.FieldLength.Maximum);
        Assert.Equal(longest, Table.Parse($"a,b\n{longest},1\n")["a"].Text(0));
        Refusal.Says(() => Table.Parse($"a,b\n{longest}x,1\n"), "row 2", "100,000 bytes in a field");
        Limits.ControlsInSet.Check(100, "Set 1");
        Assert.Equal(
            "Set 1 is past the limit of 100 controls in a set: it has 101.",
            Assert.Throws<InputException>(() => Limits.ControlsInSet.Check(101, "Set 1")).Message);
    }
}
