using System.Text;
using System.Text.Unicode;
using Inference.Models.Tables.Text;
using Inference.Results;

namespace Inference.Models.Tables.Reading;

/// <summary>Gathers the values of a Stata or SPSS file into columns, within the limits.</summary>
internal sealed class DataColumns(string name, Encoding? encoding)
{
    private readonly Record _cell = new();
    private readonly RowNumbers _rows = new();
    private List<(string Name, CellStore Cells)> _columns = [];
    private long _stored, _nextMemoryCheck;
    private bool _guessedEncoding;

    public List<Finding> Findings { get; } = [];

    /// <summary>The time so long after an epoch. One that the calendar cannot hold stays the number that it is.</summary>
    public static object Time(DateTime epoch, double seconds, double number) =>
        Math.Abs(seconds) < 3e11 && epoch.Ticks + (Math.Round(seconds) * TimeSpan.TicksPerSecond) is > 0 and < 3e18
            ? epoch.AddSeconds(Math.Round(seconds))
            : number;

    public void Start(IReadOnlyList<string> names, long rows)
    {
        ByteReader.Expect(names.Count > 0, "it has no variables");
        Limits.Columns.Check(names.Count, name);
        Limits.Rows.Check(rows, name);
        Limits.Cells.Check(rows * names.Count, name);
        _columns = [.. names.Select(column => (column, new CellStore(names.Count, tagged: true)))];
    }

    public string Decode(ReadOnlySpan<byte> text)
    {
        _guessedEncoding |= encoding is null && !Utf8.IsValid(text);
        return encoding?.GetString(text) ?? Encodings.Decode(text);
    }

    public void Add(int column, object? value)
    {
        _cell.Start(0, []);
        _cell.AddValue(value);
        if (_cell[0].Length > Limits.FieldLength.Maximum)
        {
            throw Limits.FieldLength.Passed($"A cell in {InputFile.Place(name, _rows.Count + 1)}");
        }

        _columns[column].Cells.Add(_cell[0]);
        _stored += _cell[0].Length + 4;
    }

    public void EndRow()
    {
        _rows.Add(_rows.Count + 1);
        if (_stored < _nextMemoryCheck)
        {
            return;
        }

        _nextMemoryCheck = _stored + 1_000_000;
        Limits.Rows.Check(_rows.Count, name);
        Limits.Cells.Check((long)_rows.Count * _columns.Count, name);
        Limits.UnpackedBytes.Check(_stored, name);
        if (_columns.Sum(column => column.Cells.Memory) > Limits.TableMemory.Maximum)
        {
            throw Limits.TableMemory.Passed(name, "Leave out the columns that are not needed.");
        }
    }

    public static Dictionary<string, string> Labels(IEnumerable<(object Code, string Label)> labels) => labels
        .Where(each => CellText.Trim(each.Label).Length > 0).DistinctBy(each => CellText.Trim(CellText.Of(each.Code)))
        .ToDictionary(each => CellText.Trim(CellText.Of(each.Code)), each => CellText.Trim(each.Label));

    public void Label(int column, Dictionary<string, string>? labels) =>
        _columns[column].Cells.Labels = labels is { Count: > 0 } ? labels : null;

    public TableContents Finish()
    {
        _columns.ForEach(column => column.Cells.Finish(_rows.Count));
        if (_guessedEncoding)
        {
            Findings.Add(Found.Input("guessed-encoding", $"{name} does not name its encoding, and its text was read as Windows-1252.")
                .Advising("--encoding", "TableOptions.Encoding", setting => $"If it looks wrong, give {setting}."));
        }

        return new TableContents(name, _columns, _rows, null, Findings);
    }
}
