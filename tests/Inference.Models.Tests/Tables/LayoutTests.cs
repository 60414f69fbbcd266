using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

public class LayoutTests
{
    /// <summary>The header and the rows, with / between rows and ~ between cells.</summary>
    internal static string Show(Table table) => string.Join('/', Enumerable.Range(0, table.RowCount)
        .Select(row => string.Join('~', table.Columns.Select(column => column.Text(row))))
        .Prepend(string.Join('~', table.Columns.Select(column => column.Name))));

    [Theory]
    [InlineData("a,b\n1,2\n3,4")]
    [InlineData("a,b\r\r\n1,2\r\r\n3,4\r\r\n")]
    [InlineData("a,b\r\n1,2\r3,4\n\u001A")]
    [InlineData("a,b\n1,2,\n3,4,\n")]
    [InlineData("a,b,\n1,2\n3,4\n")]
    [InlineData("a\t\tb\n1\t2\n3 \t 4\n")]
    [InlineData("a\tb\n1\t\t2\n3\t\t\t4\n")]
    [InlineData("| a | b |\n| 1 | 2 |\n| 3 | 4 |\n")]
    [InlineData("\"sep=:\"\na:b\n1:2\n3:4\n")]
    [InlineData("# a,b\n1,2\n3,4\n")]
    [InlineData("# a b\n1 2\n3 4\n")]
    [InlineData("#a\tb\n1\t2\n3\t4\n")]
    [InlineData("# made by x, \"y\na,b\n# 0.5, 0.25\n1,2\n# note,\n3,4\n#\n")]
    [InlineData("\"# by x, y\",\na,b\n\"# 0.5, 0.25\",\n1,2\n3,4\n\"# end\"\n")]
    [InlineData("```csv\na,b\n1,2\n3,4\n```\n")]
    [InlineData("| a | b |\n|---|--:|\n| 1 | 2 |\n| 3 | 4 |\n")]
    [InlineData(" a | b\n---+---\n 1 | 2\n 3 | 4\n")]
    [InlineData("Study A, second wave\n\na,b\n1,2\n3,4\n")]
    [InlineData("Site,Tehran\nExported,2024-05-01\n\na,b\n1,2\n3,4\n")]
    [InlineData("Cases; by week; all sites\na,b\n1,2\n3,4\n")]
    [InlineData("Cases, by week\na;b\n1;2\n3;4\n")]
    [InlineData("Cases by week and site\n\na b\n1 2\n3 4\n")]
    [InlineData("Cases, by week\na b\n1 2\n3 4\n")]
    [InlineData("a,b\n1,2\n\uFEFFa,b\n3,4\n")]
    [InlineData(" \"a\" , \"b\" \n 1 ,\t2\n \u00A0, \n3,4\n")]
    public void LayoutsGiveTheCleanTable(string text)
    {
        Table table = Table.Parse(text);
        Assert.Equal("a~b/1~2/3~4", Show(table));
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("size,n\n5\" pipe,1\n6\" pipe,2\n", "size~n/5\" pipe~1/6\" pipe~2")]
    [InlineData("name,n\n\"Big\" Joe,1\n\"a \"\"b\"\",\nc\",2\n", "name~n/Big Joe~1/a \"b\",\nc~2")]
    [InlineData("\"t\" \"n\"\n\"1\" \"say \\\"hi\\\"\" 2\n", "~t~n/1~say \"hi\"~2")]
    [InlineData("path,n\n\"C:\\\",1\n", "path~n/C:\\~1")]
    [InlineData("id,n\n=\"007\",1\n", "id~n/007~1")]
    [InlineData("id,n\n#1,5\n#2,6\n", "id~n/#1~5/#2~6")]
    [InlineData("id,n\n#N/A,5\n#DIV/0!,6\n1,7\n", "id~n/#N/A~5/#DIV/0!~6/1~7")]
    [InlineData("#,n\n1,5\n2,6\n", "#~n/1~5/2~6")]
    [InlineData("x\n1,5\n7,25\n", "x/1,5/7,25")]
    [InlineData("x\n1\n7,25\n3\n4,5\n5,5\n", "x/1/7,25/3/4,5/5,5")]
    [InlineData("sample date\n2024-01-05 10:00\n2024-01-06 11:00\n", "sample date/2024-01-05 10:00/2024-01-06 11:00")]
    [InlineData("a b\n1,5 2,5\n3,5 4,5\n", "a~b/1,5~2,5/3,5~4,5")]
    [InlineData("mass, kg;height, m\n70,5;1,8\n60,5;1,6\n", "mass, kg~height, m/70,5~1,8/60,5~1,6")]
    [InlineData("\"x\"\n\"1\",5\n\"2\",6\n", "~x/1~5/2~6")]
    [InlineData("site,2023,2024\nnorth,1,2\nsouth,3,4\n", "site~2023~2024/north~1~2/south~3~4")]
    [InlineData("week,2024\n1,5\n2,6\n", "week~2024/1~5/2~6")]
    [InlineData("name,role\nAl,adult\n\nBo,child\nCy,child\n", "name~role/Al~adult/Bo~child/Cy~child")]
    [InlineData("a,b,c,d,e\n1,,,,\n2,,,,\n", "a~b~c~d~e/1~~~~/2~~~~")]
    [InlineData("a,b\n", "a~b")]
    public void AwkwardFieldsAreKept(string text, string expected) => Assert.Equal(expected, Show(Table.Parse(text)));

    [Theory]
    [InlineData("a,b\n1,2\n3\n5,6\n", "a~b/1~2/3~/5~6", "row 3 has fewer fields")]
    [InlineData("a,b\n1,2\n#3,4\n5,6\n", "a~b/1~2/5~6", "row 3 starts with #")]
    [InlineData("a,b\n1,2\n3,4\n\nSource: the ministry\n", "a~b/1~2/3~4", "row 5: 'Source: the ministry'")]
    [InlineData("a,b\nr1,1,2\nr2,3,4\n", "~a~b/r1~1~2/r2~3~4", "row name")]
    [InlineData("a,b\n1,\n1,234,\n3,4\n", "a~b/1~/1~234/3~4", "row 3 ends with a delimiter")]
    [InlineData("a,b,\n1,2,\n3,1,234\n", "a~b~/1~2~/3~1~234", "row 3 has a number after")]
    [InlineData("a\n1\n\n3\n", "a/1/3", "blank rows")]
    [InlineData("a,b\nx,1\n\",2\n\",3\n", "a~b/x~1/,2\n~3", "ditto")]
    public void ADoubtfulReadingIsReported(string text, string expected, string warning)
    {
        Table table = Table.Parse(text);
        Assert.Equal(expected, Show(table));
        Assert.Contains(warning, Assert.Single(table.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("\n,,\n \n", "is empty")]
    [InlineData("1,2\n3,4\n", "--header-row")]
    [InlineData("1,2\nx,y\n3,4\n", "--header-row")]
    [InlineData("a,b\n1,2\n3,4,5\n6,7\n", "row 3 has 3 fields")]
    [InlineData("a,b\n1,2,5\n1,4,5\n", "not row names")]
    [InlineData("a b c\n1 2 3\n4 5\n6 7 8\n", "row 3 has 2 fields")]
    [InlineData("a,b\n1,2\n\"3,4\n5,6\n", "row 3 has a field that opens with a quote")]
    [InlineData("a,b\n1,2\n\"3,4\n\"5\",6\n", "row 3 has a field that opens with a quote")]
    [InlineData("a,b;c\nx,y;z\nu,v;w\n", "--delimiter")]
    [InlineData("x\n1,5\n2,5\n3,5\n", "--delimiter")]
    [InlineData("{\"a\": 1}", "JSON")]
    [InlineData("$FL2@(#) IBM SPSS", "SPSS")]
    [InlineData("<html><table>", "web page")]
    public void WhatCannotBeToldIsRefused(string text, string phrase) => Refusal.Says(() => Table.Parse(text), phrase);

    [Fact]
    public void OptionsSettleTheLayout()
    {
        Assert.Equal("a,b~c/x,y~z", Show(Table.Parse("a,b;c\nx,y;z\n", new() { Delimiter = ';' })));
        Assert.Equal("a~b;c/x~y;z", Show(Table.Parse("a,b;c\nx,y;z\n", new() { ExpectedColumns = ["A"] })));
        Assert.Equal("1~2/3~4", Show(Table.Parse("x,y\n1,2\n3,4\n", new() { HeaderRow = 2 })));
        Assert.Equal(
            "name~role/Al~adult", Show(Table.Parse("Study,wave two\nname,role\nAl,adult\n", new() { ExpectedColumns = ["role"] })));
        Refusal.Says(() => Table.Parse("a,b\n1,2\n", new() { HeaderRow = 9 }), "row 9", "--header-row");
        Refusal.Says(() => Table.Parse("a,b\n", new() { Delimiter = 'é' }), "--delimiter");
    }

    [Fact]
    public void ColumnsAreFoundWhateverTheirCaseAndSpacing()
    {
        Table table = Table.Parse("HH  ID,test.result,n1_10,n11_0,Age,age\n1,2,3,4,5,6\n");
        string[] names = ["hh_id", "TestResult", "N1 10", "n11_0", "Age", "age"];
        Assert.Equal(["1", "2", "3", "4", "5", "6"], names.Select(name => table[name].Text(0)));
        Assert.Null(table.Find("date"));
        Assert.Same(table.Columns[0], table.Require("date", "hh id"));
        Refusal.Says(() => table["AGE"], "more than one column");
        Refusal.Says(() => table["test_reslut"], "Did you mean 'test.result'?", "'HH  ID'");
    }

    [Fact]
    public void AnErrorGivesTheRowAsTheUserSeesIt()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("people.csv", "Title\n\nnote,n\n\"two\nlines\",1\n\n# comment\nx,\u001B[2Jmany\n");
        Refusal.Says(() => Table.Read(path)["n"].Numbers(), $"{path}, row 8, column 'n': expected a number, but found '␛[2Jmany'.");
    }

    [Fact]
    public void TablesAreMadeFromColumns()
    {
        Table table = Table.FromColumns(
            ("x", new[] { 1.234, double.NaN }), ("id", new[] { "007", null }), ("day", new DateOnly?[] { new(2024, 2, 1), null }),
            ("ill", new[] { true, false }));
        Assert.Equal([1.234, double.NaN], table["x"].Numbers());
        Assert.Equal(["007", null], table["id"].Texts());
        Assert.Equal([new DateOnly(2024, 2, 1), null], table["day"].Dates());
        Assert.Equal([true, false], table["ill"].YesNo());
        Refusal.Says(() => table["x"].Required(), "row 2");
        Refusal.Says(() => Table.FromColumns(("a", new[] { 1 }), ("b", new[] { 1, 2 })), "'b' has 2 values");
    }

    [Fact]
    public void AColumnThatStopsRepeatingKeepsEveryValue()
    {
        // So many columns leave each a small share of the index, which this one outgrows.
        const int Width = 20_000, Rows = 700;
        static int ValueAt(int row) => row < 50 || row > 650 ? row % 7 : row;
        string padding = new(',', Width - 1);
        string header = string.Join(',', Enumerable.Range(0, Width).Select(index => FormattableString.Invariant($"c{index}")));
        string body = string.Concat(Enumerable.Range(0, Rows).Select(row => FormattableString.Invariant($"\n{ValueAt(row)}{padding}")));
        Table table = Table.Parse(header + body);
        Assert.Equal(Enumerable.Range(0, Rows).Select(row => (long)ValueAt(row)), table["c0"].Counts());
        Factor ids = table["c0"].Identifiers();
        Assert.Equal(ids.Codes[0], ids.Codes[693]);
        Assert.Equal(608, ids.Levels.Count);
    }
}
