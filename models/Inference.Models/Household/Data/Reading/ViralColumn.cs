using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>A table's viral values, and the scale that they are on.</summary>
internal sealed class ViralColumn
{
    private const double LargestLog10 = 15;
    private const double LargestCt = 100;

    private readonly double[]? numbers;

    public ViralColumn(TestRows rows, HouseholdOptions options, List<Finding> findings)
    {
        Name = options.Fit.ViralLoad ?? Columns.Viral;
        Column = rows.ViralColumns.FirstOrDefault();
        numbers = Column is null ? null : [.. rows.ViralColumns.SelectMany(column => column.Numbers(NothingFound))];
        double largest = numbers?.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Max() ?? double.NaN;
        Results = rows.Results!;
        if (double.IsNaN(largest))
        {
            Require.That(rows.Results is not null, $"{Name} holds no number, and there is no column of results. Name one with --result.");
            findings.AddRange(Column is null ? [] : [Found.Input("viral-values", $"The column {Column.Name} holds no number.")]);
            return;
        }

        ViralScale apparent = largest <= LargestLog10 ? ViralScale.Log10 : largest <= LargestCt ? ViralScale.Ct : ViralScale.Copies;
        Scale = options.ViralScale ?? apparent;
        if (options.ViralScale is null)
        {
            findings.Add(Found.Input(
                "viral-scale", Invariant($"{Name} is taken as {Describe(apparent)}, since its largest value is {largest:G6}."))
                .Advising("--viral-scale", "HouseholdOptions.ViralScale", setting => $"If not, set {setting}.").AsNote());
        }
        else if (Scale != apparent)
        {
            findings.Add(Found.Input("viral-scale", Invariant(
                $"{Name} is taken as {Describe(Scale.Value)}, but its largest value, {largest:G6}, suggests {Describe(apparent)}.")));
        }

        if (Scale != ViralScale.Log10 && Array.FindIndex(numbers!, value => value < 0) is >= 0 and int negative)
        {
            throw rows.Error(rows.ViralColumns, negative, $"0 or more, as the column holds {Describe(Scale.Value)}");
        }

        Results = rows.Results ?? ResultsFromValues(rows, options, findings);
        CheckAgainstResults(Results, findings);
    }

    /// <summary>What laboratories write where a test finds nothing.</summary>
    public static string[] NothingFound { get; } =
        ["Undetermined", "Undet", "Undet.", "UD", "ND", "N.D.", "N/D", "Not detected", "Undetected", "Negative", "Neg", "No Ct", "No Cq"];

    public string Name { get; }

    /// <summary>The results as the table gives them, or else as the values show them.</summary>
    public bool?[] Results { get; }

    public Column? Column { get; }

    /// <summary>Null if there are no values.</summary>
    public ViralScale? Scale { get; }

    /// <summary>A row's Ct value or log10 load; NaN if it has none. Below one copy, a load counts for nothing.</summary>
    public double this[int row] =>
        numbers is null ? double.NaN : Scale == ViralScale.Copies ? Math.Log10(Math.Max(1, numbers[row])) : numbers[row];

    /// <summary>The value that means more virus, passing over NaN.</summary>
    public double Higher(double a, double b) => Scale == ViralScale.Ct ? double.MinNumber(a, b) : double.MaxNumber(a, b);

    private static string Describe(ViralScale scale) => scale switch
    {
        ViralScale.Log10 => "log10 loads",
        ViralScale.Ct => "Ct values",
        _ => "copies (used as their log10)",
    };

    private bool?[] ResultsFromValues(TestRows rows, HouseholdOptions options, List<Finding> findings)
    {
        double threshold = options.Fit.DetectionThreshold ?? (Scale == ViralScale.Ct ? 40 : 0);
        bool Passes(double value) => Scale switch
        {
            ViralScale.Ct => value > 0 && value <= threshold,
            ViralScale.Copies when threshold > 0 => Math.Log10(value) > threshold,
            _ => value > threshold,
        };
        string rule = Scale == ViralScale.Ct
            ? Invariant($"above 0 and at most {threshold}")
            : Invariant($"above {(Scale == ViralScale.Copies && threshold > 0 ? Math.Pow(10, threshold) : threshold):G6}");
        findings.Add(Found.Input(
            "column-names",
            $"With no column of results, a test is taken as positive if {Name} is {rule}, and a blank as no test.").AsNote());
        bool[] isBlank = [.. rows.ViralColumns.SelectMany(column => column.Texts())
            .Select((text, row) => double.IsNaN(numbers![row]) && !NothingFound.Contains(text, StringComparer.OrdinalIgnoreCase))];
        bool?[] results = [.. numbers!.Select((value, row) => isBlank[row] ? (bool?)null : Passes(value))];
        for (int row = 0; row < results.Length; row++)
        {
            numbers![row] = Scale == ViralScale.Ct && numbers[row] == 0 ? double.NaN : numbers[row];
        }

        return results;
    }

    // A Ct of 0 or a load of 999 written for "nothing found" would make the healthy look the most infectious.
    private void CheckAgainstResults(bool?[] results, List<Finding> findings)
    {
        double Mean(bool result) => Enumerable.Range(0, results.Length).Where(row => results[row] == result)
            .Select(row => this[row]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        (double positive, double negative) = (Mean(true), Mean(false));
        if (Scale == ViralScale.Ct ? negative < positive : negative > positive)
        {
            findings.Add(Found.Input(
                "viral-values",
                $"Read as {Describe(Scale!.Value)}, {Name} shows more virus in negative tests than in positive ones.",
                "Its numbers are used as they stand: check the scale, and leave a cell blank where nothing was found."));
        }
    }
}
