using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>How a table writes its results: as yes and no, or in codes of its own, of which the user names the positive ones.</summary>
internal sealed class ResultCoding
{
    private readonly string[] positives = [];
    private readonly bool isBlankNegative;

    public ResultCoding(Table table, HouseholdColumns names)
    {
        (Column, isBlankNegative) = (names.Result, names.BlankIsNegative == true);
        if (names.Result?.Split('=', 2) is [var column, var values] && table.Find(names.Result) is null)
        {
            (Column, positives) = (column, values.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
            Require.That(positives.Length > 0, $"{SafeText.Quote(names.Result)} names no value. Give the positive ones after the =.");
        }
    }

    /// <summary>The name or pattern of the column, if the user gave one.</summary>
    public string? Column { get; }

    /// <summary>The results in these columns, one column after another.</summary>
    public bool?[] Read(Column[] columns, List<Finding> findings)
    {
        bool?[] results = positives.Length == 0 ? [.. columns.SelectMany(Answers)] : Coded(columns, findings);
        if (isBlankNegative)
        {
            return Array.ConvertAll(results, result => (bool?)(result == true));
        }

        if (!results.Contains(false) && results.Contains(true) && results.Contains(null))
        {
            findings.Add(Found.Input(
                "tests-left-out",
                Invariant($"No result is negative, and {results.Count(result => result is null)} are blank. A blank is taken as no test, ")
                + "so only the positive tests are counted.")
                .Advising(
                    "--blank-is-negative", "HouseholdColumns.BlankIsNegative", how => $"If a blank means a negative test, give {how}."));
        }

        return results;
    }

    private static bool?[] Answers(Column column)
    {
        try
        {
            return column.YesNo(["P"], ViralColumn.NothingFound);
        }
        catch (InputException refusal)
        {
            throw new InputException(
                $"{refusal.Message} If the table has codes of its own, name the positive ones, as in --result COLUMN=A,B.", refusal);
        }
    }

    private bool?[] Coded(Column[] columns, List<Finding> findings)
    {
        bool?[][] matches = [.. positives.Select(value => columns.SelectMany(column => column.Matches(value)).ToArray())];
        if (Array.FindIndex(matches, match => !match.Contains(true)) is >= 0 and int absent)
        {
            throw new InputException($"No result in {SafeText.Quote(Column!)} is {SafeText.Quote(positives[absent])}.");
        }

        bool?[] results = [.. matches[0].Select((first, row) => Array.Exists(matches, match => match[row] == true) ? true : first)];
        string[] negatives =
            [.. columns.SelectMany(column => column.Texts()).Where((_, row) => results[row] == false).OfType<string>().Distinct()];
        if (negatives.Length > 0)
        {
            // One other code is plainly the negative one. Among several, some may stand for a failed test.
            Finding finding = Found.Input(
                "column-names", $"The results taken as negative are {Names.List(negatives)}.", "Blank any that mean no result.");
            findings.Add(negatives.Length == 1 ? finding.AsNote() : finding);
        }

        return results;
    }
}
