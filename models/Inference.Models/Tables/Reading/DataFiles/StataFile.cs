using System.Globalization;
using System.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>
/// Reads a .dta file of Stata 6 or later: the formats 108 to 115, which are bare, and 117 to 121, whose parts lie between tags.
/// </summary>
internal sealed class StataFile
{
    // The codes of the tagged formats. A smaller one is the width of a text.
    private const int LongText = 32768, Alias = 65525, Double = 65526, Float = 65527, Long = 65528, Int = 65529, Byte = 65530;

    private static readonly DateTime Epoch = new(1960, 1, 1);

    private readonly ByteReader _file;
    private readonly DataColumns _columns;
    private readonly int _release;
    private readonly Dictionary<(long Variable, long Row), string> _longTexts = [];

    private StataFile(ReadOnlyMemory<byte> bytes, string name, TableOptions options)
    {
        _file = new ByteReader(bytes);
        if (_file.Skips("<stata_dta><header><release>"u8))
        {
            bool isKnown = int.TryParse(_file.Take(3).Span, CultureInfo.InvariantCulture, out _release) && _release is >= 117 and <= 121;
            Require.That(isKnown, $"{name} is in a Stata format that is not known. In Stata, write it with: export delimited data.csv");
            Tag("</release><byteorder>");
            _file.IsBigEndian = _file.Take(3).Span.SequenceEqual("MSF"u8);
        }
        else
        {
            ReadOnlySpan<byte> head = _file.Take(4).Span;
            (_release, _file.IsBigEndian) = (head[0], head[1] == 1);
        }

        _columns = new DataColumns(name, _release < 118 && options.Encoding is { } given ? Encodings.Find(given) : null);
    }

    private bool IsTagged => _release >= 117;

    private int NameWidth => _release switch { < 110 => 9, < 118 => 33, _ => 129 };

    private int CountWidth => _release is 119 or 121 ? 4 : 2;

    public static bool Opens(ReadOnlySpan<byte> head) =>
        head.StartsWith("<stata_dta>"u8) || head is [108 or (>= 110 and <= 115), 1 or 2, 1, _, ..];

    public static TableContents Read(ReadOnlyMemory<byte> bytes, string name, TableOptions options) =>
        new StataFile(bytes, name, options).Read();

    private static int Width(int type) => type switch
    {
        LongText or Double => 8,
        Float or Long => 4,
        Int => 2,
        Byte => 1,
        Alias => 0,
        >= 1 and <= 2045 => type,
        _ => throw new InvalidDataException("a variable has no known type"),
    };

    // Dates count days, milliseconds, months or quarters from 1960. Stata's years have 52 weeks, the last of them long.
    private static object Formatted(double value, string format) => format.Replace("-", "", StringComparison.Ordinal) switch
    {
        ['%', 'd', ..] or ['%', 't', 'd', ..] => DataColumns.Time(Epoch, Math.Floor(value) * 86400, value),
        ['%', 't', 'c' or 'C', ..] => DataColumns.Time(Epoch, value / 1000, value),
        ['%', 't', 'm', ..] when Math.Abs(value) < 20_000 => Epoch.AddMonths((int)value),
        ['%', 't', 'q', ..] when Math.Abs(value) < 6_000 => Epoch.AddMonths(3 * (int)value),
        ['%', 't', 'w', ..] when Math.Abs(value) < 90_000 =>
            FormattableString.Invariant($"{1960 + Math.Floor(value / 52)}w{Math.Floor(value - (52 * Math.Floor(value / 52))) + 1}"),
        _ => value,
    };

    private TableContents Read()
    {
        (int count, long rows) = ReadHeader();
        Tag("<variable_types>");
        int[] types = [.. Enumerable.Range(0, count).Select(_ => ReadType())];
        string[] names = Texts("</variable_types><varnames>", count, NameWidth);
        Tag("</varnames><sortlist>");
        _file.Take((count + 1L) * CountWidth);
        string[] formats = Texts("</sortlist><formats>", count, _release switch { < 114 => 12, < 118 => 49, _ => 57 });
        string[] labelSets = Texts("</formats><value_label_names>", count, NameWidth);
        Tag("</value_label_names><variable_labels>");
        _file.Take(count * (_release < 118 ? 81L : 321));
        SkipCharacteristics();

        _columns.Start(names, rows);
        int rowWidth = types.Sum(Width);
        ByteReader.Expect(rowWidth > 0, "its rows are empty");
        ByteReader data = _file.Part(rows * rowWidth);
        ReadLongTexts();
        Dictionary<string, Dictionary<string, string>> labels = ReadLabels();
        bool[] mayBeTime = Array.ConvertAll(formats, format => format.AsSpan().ContainsAny('t', 'd'));
        for (long row = 0; row < rows; row++)
        {
            for (int column = 0; column < count; column++)
            {
                object? value = ReadValue(data, types[column]);
                bool isTime = mayBeTime[column] && value is double or float;
                _columns.Add(column, isTime ? Formatted(Convert.ToDouble(value, CultureInfo.InvariantCulture), formats[column]) : value);
            }

            _columns.EndRow();
        }

        for (int column = 0; column < count; column++)
        {
            _columns.Label(column, types[column] > Alias ? labels.GetValueOrDefault(labelSets[column]) : null);
        }

        return _columns.Finish();
    }

    private (int Variables, long Rows) ReadHeader()
    {
        Tag("</byteorder><K>");
        long count = _file.Unsigned(CountWidth);
        Tag("</K><N>");
        long rows = _file.Unsigned(_release < 118 ? 4 : 8);
        ByteReader.Expect(
            count <= _file.Remaining && rows >= 0 && rows <= _file.Remaining, "it has fewer rows or variables than it claims");
        Tag("</N><label>");
        _file.Take(IsTagged ? _file.Unsigned(_release == 117 ? 1 : 2) : 81);
        Tag("</label><timestamp>");
        _file.Take(IsTagged ? _file.Unsigned(1) : 18);
        Tag("</timestamp></header><map>");
        _file.Take(IsTagged ? 14 * 8 : 0);
        Tag("</map>");
        return ((int)count, rows);
    }

    private int ReadType() => (int)_file.Unsigned(IsTagged ? 2 : 1) switch
    {
        var code when IsTagged => code,
        var code when _release >= 111 => code > 250 ? Byte - (code - 251) : code,
        var code => "bilfd".Contains((char)code) ? Byte - "bilfd".IndexOf((char)code, StringComparison.Ordinal) : code - 127,
    };

    private string[] Texts(string tags, int count, int width)
    {
        Tag(tags);
        return [.. Enumerable.Range(0, count).Select(_ => Text(_file, width))];
    }

    private string Text(ByteReader from, long width) => _columns.Decode(ByteReader.UpToZero(from.Take(width).Span));

    private void SkipCharacteristics()
    {
        Tag("</variable_labels><characteristics>");
        while (IsTagged ? _file.Skips("<ch>"u8) : _file.Unsigned(1) != 0)
        {
            _file.Take(_file.Unsigned(_release < 110 ? 2 : 4));
            Tag("</ch>");
        }

        int lengthOfLast = _release < 110 ? 2 : 4;
        _file.Take(IsTagged ? 0 : lengthOfLast);
        Tag("</characteristics><data>");
    }

    private void ReadLongTexts()
    {
        Tag("</data><strls>");
        while (IsTagged && _file.Skips("GSO"u8))
        {
            (long, long) key = (_file.Unsigned(4), _file.Unsigned(_release == 117 ? 4 : 8));
            _file.Take(1);
            _longTexts[key] = Text(_file, _file.Unsigned(4));
        }

        Tag("</strls><value_labels>");
    }

    private Dictionary<string, Dictionary<string, string>> ReadLabels()
    {
        Dictionary<string, Dictionary<string, string>> sets = [];
        while (IsTagged ? _file.Skips("<lbl>"u8) : _file.Remaining > 0)
        {
            long length = _file.Unsigned(4);
            string name = Text(_file, NameWidth);
            _file.Take(3);
            ByteReader table = _file.Part(length);
            (long count, long size) = (table.Unsigned(4), table.Unsigned(4));
            (ByteReader offsets, ByteReader codes, ByteReader texts) = (table.Part(4 * count), table.Part(4 * count), table.Part(size));
            List<(object, string)> labels = [];
            for (long spelt = 0; labels.Count < count;)
            {
                ByteReader text = texts.From(offsets.Unsigned(4));
                labels.Add((codes.Int32(), Text(text, text.Remaining)));

                // Labels may share their bytes, but not so that a small file unfolds without bound.
                ByteReader.Expect((spelt += labels[^1].Item2.Length) <= 4 * length, "its value labels overlap");
            }

            sets[name] = DataColumns.Labels(labels);
            Tag("</lbl>");
        }

        Tag("</value_labels></stata_dta>");
        return sets;
    }

    // The 27 highest values of each type are the missing ones, . and .a to .z. Before format 113 only the very highest was.
    private object? ReadValue(ByteReader data, int type)
    {
        object? Whole(long value, long highest) => value > highest - (_release < 113 ? 1 : 27) ? null : (double)value;
        return type switch
        {
            Byte => Whole((sbyte)data.Unsigned(1), sbyte.MaxValue),
            Int => Whole((short)data.Unsigned(2), short.MaxValue),
            Long => Whole(data.Int32(), int.MaxValue),
            Float => BitConverter.Int32BitsToSingle(data.Int32()) is var single && single < MathF.ScaleB(1, 127) ? Plain(single) : null,
            Double => data.Double() is var number && number < Math.ScaleB(1, 1023) ? number : null,
            LongText => ReadLongText(data.Take(8)),
            _ => Text(data, Width(type)),
        };

        // A float is written with the digits that were typed, as 0.1, but a whole one in full, so that identifiers stay apart.
        static object Plain(float value) => float.IsInteger(value) ? (double)value : (object)value;
    }

    private string ReadLongText(ReadOnlyMemory<byte> pointer)
    {
        (long, long) Key(int first) => (_file.Over(pointer).Unsigned(first), _file.Over(pointer[first..]).Unsigned(8 - first));

        // Format 119 gives the variable three bytes, but some programs write it with the two of format 118.
        (long, long) key = Key(_release switch { 117 => 4, 119 or 121 => 3, _ => 2 });
        return key == (0, 0) ? "" : _longTexts.GetValueOrDefault(key) ?? _longTexts.GetValueOrDefault(Key(2))
            ?? throw new InvalidDataException("a long text is absent");
    }

    private void Tag(string tags) => ByteReader.Expect(
        _release is > 0 and < 117 || _file.Skips(Encoding.ASCII.GetBytes(tags)),
        _file.Remaining < tags.Length ? "it ends too early" : $"{tags} is absent");
}
