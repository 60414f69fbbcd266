using System.Globalization;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

public class OutputTests
{
    [Theory]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    [InlineData("fa-IR")]
    public void NumbersAndDatesAreWrittenAndReadAlikeInEveryLocale(string locale)
    {
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        try
        {
            var text = new StringWriter(CultureInfo.CurrentCulture);
            using (var csv = new CsvWriter(text, "a", "b", "c", "d", "e"))
            {
                csv.Write(-0.5).Write(1000000.25).Write(double.NegativeInfinity).Write(-3).Write(new DateOnly(2024, 7, 1)).EndRow();
                csv.WriteRow(-0.5, 1000000.25, double.NegativeInfinity, -3, new DateOnly(2024, 7, 1));
            }

            Assert.Equal("a,b,c,d,e\n-0.5,1000000.25,-inf,-3,2024-07-01\n-0.5,1000000.25,-inf,-3,2024-07-01\n", text.ToString());
            Table table = Table.Parse(text.ToString());
            Assert.Equal(
                [-0.5, 1000000.25, double.NegativeInfinity, -3], table.Columns.Take(4).Select(column => column.NumbersWithInfinities()[0]));
            Assert.Equal(new DateOnly(2024, 7, 1), table["e"].Dates()[0]);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("+A1", "'+A1")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("@SUM(A1)", "'@SUM(A1)")]
    [InlineData("\t=1", "\"'\t=1\"")]
    [InlineData("'=1", "''=1")]
    [InlineData("=\"x\"", "\"'=\"\"x\"\"\"")]
    [InlineData("-1.5", "-1.5")]
    [InlineData("'t Hart", "'t Hart")]
    [InlineData("#1", "\"#1\"")]
    public void TextCannotBecomeAFormulaAndReadsBack(string text, string written)
    {
        Assert.Equal($"a,b\n{written},1\n", Written(text, 1));
        Assert.Equal(text, Table.Parse(Written(text, 1))["a"].Text(0));
    }

    [Fact]
    public void ControlCodesAreNotWritten()
    {
        Assert.Equal("a,b\n␛[2J␍\uFFFD,1\n", Written("\u001B[2J\r\u009B", 1));
        Assert.Equal("a␊b␛\uFFFDé", SafeText.ForTerminal("a\nb\u001B\u202Eé"));
    }

    [Fact]
    public void ARowOfMissingValuesIsNotLost() => Assert.Equal([double.NaN], Table.Parse(Written(double.NaN, null))["a"].Numbers());

    [Fact]
    public void ARowMustFillTheHeader() => Assert.Throws<InvalidOperationException>(() => Written(1));

    [Theory]
    [InlineData("../../etc/passwd", "_.._etc_passwd")]
    [InlineData("C:\\a b", "C__a_b")]
    [InlineData("..", "_")]
    [InlineData("NUL.txt", "_NUL.txt")]
    [InlineData("-rf", "rf")]
    [InlineData("سیگار", "سیگار")]
    public void FileNamesStayInTheirFolder(string text, string name) => Assert.Equal(name, SafeText.ForFileName(text));

    private static string Written(params object[] cells)
    {
        var text = new StringWriter(CultureInfo.InvariantCulture);
        using var csv = new CsvWriter(text, "a", "b");
        csv.WriteRow(cells);
        return text.ToString();
    }
}
