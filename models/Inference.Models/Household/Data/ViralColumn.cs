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

    public ViralColumn(Table table, HouseholdOptions options, bool?[] results, List<Finding> findings)
    {
        Name = options.Fit.ViralLoad ?? Columns.Viral;
        Column = options.Fit.ViralLoad is null ? table.Find(Name) : table[Name];
        numbers = Column?.Numbers(NothingFound);
        double largest = numbers?.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Max() ?? double.NaN;
        if (double.IsNaN(largest))
        {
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
            throw Column!.Error(negative, $"0 or more, as the column holds {Describe(Scale.Value)}");
        }

        CheckAgainstResults(results, findings);
    }

    /// <summary>What laboratories write where a test finds nothing.</summary>
    public static string[] NothingFound { get; } =
        ["Undetermined", "Undet", "Undet.", "UD", "ND", "N.D.", "N/D", "Not detected", "Undetected", "Negative", "Neg", "No Ct", "No Cq"];

    public string Name { get; }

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
