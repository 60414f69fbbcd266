using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Tables.Reading;

/// <summary>Reads an SPSS .sav or .zsav file. Codes that it declares to be missing become blanks.</summary>
internal sealed class SpssFile
{
    private static readonly DateTime Epoch = new(1582, 10, 14);

    private readonly ByteReader _file;
    private readonly SpssDictionary _dictionary;
    private readonly DataColumns _columns;
    private readonly string _name;

    private SpssFile(ReadOnlyMemory<byte> bytes, string name, TableOptions options)
    {
        (_file, _name) = (new ByteReader(bytes), name);
        _dictionary = new SpssDictionary(_file, name, options);
        _columns = _dictionary.Columns;
    }

    public static bool Opens(ReadOnlySpan<byte> head) => head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8);

    public static TableContents Read(ReadOnlyMemory<byte> bytes, string name, TableOptions options) =>
        new SpssFile(bytes, name, options).Read();

    // DATE, DATETIME, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE and YMDHMS all count seconds from the first Gregorian day.
    private static bool IsDate(int format) => format is 20 or (>= 22 and <= 24) or (>= 28 and <= 30) or 38 or 39 or 41;

    private static bool IsAmong(object value, object[] codes, bool hasRange) => hasRange && value is double number
        ? (number >= (double)codes[0] && number <= (double)codes[1]) || value.Equals(codes[^1])
        : codes.Contains(value);

    private TableContents Read()
    {
        List<SpssVariable> variables = _dictionary.Variables;
        _columns.Start(variables.ConvertAll(variable => variable.Name), Math.Max(0, _dictionary.Rows));
        object[][] missing = [.. variables.Select(variable => variable.Missing.Select(code => Value(variable, code.Span)).ToArray())];
        int[] widths = [.. variables.Select(variable => 8 * variable.Slots.Sum())], declaredMissing = new int[variables.Count];
        byte[] row = new byte[widths.Sum()];
        var slots = new SpssSlots(_file, _dictionary, _name);
        int rows = 0;
        for (; rows != _dictionary.Rows && slots.ReadRow(row); rows++)
        {
            for (int column = 0, start = 0; column < variables.Count; start += widths[column++])
            {
                SpssVariable variable = variables[column];
                object value = Value(variable, Joined(variable, row.AsSpan(start, widths[column])));
                bool isDeclared = value is not SpssSlots.SystemMissing && IsAmong(value, missing[column], variable.HasMissingRange);
                declaredMissing[column] += isDeclared ? 1 : 0;
                _columns.Add(column, value switch
                {
                    _ when isDeclared => null,
                    SpssSlots.SystemMissing => null,
                    double seconds when IsDate(variable.Format) => DataColumns.Time(Epoch, seconds, seconds),
                    _ => value,
                });
            }

            _columns.EndRow();
        }

        ByteReader.Expect(rows == _dictionary.Rows || _dictionary.Rows < 0, "it ends too early");
        ByteReader.Expect(!slots.ReadRow(row), "it has more rows than it claims");
        AddLabels(variables);
        Tell([.. variables.Where((_, column) => declaredMissing[column] > 0).Select(variable => variable.Name)], declaredMissing.Sum());
        return _columns.Finish();
    }

    private void AddLabels(List<SpssVariable> variables)
    {
        // Many variables may share one set.
        foreach (var sharing in variables.Index().GroupBy(each => (each.Item.Labels, IsText: each.Item.Width > 0)))
        {
            SpssVariable first = sharing.First().Item;
            Dictionary<string, string> labels =
                DataColumns.Labels((first.Labels ?? []).Select(each => (Value(first, each.Code.Span), _columns.Decode(each.Label.Span))));
            sharing.ToList().ForEach(each => _columns.Label(each.Index, labels));
        }
    }

    private void Tell(string[] withMissing, int count)
    {
        if (count > 0)
        {
            _columns.Findings.Add(Found.Input(
                "missing-codes",
                Invariant($"{_name} declares codes for missing values, which {count:N0} of its cells hold, in {Names.List(withMissing)}. ")
                + "They were read as missing.").AsNote());
        }

        if (_dictionary.Weight is { } weight)
        {
            _columns.Findings.Add(Found.Input(
                "ignored-weights",
                $"{_name} weights its rows by {SafeText.Quote(weight.Name)}, but here each row counts once.",
                "If the weights are numbers of people, give a row for each person."));
        }
    }

    // Each segment of a long text holds 255 bytes in its 256.
    private static ReadOnlySpan<byte> Joined(SpssVariable variable, Span<byte> slots)
    {
        for (int segment = 1; segment < variable.Slots.Count && 256 * segment < slots.Length; segment++)
        {
            slots[(256 * segment)..Math.Min(slots.Length, (256 * segment) + 255)].CopyTo(slots[(255 * segment)..]);
        }

        return variable.Width == 0 ? slots : slots[..Math.Min(variable.Width, slots.Length)];
    }

    private object Value(SpssVariable variable, ReadOnlySpan<byte> bytes) =>
        variable.Width == 0 ? _file.Double(bytes) : _columns.Decode(bytes.TrimEnd(" \0"u8));
}
