using System.Globalization;
using Inference.Diagnostics;
using Inference.Results;
using static System.FormattableString;

namespace Inference;

/// <summary>Fits to the same observations, ranked by how well they would predict new ones.</summary>
public sealed class ModelComparison
{
    // Below these, Sivula, Magnusson, Matamoros and Vehtari found the standard error of a difference untrustworthy.
    private const double LeastDifference = 4;
    private const int LeastObservations = 100;

    private ModelComparison(ModelComparisonRow[] rows)
    {
        Rows = rows;
        List<Finding> findings = [.. rows.SelectMany(row => row.Accuracy.Findings, (row, finding) => finding.After($"{row.Name}: "))];
        int observations = rows[0].Accuracy.PointwiseElpd.Count;
        if (observations < LeastObservations)
        {
            findings.Add(Found.Model(
                "few-observations", Invariant($"With only {observations} observations, the standard errors tend to be too small.")));
        }

        Findings = findings;
        string[] close =
        [
            .. rows.Skip(1).Where(row => !(-row.Difference >= Math.Max(LeastDifference, 2 * row.DifferenceError))).Select(row => row.Name),
        ];
        Conclusion = close.Length == 0
            ? $"{rows[0].Name} predicts best: it leads each of the others by at least 4 and by at least two standard errors."
            : $"The data do not tell {rows[0].Name} apart from {string.Join(" or ", close)}: its lead is under 4 or two standard errors.";
    }

    /// <summary>A row for each fit, the best first.</summary>
    public IReadOnlyList<ModelComparisonRow> Rows { get; }

    /// <summary>What the table comes to, in a sentence.</summary>
    public string Conclusion { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Every reason to doubt the comparison, those of each fit included.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Compares two or more fits, all by <see cref="Loo"/> or all by <see cref="Waic"/>.</summary>
    /// <param name="fits">
    /// The name and the estimate of each. All must be of the same data. Rows pair by name, or in order where their names differ.
    /// </param>
    public static ModelComparison Of(params IEnumerable<(string Name, PredictiveAccuracy Accuracy)> fits)
    {
        (string Name, PredictiveAccuracy Accuracy)[] ranked = [.. fits.OrderByDescending(fit => fit.Accuracy.Elpd)];
        if (ranked.Length < 2 || ranked.DistinctBy(fit => fit.Name).Count() < ranked.Length)
        {
            throw new InputException("A comparison needs two or more fits, each with a name of its own.");
        }

        (string bestName, PredictiveAccuracy best) = ranked[0];
        var rows = new List<ModelComparisonRow> { new(bestName, best, 0, 0) };
        foreach ((string name, PredictiveAccuracy accuracy) in ranked.Skip(1))
        {
            if (accuracy.Method != best.Method)
            {
                throw new InputException($"{bestName} is scored by {best.Method} and {name} by {accuracy.Method}. Use one method for all.");
            }

            if (accuracy.PointwiseElpd.Count != best.PointwiseElpd.Count)
            {
                throw new InputException(
                    Invariant($"{bestName} has {best.PointwiseElpd.Count} observations and {name} has {accuracy.PointwiseElpd.Count}. ") +
                    "Only fits to the same observations can be compared.");
            }

            int[] partners = Pair(bestName, best.Rows, name, accuracy.Rows);
            (IReadOnlyList<double> own, IReadOnlyList<double> leading) = (accuracy.PointwiseElpd, best.PointwiseElpd);
            double[] differences = [.. partners.Select((partner, row) => own[partner] - leading[row])];
            rows.Add(new(name, accuracy, differences.Sum(), PredictiveAccuracy.ErrorOfSum(differences)));
        }

        return new ModelComparison([.. rows]);
    }

    /// <summary>The table, the conclusion and the warnings.</summary>
    public override string ToString()
    {
        int width = Rows.Max(row => row.Name.Length) + 5;
        string Line(string name, params IEnumerable<string> cells) =>
            name.PadRight(width) + string.Concat(cells.Select(cell => " " + cell.PadLeft(10)));
        IEnumerable<string> lines = Rows.Select(row => Line(
            row.Name,
            new[] { row.Difference, row.DifferenceError, row.Accuracy.Elpd, row.Accuracy.StandardError, row.Accuracy.EffectiveParameters }
                .Select(value => value.ToString("F1", CultureInfo.InvariantCulture))));
        return string.Join(
            '\n', [Line("model", "difference", "its se", "elpd", "se", "parameters"), .. lines, "", Conclusion, .. Warnings]);
    }

    /// <summary>For each row of one fit, the other's row of the same observation.</summary>
    private static int[] Pair(string name, ScoredRow[] rows, string otherName, ScoredRow[] others)
    {
        Dictionary<string, int> places = others.Index().ToDictionary(row => row.Item.Name, row => row.Index);
        int[] partners = Array.TrueForAll(rows, row => places.ContainsKey(row.Name))
            ? Array.ConvertAll(rows, row => places[row.Name])
            : [.. Enumerable.Range(0, rows.Length)];
        foreach ((ScoredRow row, ScoredRow other) in rows.Zip(partners.Select(partner => others[partner])))
        {
            if (row.Data is { } first && other.Data is { } second
                && (first.Length != second.Length
                    || first.Zip(second).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-9 * Math.Abs(pair.First))))
            {
                throw new InputException(
                    $"{name} and {otherName} were fitted to different data: {row.Name} scores {Text(first)}, and {other.Name} scores "
                    + $"{Text(second)}. Only fits to the same observations, in the same units, can be compared.");
            }
        }

        return partners;

        static string Text(double[] values) => string.Join(", ", values.Take(5).Select(value => Invariant($"{value:G10}")));
    }
}
