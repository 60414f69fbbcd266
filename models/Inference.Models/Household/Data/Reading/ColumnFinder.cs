using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>
/// Finds columns in a table, or in tables of people or households that are joined to it by their ids. What it cannot find is gathered,
/// so that one message lists it all.
/// </summary>
internal sealed class ColumnFinder
{
    private readonly List<(Table Table, int[]? Rows)> tables;
    private readonly List<(Wanted Wanted, string? Named, Column? Taken)> unsure = [];
    private readonly HashSet<Column> used = [];
    private readonly List<Finding> findings;

    public ColumnFinder(Table table, IEnumerable<Table> others, HouseholdColumns names, List<Finding> findings)
    {
        (tables, this.findings) = ([(table, null)], findings);
        foreach (Table other in others)
        {
            tables.Add((other, Join(other, names)));
        }
    }

    public Table Table => tables[0].Table;

    public IEnumerable<Finding> TableFindings => tables.SelectMany(each => each.Table.Findings);

    /// <summary>The column of this name, in the first table that has it.</summary>
    public Field? Find(params string[] names) =>
        tables.Select(each => each.Table.Find(names) is { } column ? new Field(column, each.Rows) : null)
            .FirstOrDefault(field => field is not null);

    /// <summary>The columns that fit a pattern, each with its visit's key, in the first table that has any.</summary>
    public (string Key, Field Field)[] OfVisits(string pattern)
    {
        (Table table, int[]? rows) = tables.FirstOrDefault(each => Visits.Fitting(each.Table, pattern).Length > 0, tables[0]);
        return [.. Visits.Matching(table, pattern).Select(visit => (visit.Key, new Field(visit.Column, rows)))];
    }

    public Field Named(string name) => Find(name) ?? new(Table[name]);

    /// <summary>The column that the user names, or else one with a standard or usual name.</summary>
    public Field? Seek(Wanted wanted, string? named, bool isRequired)
    {
        Field? field = named is null ? Find(wanted.Standard) : Find(named);
        if (field is null && (named is not null || (field = Find(wanted.Usual)) is not null || isRequired))
        {
            unsure.Add((wanted, named, field?.Column));
        }

        _ = field is not null && used.Add(field.Column);
        return field;
    }

    /// <summary>Yes for each index case. The setting is a column, or COLUMN=VALUE.</summary>
    public bool?[] IndexCases(string setting)
    {
        string[] parts = Find(setting) is null ? setting.Split('=', 2) : [setting];
        Field field = Named(parts[0]);
        bool?[] marks = parts is [_, var value]
            ? field.Column.Matches(value)
            : field.Column.YesNo(
                ["index", "index case", "case", "primary", "primary case"], ["contact", "household contact", "secondary", "member"]);
        Require.That(
            marks.Contains(true),
            $"Nobody is an index case by {SafeText.Quote(setting)}. Name a column of yes and no, or give COLUMN=VALUE.");
        return field.Spread(marks, null);
    }

    /// <summary>Says which columns were taken for what, or refuses the table if any is missing.</summary>
    public void Conclude(string furtherAdvice = "")
    {
        if (unsure.TrueForAll(each => each.Taken is not null))
        {
            string taken = string.Join(", ", unsure.Select(each => $"{SafeText.Quote(each.Taken!.Name)} as {each.Wanted.What}"));
            string flags = string.Join(", ", unsure.Select(each => each.Wanted.Flag));
            findings.AddRange(unsure.Count == 0 ? [] :
                [Found.Input("column-names", $"Columns taken by their names: {taken}.")
                    .Advising(flags, "HouseholdColumns", how => $"If not, set {how}.").AsNote()]);
            unsure.Clear();
            return;
        }

        string[] present =
            [.. tables.SelectMany(each => each.Table.Columns).Select(column => column.Name).Where(name => name.Length > 0).Distinct()];
        List<string> lines = [];
        foreach ((Wanted wanted, string? named, Column? taken) in unsure.OrderBy(each => each.Taken is not null))
        {
            Column? likely = taken ?? Likely(wanted, named);
            string sought = string.Join(" or ", (named is null ? wanted.Standard : [named]).Select(SafeText.Quote));
            lines.Add($"{sought}, {wanted.What}: " + (likely is null
                ? $"name it with {wanted.Flag} COLUMN"
                : $"probably {SafeText.Quote(likely.Name)}, so give {wanted.Flag} {Typed(likely.Name)}"));
        }

        string layout = used.Count == 0 && Table.Sha256 is not null
            ? " If those are not the column names, give --header-row or --delimiter."
            : "";
        throw new InputException(
            $"{Table.Name} has no column {string.Join("; no column ", lines)}. "
            + $"Its columns are {Names.List(present)}.{layout}{furtherAdvice}");
    }

    private static string Typed(string name) =>
        name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.') ? name : SafeText.Quote(name);

    private static Column? Key(Table table, Wanted wanted, string? named) =>
        (named is null ? null : table.Find(named)) ?? table.Find([.. wanted.Standard, .. wanted.Usual]);

    /// <summary>Whether a column's values could be what is wanted, so that a name alone does not suggest it.</summary>
    private static bool Suits(Wanted wanted, Column column) => wanted switch
    {
        _ when wanted == Wanted.Result => column.Kind is ColumnKind.YesNo or ColumnKind.Text,
        _ when wanted == Wanted.Time || wanted == Wanted.Age => column.Kind is ColumnKind.Date or ColumnKind.Number,
        _ => column.Kind is not (ColumnKind.Empty or ColumnKind.Date),
    };

    private Column? Likely(Wanted wanted, string? named)
    {
        Column[] unused =
            [.. tables.SelectMany(each => each.Table.Columns).Where(column => column.Name.Length > 0 && !used.Contains(column))];
        Column[] free = Array.FindAll(unused, column => Suits(wanted, column));
        Column? Misspelt(string name, Column[] among) =>
            Common.Spelling.Nearest(name, [.. among.Select(column => column.Name)], Names.Key) is { } nearest
                ? Array.Find(among, column => column.Name == nearest)
                : null;

        // A short name such as "date" is a letter or two from many others, so it must at least start alike.
        bool StartsAlike(Column? column, string name) => column is not null && char.ToLowerInvariant(column.Name[0]) == name[0];
        Column? likely = (named is null ? null : Misspelt(named, unused))
            ?? wanted.Standard.Select(name => Misspelt(name, unused) is var near && StartsAlike(near, name) ? near : null)
                .FirstOrDefault(column => column is not null)
            ?? wanted.Hints.SelectMany(
                hint => free.Where(column => Names.Key(column.Name).Contains(hint, StringComparison.OrdinalIgnoreCase)))
                .OrderByDescending(column => wanted == Wanted.Result && column.Kind == ColumnKind.YesNo).FirstOrDefault()
            ?? Array.Find(free, column => wanted == Wanted.Time && column.Kind == ColumnKind.Date)
            ?? Array.Find(free, column => wanted == Wanted.Person && column.Name.EndsWith("id", StringComparison.OrdinalIgnoreCase));
        _ = likely is not null && used.Add(likely);
        return likely;
    }

    /// <summary>For each row of the first table, its row in another, by whichever of the two ids both have.</summary>
    private int[] Join(Table other, HouseholdColumns names)
    {
        Field? Own(Wanted wanted, string? named) => named is null ? Find([.. wanted.Standard, .. wanted.Usual]) : Find(named);
        (Labels Own, Labels Other)[] keys =
        [
            .. from key in new[] { (Wanted: Wanted.Household, Named: names.Household), (Wanted: Wanted.Person, Named: names.Person) }
               let own = Own(key.Wanted, key.Named)
               let theirs = Key(other, key.Wanted, key.Named)
               where own is not null && theirs is not null
               select (own.Identifiers(), new Field(theirs).Identifiers()),
        ];
        Require.That(
            keys.Length > 0,
            $"{other.Name} and {Table.Name} share no column of ids to be joined by. Name the columns with --household and --person.");

        Dictionary<(string?, string?), int> rows = [];
        for (int row = 0; row < other.RowCount; row++)
        {
            (string?, string?) id = (keys[0].Other[row], keys[^1].Other[row]);
            if (!rows.TryAdd(id, row))
            {
                throw other.Error(row, Invariant(
                    $"the same ids stand in row {other.RowNumber(rows[id])}. A table that is joined has one row ")
                    + "for each person or household. If it has a column of people's ids, name it with --person.");
            }
        }

        (string?, string?) IdOf(int row) => (keys[0].Own[row], keys[^1].Own[row]);
        int[] joined = [.. Enumerable.Range(0, Table.RowCount).Select(row => rows.GetValueOrDefault(IdOf(row), -1))];
        int[] strangers = [.. Enumerable.Range(0, Table.RowCount).Where(row => joined[row] < 0).DistinctBy(IdOf)];
        Require.That(
            joined.Any(row => row >= 0),
            $"No id in {Table.Name} is in {other.Name}. Ids are text, so check that both write them alike: 7 is not 007.");
        if (strangers.Length > 0)
        {
            findings.Add(Found.Input(
                "unjoined-rows",
                Invariant($"Ids in {Table.Name} that are not in {other.Name}, whose columns are blank for them: {strangers.Length} ")
                + Invariant($"(first in row {Table.RowNumber(strangers[0])}).")));
        }

        if (other.RowCount - joined.Where(row => row >= 0).Distinct().Count() is > 0 and int untested)
        {
            findings.Add(
                Found.Input("unjoined-rows", Invariant($"Rows of {other.Name} that have no test, and are left out: {untested}.")).AsNote());
        }

        return joined;
    }
}
