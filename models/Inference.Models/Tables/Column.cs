using Inference.Models.Tables.Reading;
using Inference.Models.Tables.Text;
using Inference.Models.Tables.Values;

namespace Inference.Models.Tables;

/// <summary>
/// One column of a <see cref="Table"/>. Each view decides the format from the whole column, returns a new array with a value
/// for each row, and throws an <see cref="InputException"/> that names the first cell that does not fit.
/// </summary>
public sealed class Column
{
    private ColumnKind? _kind;

    internal Column(Table table, string name, CellStore cells)
    {
        Table = table;
        Name = name;
        Cells = cells;
    }

    /// <summary>The name as the header has it.</summary>
    public string Name { get; }

    /// <summary>What the values look like.</summary>
    public ColumnKind Kind => _kind ??= this switch
    {
        _ when All(CellText.IsMissing) => ColumnKind.Empty,
        _ when YesNoColumn.Fits(this) => ColumnKind.YesNo,
        _ when All(CellText.IsMissingValue) || IsAllLabelled => ColumnKind.Text,
        _ when NumberColumn.Fits(this) => ColumnKind.Number,
        _ when All(text => CellText.IsMissingValue(text) || WrittenDate.Parse(text) is not null) => ColumnKind.Date,
        _ => ColumnKind.Text,
    };

    internal Table Table { get; }

    /// <summary>Whether each value is a code with a label, and so a category.</summary>
    private bool IsAllLabelled => Cells.Labels is { } labels && All(text => CellText.IsMissing(text) || labels.ContainsKey(text));

    internal CellStore Cells { get; }

    /// <summary>The text of one cell as it stands, marks for a missing value included.</summary>
    public string Text(int row) => Cells.Text(Cells.EntryAt(row));

    /// <summary>Whether a cell is blank or holds a mark such as NA.</summary>
    public bool IsMissing(int row) => CellText.IsMissing(Trimmed(Cells.EntryAt(row)));

    /// <summary>This column, after checking that no cell is missing.</summary>
    public Column Required()
    {
        // A dash or "unknown" can be a label, but among numbers, dates or answers it stands for no value.
        bool?[]? answers = Kind == ColumnKind.YesNo ? YesNoColumn.Read(this, [], []) : null;
        for (int entry = 0; entry < Cells.EntryCount; entry++)
        {
            string text = Trimmed(entry);
            bool missing = answers is not null ? answers[entry] is null
                : Kind == ColumnKind.Text ? CellText.IsMissing(text)
                : CellText.IsMissingValue(text);
            if (missing)
            {
                throw ErrorAtEntry(entry, "a value");
            }
        }

        return this;
    }

    /// <summary>Finite numbers, with NaN for a missing one.</summary>
    /// <param name="alsoMissing">More words that stand for no value, such as "Undetermined", in any letter case.</param>
    public double[] Numbers(params IEnumerable<string> alsoMissing) =>
        Cells.Spread(Checked(NumberColumn.Read(this, alsoMissing, whole: false), value => !double.IsInfinity(value), "a finite number"));

    /// <summary>Numbers, among which "inf" and "-inf" may stand, with NaN for a missing one.</summary>
    public double[] NumbersWithInfinities() => Cells.Spread(NumberColumn.Read(this, [], whole: false));

    /// <summary>Numbers that should be whole, which settles that 1,350 is in the thousands. The caller checks them.</summary>
    internal double[] WholeNumbers() => Cells.Spread(NumberColumn.Read(this, [], whole: true));

    /// <summary>Whole numbers from 0 up. None may be missing.</summary>
    public long[] Counts()
    {
        // Past 2^53 a double no longer holds every whole number.
        double[] values = Checked(
            NumberColumn.Read(this, [], whole: true),
            value => double.IsInteger(value) && value is >= 0 and < 1L << 53,
            "a count (a whole number, 0 or more)");
        return Cells.Spread(Array.ConvertAll(values, value => (long)value));
    }

    /// <summary>Whole numbers of either sign, with null for a missing one.</summary>
    public int?[] Integers()
    {
        double[] values = NumberColumn.Read(this, [], whole: true);
        Checked(values, value => double.IsNaN(value) || double.IsInteger(value), "a whole number");
        Checked(values, value => !(Math.Abs(value) > int.MaxValue), "a whole number between -2,147,483,647 and 2,147,483,647");
        return Cells.Spread(Array.ConvertAll(values, value => double.IsNaN(value) ? null : (int?)value));
    }

    /// <summary>Answers such as 1/0, yes/no, true/false and positive/negative, with null for a missing one.</summary>
    /// <param name="alsoYes">More words for yes, such as "case".</param>
    /// <param name="alsoNo">More words for no, such as "control".</param>
    public bool?[] YesNo(IEnumerable<string>? alsoYes = null, IEnumerable<string>? alsoNo = null) =>
        Cells.Spread(YesNoColumn.Read(this, alsoYes ?? [], alsoNo ?? []));

    /// <summary>Whether each cell is this value, in any letter case and with 2.0 equal to 2; null for a missing one.</summary>
    public bool?[] Matches(string value) => Cells.Spread(YesNoColumn.Match(this, value));

    /// <summary>Dates, with null for a missing one. A time of day is dropped.</summary>
    public DateOnly?[] Dates() => Cells.Spread(DateColumn.Read(this));

    /// <summary>Categories, which match whatever their letter case. Each is spelt as most of its rows spell it.</summary>
    public Factor Categories() => LabelColumn.Categories(this);

    /// <summary>Identifiers, which are text: "007" is not "7", and "a1" is not "A1".</summary>
    public Factor Identifiers() => LabelColumn.Identifiers(this);

    /// <summary>The text of each cell without the spaces around it, or the label of its code, with null for a missing one.</summary>
    public string?[] Texts() => Cells.Spread(LabelColumn.Labelled(this));

    /// <summary>An error to throw about one cell. It gives the file, the row, the column and the value.</summary>
    /// <param name="row">The row, from 0.</param>
    /// <param name="expected">What should have stood there, such as "a positive number".</param>
    public InputException Error(int row, string expected) => new($"{Place(row)}: expected {expected}, but found {Shown(row)}.");

    internal string Trimmed(int entry) => CellText.Trim(Cells.Text(entry));

    /// <summary>What a Stata or SPSS file calls an entry's code, or null.</summary>
    internal string? LabelOf(int entry) => Cells.Labels?.GetValueOrDefault(Trimmed(entry));

    /// <summary>Refuses a column in which a spreadsheet's formulas failed or have no value, and names those cells.</summary>
    internal void CheckFormulas()
    {
        bool IsBroken(int entry) => Cells.Bytes(entry) is [(byte)'#', ..] && CellText.IsError(Trimmed(entry));
        if (!Enumerable.Range(0, Cells.EntryCount).Any(IsBroken))
        {
            return;
        }

        int[] rows = [.. Enumerable.Range(0, Table.RowCount).Where(row => IsBroken(Cells.EntryAt(row)))];
        string listed = string.Join(", ", rows.Skip(1).Take(20).Select(Table.RowNumber));
        string others = rows.Length == 1 ? "" : FormattableString.Invariant(
            $" So do the cells in rows {listed}{(rows.Length > 21 ? " and more" : "")}.");
        others = rows.Length == 2 ? FormattableString.Invariant($" So does the cell in row {Table.RowNumber(rows[1])}.") : others;
        throw new InputException(Text(rows[0]) == CellText.UnsavedFormula
            ? $"{Place(rows[0])} holds a formula with no saved value.{others} Open the workbook in a spreadsheet, and save it again."
            : $"{Place(rows[0])} holds a formula's error, {Shown(rows[0])}.{others} Mend the formula, "
                + "or clear the cell if the value is missing.");
    }

    internal string Place(int row) => $"{Table.Place(row)}, column {SafeText.Quote(Name)}";

    internal InputException ErrorAtEntry(int entry, string expected) => Error(Cells.FirstRowOf(entry), expected);

    /// <summary>An error that gives the place and the value, and then goes on with the rest of the sentence.</summary>
    internal InputException Problem(int entry, string rest) => new(Remark(entry, rest));

    internal string Remark(int entry, string rest)
    {
        int row = Cells.FirstRowOf(entry);
        return $"{Place(row)}: {Shown(row)} {rest}";
    }

    /// <summary>A second cell that a message refers to: "'1.5' in row 7".</summary>
    internal string Mention(int entry)
    {
        int row = Cells.FirstRowOf(entry);
        return FormattableString.Invariant($"{Shown(row)} in row {Table.RowNumber(row)}");
    }

    private string Shown(int row) => Trimmed(Cells.EntryAt(row)) is { Length: > 0 } text ? SafeText.Quote(text) : "a blank cell";

    private bool All(Func<string, bool> test) => Enumerable.Range(0, Cells.EntryCount).All(entry => test(Trimmed(entry)));

    private double[] Checked(double[] values, Predicate<double> valid, string expected)
    {
        int entry = Array.FindIndex(values, value => !valid(value));
        return entry < 0 ? values : throw ErrorAtEntry(entry, expected);
    }
}
