using System.Collections;
using System.Text;
using Inference.Models.Tables.Reading;
using Inference.Models.Tables.Values;
using Inference.Results;

namespace Inference.Models.Tables;

/// <summary>
/// Named columns of equal length, from a text file, a workbook, a Stata or SPSS file, or arrays. Rows are counted from 0.
/// </summary>
public sealed class Table
{
    private readonly TableContents _contents;
    private readonly List<Finding> _findings;
    private readonly Lazy<ILookup<string, Column>> _byKey;
    private readonly Lazy<char?> _decimalMark;

    internal Table(TableContents contents, TableOptions options, string? sha256)
    {
        Name = contents.Name;
        Options = options;
        Sha256 = sha256;
        Delimiter = contents.Delimiter;
        RowCount = contents.RowNumbers.Count;
        Columns = [.. contents.Columns.Select(column => new Column(this, column.Name, column.Cells))];
        _contents = contents;
        _findings = contents.Findings;
        _byKey = new(() => Columns.ToLookup(column => Names.Key(column.Name)));
        _decimalMark = new(() => NumberColumn.MarkShownBy(Columns));
    }

    /// <summary>What messages call the table: the path of its file, with the sheet if there are several.</summary>
    public string Name { get; }

    /// <summary>The rows of data: titles, the header, comments and blank rows are not among them.</summary>
    public int RowCount { get; }

    /// <summary>The columns, from the left. One that has values but no header, such as R's row names, has an empty name.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The SHA-256 of the source's bytes in hexadecimal, or null for a table made from columns.</summary>
    public string? Sha256 { get; }

    /// <summary>What was assumed in reading. Reading a column can add to these, so look at them last.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>The same, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings
    {
        get
        {
            lock (_findings)
            {
                return [.. _findings];
            }
        }
    }

    internal TableOptions Options { get; }

    internal char? Delimiter { get; }

    /// <summary>The decimal mark, if the numeric columns that show one agree.</summary>
    internal char? DecimalMarkShown => _decimalMark.Value;

    /// <summary>The column of this name, whatever its letter case and spacing.</summary>
    /// <exception cref="InputException">There is no such column, or more than one.</exception>
    public Column this[string name] => Require(name);

    /// <summary>Reads delimited text, a workbook, .dta, .sav or gzip, told apart by content. The path "-" is standard input.</summary>
    /// <exception cref="InputException">The file cannot be read, or can be read in more than one way.</exception>
    public static Table Read(string path, TableOptions? options = null)
    {
        using Stream stream = InputFile.Open(path);
        return Read(stream, InputFile.NameOf(path), options);
    }

    /// <summary>Reads a stream to its end and leaves it open. Messages call it by the given name.</summary>
    /// <exception cref="InputException">The stream cannot be read, or can be read in more than one way.</exception>
    public static Table Read(Stream stream, string name, TableOptions? options = null) =>
        TableSource.Read(stream, SafeText.ForTerminal(name), options ?? new());

    /// <summary>Reads delimited text.</summary>
    /// <exception cref="InputException">The text is not a table, or can be read in more than one way.</exception>
    public static Table Parse(string text, TableOptions? options = null) =>
        Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "the table", (options ?? new()) with { Encoding = null });

    /// <summary>Makes a table from sequences of numbers, text, booleans or dates. Null and NaN are missing.</summary>
    /// <exception cref="InputException">The columns differ in length.</exception>
    public static Table FromColumns(params IEnumerable<(string Name, IEnumerable Values)> columns) =>
        new(TableContents.FromColumns(columns), new(), sha256: null);

    /// <summary>The first of these columns that the table has, whatever its letter case and spacing, or null.</summary>
    /// <exception cref="InputException">Two columns answer to the name.</exception>
    public Column? Find(params IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            Column[] alike = [.. _byKey.Value[Names.Key(name)]];
            Column[] found = alike.Length > 1 ? Array.FindAll(alike, column => column.Name == name) : alike;
            if (found.Length == 1)
            {
                return found[0];
            }

            if (alike.Length > 1)
            {
                string listed = Names.List([.. alike.Select(column => column.Name)]);
                throw new InputException($"{Name} has more than one column called {SafeText.Quote(name)}: {listed}. Rename all but one.");
            }
        }

        return null;
    }

    /// <summary>The first of these columns that the table has.</summary>
    /// <exception cref="InputException">It has none of them. The message lists its columns and suggests the nearest.</exception>
    public Column Require(params IEnumerable<string> names) => RequireAll([[.. names]])[0];

    /// <summary>Each of these columns.</summary>
    /// <exception cref="InputException">Some are absent. One message lists them all, and suggests the nearest for each.</exception>
    public Column[] RequireAll(IEnumerable<string> names) => RequireAll(names.Select(string[] (name) => [name]));

    /// <summary>For each list of names, the first of those columns that the table has.</summary>
    /// <exception cref="InputException">Some are absent. One message lists them all, and suggests the nearest for each.</exception>
    public Column[] RequireAll(IEnumerable<string[]> alternatives)
    {
        string[][] wanted = [.. alternatives], missing = Array.FindAll(wanted, names => Find(names) is null);
        return missing.Length == 0 ? Array.ConvertAll(wanted, names => Find(names)!) : throw Lacks(missing);
    }

    /// <summary>The rows in which a column has one of these values, in any letter case. They keep their numbers in messages.</summary>
    /// <exception cref="InputException">There is no such column, or no such row.</exception>
    public Table Where(string column, params IEnumerable<string> values) => RowFilter.Apply(this, this[column], [.. values], keep: true);

    /// <summary>The number that the user sees for a row: its line in a text file, or its row in a sheet.</summary>
    public int RowNumber(int row) => _contents.RowNumbers[row];

    /// <summary>An error to throw about a whole row. It gives the file and the row, and then the sentence.</summary>
    public InputException Error(int row, string problem) => new($"{Place(row)}: {problem}");

    /// <summary>Writes the table as a clean CSV file; see <see cref="CsvWriter"/>.</summary>
    public void Write(string path)
    {
        using var csv = CsvWriter.Create(path, Columns.Select(column => column.Name));
        for (int row = 0; row < RowCount; row++)
        {
            foreach (Column column in Columns)
            {
                csv.Write(column.Text(row));
            }

            csv.EndRow();
        }
    }

    /// <summary>A table of other values that are read by this one's options.</summary>
    internal Table Derive(string name, params IEnumerable<(string Name, IEnumerable Values)> columns) =>
        new(TableContents.FromColumns(columns) with { Name = name }, Options, sha256: null);

    internal Table WithRows(int[] rows) => new(_contents.WithRows(rows) with { Findings = [.. Findings] }, Options, Sha256);

    internal string Place(int row) => InputFile.Place(Name, RowNumber(row));

    internal void Warn(Finding warning)
    {
        lock (_findings)
        {
            if (!_findings.Contains(warning))
            {
                _findings.Add(warning);
            }
        }
    }

    private InputException Lacks(string[][] missing)
    {
        string[] present = [.. Columns.Select(column => column.Name).Where(name => name.Length > 0)];
        string[] nearest = Array.ConvertAll(
            missing, names => names.Select(name => Names.Suggest(name, present)).FirstOrDefault(text => text.Length > 0, ""));
        string textFlags = present.All(name => Ascii.IsValid(name))
            ? "--header-row or --delimiter"
            : "--encoding, --header-row or --delimiter";
        string flags = Delimiter is null ? "--header-row" : textFlags;
        string advice = Sha256 is null || nearest.Any(text => text.Length > 0) ? "" : $" If those are not the column names, give {flags}.";
        IEnumerable<string> sentences = missing.Select((names, i) =>
            $"{(i == 0 ? Name : "It")} has no column {string.Join(" or ", names.Select(SafeText.Quote))}.{nearest[i]}");
        return new InputException($"{string.Join(' ', sentences)} Its columns are {Names.List(present)}.{advice}");
    }
}
