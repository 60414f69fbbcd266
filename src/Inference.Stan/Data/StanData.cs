using System.Collections;
using System.Globalization;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using Inference.Common;
using Inference.Models.Tables;
using Inference.Stan.Data;
using Inference.Stan.Syntax;

namespace Inference.Stan;

/// <summary>Values by name for a Stan program: its data, initial values, or a point at which to evaluate it.</summary>
public sealed class StanData
{
    private const int LargestText = 1_000_000_000;

    private static readonly string[] TableExtensions =
        [".csv", ".tsv", ".tab", ".xlsx", ".xls", ".xlsb", ".xlsm", ".ods", ".dta", ".sav", ".zsav"];

    private readonly Dictionary<string, Lazy<Datum>> _variables;

    private StanData(string name, Dictionary<string, Lazy<Datum>> variables) => (Name, _variables) = (name, variables);

    private StanData(string name, Dictionary<string, Datum> variables)
        : this(name, variables.ToDictionary(entry => entry.Key, entry => new Lazy<Datum>(entry.Value)))
    {
    }

    /// <summary>No values, for a program without data.</summary>
    public static StanData Empty { get; } = new("", new Dictionary<string, Datum>());

    /// <summary>The names of the variables.</summary>
    public IReadOnlyCollection<string> Names => _variables.Keys;

    /// <summary>What was noticed while a table was read. Reading a column can add to these.</summary>
    public IReadOnlyList<Finding> Findings => [.. Tables.SelectMany(table => table.Findings)];

    internal string Name { get; }

    private Table[] Tables { get; init; } = [];

    /// <summary>Reads CmdStan's JSON, an R dump or a table. The first two may be in a gzip or zip file.</summary>
    public static StanData Read(string path, TableOptions? tableOptions = null)
    {
        using FileStream stream = File.Exists(path) ? File.OpenRead(path) : throw new InputException($"There is no file {path}.");
        return Read(stream, path, tableOptions);
    }

    /// <summary>Reads from a stream. The name is shown in messages, and its extension tells a table from the other formats.</summary>
    public static StanData Read(Stream stream, string name, TableOptions? tableOptions = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(name);
        if (IsTableName(name))
        {
            return FromTable(Table.Read(stream, name, tableOptions));
        }

        try
        {
            using MemoryStream content = Unpack(Load(stream, name), name);
            string text = new StreamReader(content).ReadToEnd();
            bool isTable = !Suffixes.Has(name.ToUpperInvariant(), ".JSON", ".R") && text.AsSpan().TrimStart() is [not ('{' or '['), ..]
                && !text.Contains("<-", StringComparison.Ordinal) && !text.Contains('=');
            content.Position = 0;
            return isTable ? FromTable(Table.Read(content, name, tableOptions)) : Parse(text, name);
        }
        catch (InvalidDataException failure)
        {
            throw new InputException($"{name} is a damaged archive. Copy or make it again.", failure);
        }
    }

    /// <summary>Whether a file of this name is read as a table.</summary>
    public static bool IsTableName(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        string extension = Path.GetExtension(name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name);
        return TableExtensions.Contains(extension, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>Reads the text of a JSON object or of an R dump.</summary>
    public static StanData Parse(string text, string name = "the data")
    {
        ArgumentNullException.ThrowIfNull(text);
        var source = new Source(name, text);
        bool isJson = text.AsSpan().TrimStart() is ['{' or '[' or '/', ..];
        return new(name, isJson ? JsonData.Read(source) : new DumpData(source).Read());
    }

    /// <summary>Makes each column a variable, and <c>N</c> the number of rows unless a column has that name.</summary>
    public static StanData FromTable(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        Dictionary<string, Lazy<Datum>> variables = new() { ["N"] = new(new Numbers([], [table.RowCount])) };
        foreach (Column column in table.Columns)
        {
            variables[column.Name] = new(() => Convert(column, table.RowCount));
        }

        return new(table.Name, variables) { Tables = [table] };
    }

    /// <summary>Takes numbers, arrays of any rank, nested lists and tuples, by name.</summary>
    public static StanData From(params IEnumerable<(string Name, object Value)> variables)
    {
        Dictionary<string, Datum> read = [];
        foreach ((string name, object value) in variables)
        {
            read[name] = read.ContainsKey(name) ? new Unreadable("is given twice") : Convert(value, 0);
        }

        return new("the data", read);
    }

    /// <summary>These values and others, which replace any of the same name.</summary>
    public StanData With(StanData others)
    {
        ArgumentNullException.ThrowIfNull(others);
        string name = Name == "" ? others.Name : $"{Name} and {others.Name}";
        return new(name, others._variables.UnionBy(_variables, entry => entry.Key).ToDictionary())
        {
            Tables = [.. Tables, .. others.Tables],
        };
    }

    /// <summary>The variables that hold numbers, in CmdStan's JSON.</summary>
    public string ToJson() => JsonData.Write(Names.Select(name => KeyValuePair.Create(name, Find(name)!))).ToJsonString();

    internal Datum? Find(string name) => _variables.GetValueOrDefault(name)?.Value;

    /// <summary>A table's headers match in any letter case, unless the program uses the header for another variable.</summary>
    internal StanData NamedAs(IReadOnlyList<string> declared)
    {
        if (Tables.Length == 0)
        {
            return this;
        }

        Dictionary<string, Lazy<Datum>> variables = new(_variables);
        foreach (string name in declared.Where(name => !_variables.ContainsKey(name)))
        {
            if (Tables.Select(table => table.Find(name)).LastOrDefault(found => found is not null) is { } column
                && !declared.Contains(column.Name))
            {
                variables[name] = _variables[column.Name];
            }
        }

        return new(Name, variables) { Tables = Tables };
    }

    private static MemoryStream Load(Stream stream, string name)
    {
        var content = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            content.Write(
                buffer, 0, content.Length < LargestText ? count : throw new InputException($"{name} holds over 1 GB, which is too much."));
        }

        content.Position = 0;
        return content;
    }

    private static MemoryStream Unpack(MemoryStream content, string name)
    {
        if (Gzip.Opens(content))
        {
            using var unpacked = new GZipStream(content, CompressionMode.Decompress);
            return Load(unpacked, name);
        }

        if (content.GetBuffer() is not [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return content;
        }

        using var archive = new ZipArchive(content);
        ZipArchiveEntry[] files = [.. archive.Entries.Where(entry => entry.Name is [not '.', ..])];
        using Stream only = files.Length == 1
            ? files[0].Open()
            : throw new InputException($"{name} holds {files.Length} files, but must hold one.");
        return Load(only, name);
    }

    private static Datum Convert(Column column, int rows)
    {
        try
        {
            return new Numbers([rows], column.Required().NumbersWithInfinities());
        }
        catch (InputException failure)
        {
            return new Unreadable($"must have a number in every row. {failure.Message.TrimEnd('.')}");
        }
    }

    private static Datum Convert(object? value, int depth) => value switch
    {
        null or string or char or DateTime => new Unreadable($"holds {(value is null ? "null" : "text or a date")}, which is no number"),
        _ when depth > ProgramLimits.Nesting => new Unreadable("is nested too deeply"),
        IConvertible number => new Numbers([], [number.ToDouble(CultureInfo.InvariantCulture)]),
        ITuple tuple => new TupleDatum(Enumerable.Range(0, tuple.Length).ToDictionary(
            k => (k + 1).ToString(CultureInfo.InvariantCulture), k => Convert(tuple[k], depth + 1))),
        IEnumerable items => Stack(
            [.. items.Cast<object>().Select(item => Convert(item, depth + 1))],
            value is Array array ? [.. Enumerable.Range(0, array.Rank).Select(array.GetLength)] : null),
        _ => new Unreadable($"is a {value.GetType().Name}, which is no number"),
    };

    private static Datum Stack(Datum[] items, int[]? shape)
    {
        if (!Array.TrueForAll(items, item => item is Numbers))
        {
            return Array.Find(items, item => item is Unreadable) ?? new TupleArray(items);
        }

        int[] inner = items is [Numbers first, ..] ? first.Shape : [];
        return items.Cast<Numbers>().All(item => item.Shape.SequenceEqual(inner))
            ? new Numbers([.. shape ?? [items.Length], .. inner], [.. items.Cast<Numbers>().SelectMany(item => item.Values)])
            : new Unreadable("is ragged: all its rows must be equally long");
    }
}
