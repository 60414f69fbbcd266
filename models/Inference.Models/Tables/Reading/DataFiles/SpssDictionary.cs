using System.Globalization;
using System.Text;

namespace Inference.Models.Tables.Reading;

/// <summary>A variable of an SPSS file. A row gives it whole slots of eight bytes.</summary>
internal sealed class SpssVariable
{
    public required ReadOnlyMemory<byte> ShortName { get; init; }

    public string Name { get; set; } = "";

    /// <summary>The bytes of a text, or 0 for a number.</summary>
    public required int Width { get; set; }

    public required int Format { get; init; }

    /// <summary>The slots of each segment. Only a text of over 255 bytes has more than one.</summary>
    public List<int> Slots { get; } = [];

    /// <summary>Whether the first two of <see cref="Missing"/> are the ends of a range.</summary>
    public required bool HasMissingRange { get; init; }

    public required List<ReadOnlyMemory<byte>> Missing { get; init; }

    public List<(ReadOnlyMemory<byte> Code, ReadOnlyMemory<byte> Label)>? Labels { get; set; }
}

/// <summary>What an SPSS file says before its data: a header, and then records that each start with their type.</summary>
internal sealed class SpssDictionary
{
    private const int LongNames = 13, VeryLongTexts = 14, EncodingName = 20, LongTextLabels = 21, LongTextMissing = 22, MachineFacts = 3;

    private readonly ByteReader _file;
    private readonly List<SpssVariable?> _bySlot = [];
    private readonly Dictionary<int, ReadOnlyMemory<byte>> _extensions = [];
    private readonly int _weightSlot;

    public SpssDictionary(ByteReader file, string name, TableOptions options)
    {
        _file = file;
        file.Take(64);
        file.IsBigEndian = file.Int32() is not (2 or 3);
        file.Take(4);
        (Compression, _weightSlot, Rows, Bias) = (file.Int32(), file.Int32(), file.Int32(), file.Double());
        ByteReader.Expect(Compression is >= 0 and <= 2 && Rows >= -1 && double.IsFinite(Bias), "its header makes no sense");
        file.Take(84);
        while (ReadRecord())
        {
            Limits.Columns.Check(Variables.Count, name);
        }

        Columns = new DataColumns(name, options.Encoding is { } given ? Encodings.Find(given) : DeclaredEncoding());
        Variables.ForEach(variable => variable.Name = Columns.Decode(variable.ShortName.Span.TrimEnd((byte)' ')));
        JoinSegments();
        foreach ((SpssVariable variable, ReadOnlyMemory<byte> longName) in Pairs(LongNames))
        {
            variable.Name = Columns.Decode(longName.Span);
        }

        ReadLongTextValues();
    }

    /// <summary>0 for none, 1 for byte codes, 2 for byte codes within zlib.</summary>
    public int Compression { get; }

    /// <summary>-1 if the file does not say.</summary>
    public int Rows { get; }

    /// <summary>What is added to a small whole number to give its byte code.</summary>
    public double Bias { get; }

    public List<SpssVariable> Variables { get; private set; } = [];

    public DataColumns Columns { get; }

    public SpssVariable? Weight => _bySlot.ElementAtOrDefault(_weightSlot - 1);

    private bool ReadRecord()
    {
        switch (_file.Int32())
        {
            case 2:
                ReadVariable();
                return true;
            case 3:
                ReadLabels();
                return true;
            case 6:
                _file.Take(80 * _file.Unsigned(4));
                return true;
            case 7:
                int kind = _file.Int32();
                _extensions[kind] = _file.Take(_file.Unsigned(4) * _file.Unsigned(4));
                return true;
            case 999:
                _file.Take(4);
                return false;
            default:
                throw new InvalidDataException("it has a record of no known type");
        }
    }

    private void ReadVariable()
    {
        (int width, bool hasLabel, int missing, int format, _) =
            (_file.Int32(), _file.Int32() != 0, _file.Int32(), _file.Int32(), _file.Int32());
        ByteReader.Expect(width is >= -1 and <= 255 && missing is >= -3 and <= 3 and not -1, "a variable makes no sense");
        ReadOnlyMemory<byte> name = _file.Take(8);
        _file.Take(hasLabel ? (_file.Unsigned(4) + 3) / 4 * 4 : 0);
        List<ReadOnlyMemory<byte>> codes = [.. Enumerable.Range(0, Math.Abs(missing)).Select(_ => _file.Take(8))];

        // A width of -1 marks a further slot of the text before it.
        SpssVariable? variable = width < 0 ? null : new()
        {
            ShortName = name,
            Width = width,
            Format = (format >> 16) & 0xFF,
            HasMissingRange = missing < 0,
            Missing = codes,
        };
        _bySlot.Add(variable);
        if (variable is not null)
        {
            variable.Slots.Add(Math.Max(1, (width + 7) / 8));
            Variables.Add(variable);
        }
    }

    private void ReadLabels()
    {
        List<(ReadOnlyMemory<byte>, ReadOnlyMemory<byte>)> labels = [];
        for (long count = _file.Unsigned(4); count > 0; count--)
        {
            (ReadOnlyMemory<byte> code, long length) = (_file.Take(8), _file.Unsigned(1));
            labels.Add((code, _file.Take(length)));
            _file.Take(7 - (length % 8));
        }

        ByteReader.Expect(_file.Int32() == 4, "its value labels belong to no variable");
        for (long count = _file.Unsigned(4); count > 0; count--)
        {
            (_bySlot.ElementAtOrDefault(_file.Int32() - 1)
                ?? throw new InvalidDataException("its value labels belong to no variable")).Labels = labels;
        }
    }

    // Null, which is UTF-8 or else Windows-1252, where the file names nothing useful. SPSS may cut a text within a character.
    private Encoding? DeclaredEncoding()
    {
        int page = _extensions.TryGetValue(MachineFacts, out ReadOnlyMemory<byte> facts) ? _file.Over(facts).From(28).Int32() : 0;
        string named = _extensions.TryGetValue(EncodingName, out ReadOnlyMemory<byte> text)
            ? Encoding.ASCII.GetString(text.Span)
            : page.ToString(CultureInfo.InvariantCulture);
        try
        {
            Encoding encoding = Encodings.Find(named);
            encoding.DecoderFallback = DecoderFallback.ReplacementFallback;
            return encoding.CodePage == 20127 ? null : encoding;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The entries SHORT=value of an extension, which tabs part.</summary>
    private List<(SpssVariable Variable, ReadOnlyMemory<byte> Value)> Pairs(int kind)
    {
        static string Key(ReadOnlySpan<byte> name) => Encoding.Latin1.GetString(name).TrimEnd(' ');
        var byName = Variables.DistinctBy(variable => Key(variable.ShortName.Span)).ToDictionary(variable => Key(variable.ShortName.Span));
        ReadOnlyMemory<byte> text = _extensions.GetValueOrDefault(kind);
        List<(SpssVariable, ReadOnlyMemory<byte>)> pairs = [];
        foreach (Range range in text.Span.Split((byte)'\t'))
        {
            ReadOnlyMemory<byte> pair = text[range].Trim((byte)0);
            if (pair.Span.IndexOf((byte)'=') is > 0 and int sign && byName.TryGetValue(Key(pair.Span[..sign]), out SpssVariable? variable))
            {
                pairs.Add((variable, pair[(sign + 1)..]));
            }
        }

        return pairs;
    }

    // A text of over 255 bytes is declared as a variable for each 252 of them.
    private void JoinSegments()
    {
        var widths = Pairs(VeryLongTexts).DistinctBy(pair => pair.Variable).ToDictionary();
        List<SpssVariable> joined = [];
        for (int next = 0; next < Variables.Count;)
        {
            SpssVariable variable = Variables[next++];
            joined.Add(variable);
            if (widths.TryGetValue(variable, out ReadOnlyMemory<byte> text))
            {
                bool isWidth = int.TryParse(text.Span, CultureInfo.InvariantCulture, out int width) && width is >= 255 and < 1 << 20;
                int more = ((width + 251) / 252) - 1;
                ByteReader.Expect(isWidth && variable.Width == 255 && next + more <= Variables.Count, "a long text lacks its parts");
                variable.Width = width;
                variable.Slots.AddRange(Variables.GetRange(next, more).Select(segment => segment.Slots[0]));
                next += more;
            }
        }

        Variables = joined;
    }

    // The labels and missing codes of texts that are wider than a slot.
    private void ReadLongTextValues()
    {
        var byName = Variables.Where(variable => variable.Width > 0).ToLookup(variable => variable.Name, StringComparer.OrdinalIgnoreCase);
        static ReadOnlyMemory<byte> Counted(ByteReader from) => from.Take(from.Unsigned(4));
        for (ByteReader labels = _file.Over(_extensions.GetValueOrDefault(LongTextLabels)); labels.Remaining > 0;)
        {
            SpssVariable? variable = byName[Columns.Decode(Counted(labels).Span)].FirstOrDefault();
            labels.Take(4);
            List<(ReadOnlyMemory<byte>, ReadOnlyMemory<byte>)> list = [];
            for (long count = labels.Unsigned(4); count > 0; count--)
            {
                list.Add((Counted(labels), Counted(labels)));
            }

            variable?.Labels = list;
        }

        for (ByteReader missing = _file.Over(_extensions.GetValueOrDefault(LongTextMissing)); missing.Remaining > 0;)
        {
            SpssVariable? variable = byName[Columns.Decode(Counted(missing).Span)].FirstOrDefault();
            (long count, ReadOnlyMemory<byte> length) = (missing.Unsigned(1), missing.Take(4));
            for (int i = 0; i < count; i++)
            {
                // SPSS gives the length once, and other programs before each code.
                _ = i > 0 && missing.Skips(length.Span);
                ReadOnlyMemory<byte> code = missing.Take(missing.Over(length).Unsigned(4));
                variable?.Missing.Add(code);
            }
        }
    }
}
