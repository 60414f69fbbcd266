using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.CaseControl;

/// <summary>Reads who is a case and who is exposed, from the usual words or from the values that the user names.</summary>
internal sealed class Answers(List<Finding> findings)
{
    private const int MostListed = 6;

    private static readonly string[] CaseWords = ["case", "cases", "fall", "cas", "caso"];
    private static readonly string[] ControlWords = ["control", "controls", "ctrl", "kontrolle", "témoin", "controle", "controllo"];
    private static readonly string[] ExposedWords = ["exposed", "ever"];
    private static readonly string[] UnexposedWords = ["unexposed", "not exposed", "non-exposed", "nonexposed", "never"];

    public static string List(IReadOnlyList<string> values) =>
        string.Join(", ", values.Take(MostListed).Select(SafeText.Quote)) + (values.Count > MostListed ? ", ..." : "");

    public static double[] AsNumbers(bool?[] answers) =>
        Array.ConvertAll(answers, answer => answer switch { true => 1, false => 0, null => double.NaN });

    /// <summary>The answers, if every value is a usual word for exposed or not; otherwise null.</summary>
    public static bool?[]? TryUsualWords(Variable variable)
    {
        try
        {
            return variable.Read(column => column.YesNo(ExposedWords, UnexposedWords));
        }
        catch (InputException)
        {
            return null;
        }
    }

    public bool?[] IsCase(Variable variable, string? yes) =>
        yes is null ? ByWords(variable, CaseWords, ControlWords, "marks a case with --case-value") : ByValues(variable, yes, true);

    /// <param name="variable">An exposure, as reported or as validated.</param>
    /// <param name="yes">The value that means exposed, or several between commas.</param>
    /// <param name="mustOccur">Whether a value that nobody has is a mistake. Among a few validated people it need not be.</param>
    public bool?[] IsExposed(Variable variable, string? yes, bool mustOccur = true) => yes is null
        ? ByWords(variable, ExposedWords, UnexposedWords, "means exposed with --exposed, or several between commas")
        : ByValues(variable, yes, mustOccur);

    private static bool?[] ByWords(Variable variable, string[] alsoYes, string[] alsoNo, string remedy)
    {
        try
        {
            return variable.Read(column => column.YesNo(alsoYes, alsoNo));
        }
        catch (InputException problem)
        {
            throw new InputException(
                $"{problem.Message} The column holds {List(variable.Categories().Levels)}. If that is its coding, "
                + $"say which value {remedy}.",
                problem);
        }
    }

    private bool?[] ByValues(Variable variable, string given, bool mustOccur)
    {
        // A value may hold a comma itself, as "yes, often" does.
        bool?[] Matches(string value) => variable.Read(column => column.Matches(value));
        string[] values = Matches(given).Contains(true) ? [given] : given.Split(',', StringSplitOptions.TrimEntries);
        bool?[][] each = Array.ConvertAll(values, Matches);
        bool?[] matches = each.Aggregate((any, next) => [.. any.Zip(next, (a, b) => a | b)]);
        (string[] levels, int[] codes) = variable.Categories();
        string[] absent = [.. values.Where((_, i) => mustOccur && !each[i].Contains(true))];
        string none = $"{variable.Place}: no row has the value {List(absent)}. The column holds {List(levels)}.";
        if (absent.Length == values.Length)
        {
            throw new InputException(none);
        }

        findings.AddRange(absent.Length > 0 ? [Found.Input("unused-setting", none)] : []);

        // A third value is often a code for "unknown".
        string[] others =
            [.. codes.Where((code, row) => code >= 0 && matches[row] == false).Distinct().Order().Select(code => levels[code])];
        if (others.Length > 1)
        {
            findings.Add(Found.Input(
                "several-values-as-no",
                $"{variable.Place}: {List(values)} {(values.Length == 1 ? "was" : "were")} read as yes, and all of {List(others)} as no.",
                "Blank any that means unknown."));
        }

        return matches;
    }
}
