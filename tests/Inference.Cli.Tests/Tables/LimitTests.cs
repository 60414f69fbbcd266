using System.Diagnostics;
using System.Globalization;
using System.Text;
using Inference.Models.Tables;

namespace Inference.Cli.Tests.Tables;

/// <summary>
/// Gives the tool a file past each limit, in a process of its own that is stopped at 1 GB or at 10 s.
/// The seconds are of processor time, which a busy machine does not inflate.
/// </summary>
[Trait("Category", "Slow")]
public sealed class LimitTests : IDisposable
{
    private const long MostBytes = 1_000_000_000;
    private const double MostSeconds = 10;
    private const string TestsHeader = "hh_id,person_id,role,date,test_result\n";
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Rows() => Refused(Limits.Rows, "summary", Packed("a,b\n", Repeat("1,2\n", 1_000_000), 21));

    [Fact]
    public void BlankRows() => Refused(Limits.Rows, "summary", Packed("", Repeat("\n", 1_000_000), 900));

    [Fact]
    public void Columns() => Refused(Limits.Columns, "summary", Packed("", Repeat("a,", 1_000_000), 900));

    [Fact]
    public void Cells() => Refused(Limits.Cells, "summary", Packed(Names(100), Repeat(Repeat("1,", 99) + "1\n", 10_000), 121));

    [Fact]
    public void CellsThatShortRowsLeaveOut() => Refused(Limits.Cells, "summary", Packed(Names(1000), Repeat("1,2\n", 100_000), 3));

    [Theory]
    [InlineData("")]
    [InlineData("\"")]
    public void FieldLength(string opening) =>
        Refused(Limits.FieldLength, "summary", Packed("a,b\n1," + opening, Repeat("x", 1_000_000), 900));

    [Fact]
    public void RowLength() => Refused(Limits.RowLength, "summary", Packed("a,b\n1,2\n", Repeat(Repeat("x", 999) + ",", 1000), 900));

    [Fact]
    public void UnpackedSize() =>
        Refused(Limits.UnpackedBytes, "summary", Packed("a,b\n", Repeat(Repeat("x", 97) + ",1\n", 10_000), 5000));

    [Fact]
    public void MemoryForValuesThatAllDiffer()
    {
        // After enough distinct rows the reader stops looking for repeats, so the block that follows costs as if it all differed.
        string block = Repeat(Repeat(Repeat("7", 99) + ",", 9) + "1\n", 1000);
        Refused(Limits.TableMemory, "summary", Packed(Names(10) + Distinct(250_000), block, 1050));
    }

    [Fact]
    public void WorkbookSize() => Refused(Limits.WorkbookBytes, "summary", Workbook(Repeat("<row><c><v>1</v></c></row>", 40_000), 400));

    [Fact]
    public void WorkbookCell() => Refused(
        Limits.FieldLength, "summary", Workbook(Repeat("x", 1_000_000), 350, "<row><c t=\"inlineStr\"><is><t>", "</t></is></c></row>"));

    [Fact]
    public void WorkbookRows() => Refused(Limits.Rows, "summary", Workbook("<row r=\"2000000000\"><c><v>1</v></c></row>", 1));

    [Fact]
    public void WorkbookColumns() => Refused(Limits.Columns, "summary", Workbook("<row r=\"1\"><c r=\"ZZZZZZ1\"><v>1</v></c></row>", 1));

    [Fact]
    public void ConfigSize() =>
        Refused(
            Limits.ConfigBytes,
            "household",
            "simulate",
            "--out",
            "study",
            "--config",
            _folder.Write("config.json", Repeat(" ", 11_000_000)));

    [Fact]
    public void ControlsInASet() => Refused(
        Limits.ControlsInSet,
        "case-control", _folder.Write("people.csv", "set,case,x\n1,1,1\n" + Repeat("1,0,0\n", 500_000)),
        "--set", "set", "--case", "case", "--exposure", "x");

    [Fact]
    public void PeopleInAHousehold() => Refused(
        Limits.PeopleInHousehold,
        "household", "fit", Tests(string.Concat(Enumerable.Range(0, 100_000).Select(person => $"1,{Text(person)},adult,2024-07-01,1\n"))));

    [Fact]
    public void SpanOfDates() =>
        Refused(Limits.DaysSpanned, "household", "fit", Tests("1,1,adult,2024-07-01,0\n1,1,adult,2024-07-02,1\n1,1,adult,1824-07-03,0\n"));

    [Fact]
    public void SpanOfNumberedDays() => Refused(
        Limits.DaysSpanned,
        "household", "fit",
        _folder.Write("tests.csv", "hh_id,person_id,role,day_index,test_result\n1,1,adult,1,0\n1,1,adult,2000000000,1\n"));

    [Fact]
    public void AMistypedYearIsNamed() =>
        Run("household", "fit", Tests("1,1,adult,2024-07-01,0\n1,1,adult,20244-07-02,1\n")).Refused("row 3", "'date'", "20244-07-02");

    [Fact]
    public void DrawsTimesParameters()
    {
        Run("case-control", "--counts", "55,18,8,40,81,40", "--draws", "500000000").Refused("draws times parameters");
        string tests = Tests("1,1,adult,2024-07-01,1\n1,2,adult,2024-07-01,0\n1,2,adult,2024-07-02,1\n");
        Run("household", "fit", tests, "--draws", "500000000").Refused("draws would hold");
    }

    private static string Text(int number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Repeat(string text, int times) => new StringBuilder().Insert(0, text, times).ToString();

    private static string Names(int count) => string.Join(',', Enumerable.Range(0, count).Select(index => "c" + Text(index))) + "\n";

    private static string Distinct(int rows) => string.Concat(Enumerable.Range(0, rows).Select(row => Repeat(Text(row) + ",", 9) + "1\n"));

    private string Tests(string rows) => _folder.Write("tests.csv", TestsHeader + rows);

    /// <summary>Gzip members may follow one another, so a huge file costs only the packing of one block.</summary>
    private string Packed(string start, string block, int times)
    {
        using FileStream file = File.Create(_folder.PathOf("table.csv.gz"));
        file.Write(TableForms.Gzip(Encoding.UTF8.GetBytes(start)));
        byte[] member = TableForms.Gzip(Encoding.UTF8.GetBytes(block));
        for (int i = 0; i < times; i++)
        {
            file.Write(member);
        }

        return file.Name;
    }

    private string Workbook(string block, int times, string start = "", string end = "")
    {
        File.WriteAllBytes(_folder.PathOf("table.xlsx"), Workbooks.XlsxOfXml([start, .. Enumerable.Repeat(block, times), end]));
        return _folder.PathOf("table.xlsx");
    }

    private void Refused(Limit limit, params string[] arguments) => Run(arguments).Refused(limit.ToString());

    private ToolRun Run(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(Tool).Assembly.Location, .. arguments])
        {
            WorkingDirectory = _folder.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_GCHeapHardLimit"] = (MostBytes * 9 / 10).ToString("X", CultureInfo.InvariantCulture) },
        };
        using Process tool = Process.Start(start)!;
        Task<string> output = tool.StandardOutput.ReadToEndAsync(), error = tool.StandardError.ReadToEndAsync();
        try
        {
            while (!tool.WaitForExit(20))
            {
                (double seconds, long bytes) = Used(tool);
                Assert.InRange(seconds, 0, MostSeconds);
                Assert.InRange(bytes, 0, MostBytes);
            }
        }
        finally
        {
            tool.Kill();
        }

        return new ToolRun(tool.ExitCode, output.Result, error.Result);
    }

    private static (double Seconds, long Bytes) Used(Process process)
    {
        try
        {
            process.Refresh();
            return (process.TotalProcessorTime.TotalSeconds, process.PeakWorkingSet64);
        }
        catch (Exception) when (process.WaitForExit(1000))
        {
            // It ended between the two looks.
            return default;
        }
    }
}
