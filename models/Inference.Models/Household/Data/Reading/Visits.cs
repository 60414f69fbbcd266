using System.Globalization;
using System.Text.RegularExpressions;
using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.Household;

/// <summary>
/// Columns of which a table has one for each visit. A pattern names them, with a * where they differ: that part is the visit's key.
/// </summary>
internal static partial class Visits
{
    [GeneratedRegex(@"\d+")]
    private static partial Regex Digits { get; }

    public static bool IsPattern(Table table, string? name) =>
        name?.Contains('*', StringComparison.Ordinal) == true && table.Find(name) is null;

    /// <summary>The columns whose names fit a pattern, with a number or a date for the *.</summary>
    public static (string Key, Column Column)[] Fitting(Table table, string pattern)
    {
        string[] ends = pattern.Split('*', 2);
        return
        [
            .. from column in table.Columns
               where column.Name.Length > ends[0].Length + ends[1].Length
                   && column.Name.StartsWith(ends[0], StringComparison.OrdinalIgnoreCase)
                   && column.Name.EndsWith(ends[1], StringComparison.OrdinalIgnoreCase)
               let key = column.Name[ends[0].Length..^ends[1].Length].Trim('_', '.', ' ')
               where key.Length > 0 && key.All(letter => char.IsAsciiDigit(letter) || letter is '-' or '/' or '.')
               select (key, column),
        ];
    }

    /// <summary>The same, of which there must be some.</summary>
    public static (string Key, Column Column)[] Matching(Table table, string pattern)
    {
        (string Key, Column Column)[] found = Fitting(table, pattern);
        Require.That(
            found.Length > 0,
            $"No column of {table.Name} fits {SafeText.Quote(pattern)}, with a number or a date for the *. "
            + $"Its columns are {Names.List([.. table.Columns.Select(column => column.Name)])}.");
        return found;
    }

    /// <summary>A visit's own column among those of a pattern.</summary>
    public static Column Of(Table table, string pattern, string key) => Array.Find(
        Matching(table, pattern), visit => visit.Key == key).Column
        ?? throw new InputException(
            $"{table.Name} has results for the visit {SafeText.Quote(key)}, but no {SafeText.Quote(pattern)} for it.");

    public static int? Day(string key) =>
        int.TryParse(key, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int day) ? day : null;

    /// <summary>The pattern of the one run of numbered columns that could be results, if there is one.</summary>
    public static string? OfResults(Table table) => OnlyFamily(table, (_, column) => column.Kind == ColumnKind.YesNo);

    /// <summary>The settings with patterns filled in, if the table plainly has a column for each visit and says when each was.</summary>
    public static HouseholdColumns Recognise(Table table, HouseholdColumns names, List<Finding> findings)
    {
        if (names.Result is not null || table.Find([.. Wanted.Result.Standard, .. Wanted.Result.Usual]) is not null
            || OfResults(table) is not { } results)
        {
            return names;
        }

        // Visit 2 need not be on day 2, so a number counts as a day only in a name that says so.
        string? times = names.Time ?? OnlyFamily(
            table, (pattern, column) => column.Kind == ColumnKind.Date || (column.Kind == ColumnKind.Number && SaysDay(pattern)));
        if (times is null && !SaysDay(results))
        {
            return names;
        }

        findings.Add(Found.Input(
            "column-names",
            $"The columns {SafeText.Quote(results)} are taken as one visit's result each, "
            + (IsPattern(table, times) ? $"with its time in {SafeText.Quote(times!)}." : "with its day in their names."))
            .Advising("--result and --time", "HouseholdColumns", how => $"If not, set {how}.").AsNote());
        return names with { Result = results, Time = times };
    }

    public static bool SaysDay(string pattern) =>
        pattern.Contains("day", StringComparison.OrdinalIgnoreCase)
            || pattern.Split('_', '.', ' ')[^1].Equals("d*", StringComparison.OrdinalIgnoreCase);

    private static string? OnlyFamily(Table table, Func<string, Column, bool> fits)
    {
        IGrouping<string, Column>[] families =
        [
            .. table.Columns.Where(column => Digits.Count(column.Name) == 1).GroupBy(column => Digits.Replace(column.Name, "*"))
                .Where(family => family.Count() > 1 && family.Any(column => fits(family.Key, column))),
        ];
        int Misfits(IGrouping<string, Column> family) =>
            family.Count(column => column.Kind is not (ColumnKind.Empty or ColumnKind.YesNo) && !fits(family.Key, column));

        // Failing a whole family, one with a spoilt column will do: reading it then names the cell.
        return families.Where(family => Misfits(family) <= 1).GroupBy(Misfits).MinBy(alike => alike.Key)?.ToArray() is [var only]
            ? only.Key
            : null;
    }
}
