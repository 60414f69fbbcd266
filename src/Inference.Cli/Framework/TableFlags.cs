using System.CommandLine;
using Inference.Models.Tables;

namespace Inference.Cli.Framework;

/// <summary>The flags that settle what a table's file leaves open. Every command that reads a table has them.</summary>
internal sealed class TableFlags
{
    private readonly Option<string?> sheet = Flag.Text("--sheet", "NAME", "The sheet of a workbook, by name or by number.");
    private readonly Option<string?> delimiter = Flag.Text("--delimiter", "MARK", "comma, semicolon, tab, bar or space.");
    private readonly Option<string?> encoding = Flag.Text("--encoding", "NAME", "The text's encoding, such as windows-1256.");
    private readonly Option<string?> decimalMark = Flag.Text("--decimal", "point|comma", "The table's decimal mark.");
    private readonly Option<string?> dateOrder = Flag.Text("--date-order", "dmy|mdy|ymd", "The order of day, month and year.");
    private readonly Option<int?> headerRow = Flag.Integer("--header-row", "The row that holds the column names.", least: 1);

    private readonly Option<string[]> where =
        Flag.Repeated("--where", "COLUMN=VALUE", "Use only these rows; COLUMN!=VALUE leaves rows out. Repeat the flag for more.");

    private readonly Option<bool> keepTotals = Flag.Switch("--keep-totals", "Keep rows that look like totals of the others.");

    public TableFlags(ToolCommand command) => command.AddShared(All);

    private Option[] All => [where, keepTotals, sheet, delimiter, encoding, decimalMark, dateOrder, headerRow];

    public bool AnyGiven(Invocation call) => All.Any(call.Has);

    public TableOptions Options(Invocation call) => new()
    {
        Where = call.Get(where)!,
        KeepTotals = call.Get(keepTotals),
        Sheet = call.Get(sheet),
        Delimiter = call.Get(delimiter) is { } between ? TableOptions.ParseDelimiter(between) : null,
        Encoding = call.Get(encoding),
        DecimalMark = call.Get(decimalMark) is { } mark ? TableOptions.ParseDecimalMark(mark) : null,
        DateOrder = call.Get(dateOrder) is { } order ? TableOptions.ParseDateOrder(order) : null,
        HeaderRow = call.Get(headerRow),
    };

    /// <summary>
    /// Reads a file, or standard input for "-", and prints the notes on it. The expected columns help to find the sheet and the header.
    /// </summary>
    public Table Read(Invocation call, string path, params IEnumerable<string> expectedColumns)
    {
        TableOptions options = Options(call) with { ExpectedColumns = [.. expectedColumns] };
        Table table = call.Inputs.Read(path, (stream, name) => Table.Read(stream, name, options));
        call.Terminal.Notes(table.Findings);
        return table;
    }
}
