using System.Globalization;
using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>A covariate as it was read: a number for each person, or for a category the place of the level. NaN is a blank.</summary>
internal sealed record Covariate(Variable Source, double[] Values, string[]? Levels = null)
{
    private const int MostLevels = 50, FewestForIdentifier = 8, MostCodes = 8;
    private const double LargestValue = 1e100, MostlyDistinct = 0.9;

    private static readonly double[] UnknownCodes =
        [8, 9, 77, 88, 98, 99, 777, 888, 998, 999, 9998, 9999, 99999, -1, -8, -9, -99, -999, -9999];
    private static readonly string[] OtherEndingsInId = ["oid", "acid", "lipid", "fluid", "liquid", "covid", "paid", "morbid", "valid"];
    private static readonly string[] IdentifierEndings =
        ["identifier", "number", "nr", "no", "num", "code", "key", "mrn", "record", "subject", "patient", "person", "participant"];

    /// <summary>For another level of a graded exposure, the level that it is compared with.</summary>
    public string? ExposureReference { get; init; }

    /// <summary>Reads a covariate, or gives null for one that only names people.</summary>
    public static Covariate? Read(Variable variable, bool isCategory, List<Finding> findings)
    {
        if (variable.Is(ColumnKind.Date) || Array.TrueForAll(variable.Columns, column => column.Kind == ColumnKind.Empty))
        {
            throw new InputException(variable.Is(ColumnKind.Date)
                ? $"{variable.Place} holds dates, which cannot be a covariate. Give a number, such as the age or the year."
                : $"{variable.Place} is blank in every row, so it cannot be a covariate.");
        }

        if (!variable.IsNumeric && Answers.TryUsualWords(variable) is { } answers)
        {
            return new(variable, Answers.AsNumbers(answers));
        }

        // One slip among numbers must get an error that shows its cell, and not turn them all into categories.
        (string[] levels, int[] codes) = variable.Categories();
        int numeric = codes.Count(code => code >= 0 && double.TryParse(levels[code], CultureInfo.InvariantCulture, out _));
        int known = codes.Count(code => code >= 0);
        double[]? numbers = !isCategory && (variable.IsNumeric || numeric > known / 2) ? Numbers(variable, findings) : null;
        if (known >= FewestForIdentifier
            && (numbers is null ? levels.Length > MostlyDistinct * known : AreSerialNumbers(variable.Name, numbers)))
        {
            findings.Add(Found.Input(
                "identifier-covariate",
                Invariant($"The covariate {SafeText.Quote(variable.Name)} looks like an identifier, ")
                + Invariant($"with {levels.Length} values for {known} people, ")
                + "and was left out: adjusting for it would mean nothing.").About(variable.Name));
            return null;
        }

        if (numbers is null)
        {
            return AsCategory(variable, levels, codes);
        }

        if (levels.Length > 2 && IsNamedId(variable.Name) && numbers.Where(double.IsFinite).All(double.IsInteger))
        {
            findings.Add(Found.Input(
                "codes-as-number",
                Invariant($"The covariate {SafeText.Quote(variable.Name)} is named like an identifier, ")
                + Invariant($"but its {levels.Length} values were read as numbers, and get one slope."))
                .About(variable.Name).Advising(
                    $"--category {SafeText.ForTerminal(variable.Name)}", "PeopleColumns.Categories",
                    how => $"Leave it out, or if it names a few groups, such as hospitals, use {how}."));
        }
        else if (levels.Length is > 2 and <= MostCodes
            && numbers.Where(double.IsFinite).All(value => double.IsInteger(value) && value is >= 0 and < 10))
        {
            findings.Add(Found.Input(
                "codes-as-number", $"The covariate {SafeText.Quote(variable.Name)} holds only {Answers.List(levels)}, and gets one slope.")
                .AsNote().About(variable.Name).Advising(
                    $"--category {SafeText.ForTerminal(variable.Name)}", "PeopleColumns.Categories",
                    how => $"If those are codes, use {how}."));
        }

        return new(variable, numbers);
    }

    public static Covariate AsCategory(Variable variable, string[] levels, int[] codes) => levels.Length <= MostLevels
        ? new(variable, Array.ConvertAll(codes, code => code < 0 ? double.NaN : code), levels)
        : throw new InputException(Invariant($"{variable.Place} has {levels.Length} categories, past the limit of {MostLevels}. ")
            + "If it is an identifier, leave it out. Otherwise join some categories.");

    /// <summary>Whether a number is one that questionnaires use for "unknown".</summary>
    public static bool IsUnknownCode(double value) => UnknownCodes.Contains(value);

    /// <summary>A column's numbers, with a warning if the highest or the lowest looks like a code for "unknown".</summary>
    public static double[] Numbers(Variable variable, List<Finding> findings)
    {
        double[] numbers = variable.Read(column => column.Numbers()), values = [.. numbers.Where(double.IsFinite).Distinct().Order()];
        if (Array.Exists(values, value => Math.Abs(value) > LargestValue))
        {
            throw new InputException($"{variable.Place} holds a number beyond 1e100. Correct it, or give the column in larger units.");
        }

        double[] rest = [.. values.SkipWhile(value => value < 0 && IsUnknownCode(value)).Reverse().SkipWhile(IsUnknownCode).Reverse()];
        foreach (double code in rest.Length < 2 ? [] : values.Except(rest))
        {
            // A code lies well apart from the real values, or is the only negative one.
            if (code < 0 ? rest[0] >= 0 : code - rest[^1] > 0.5 * (rest[^1] - rest[0]))
            {
                findings.Add(Found.Input(
                    "code-for-unknown",
                    Invariant($"{variable.Place}: {code} was read as a number, though the others run from {rest[0]} to {rest[^1]}."),
                    "If it means unknown, blank it.").About(variable.Name));
            }
        }

        return numbers;
    }

    /// <summary>The terms for these people, and each term's value for a person. A category's first level is its reference.</summary>
    public IEnumerable<(CovariateTerm Term, Func<int, double> Value)> Terms(IEnumerable<int> people)
    {
        int[] present = Levels is null ? [] : [.. people.Select(person => (int)Values[person]).Distinct().Order()];
        CovariateTerm whole = new(Source.Name, Source.Name) { Reference = ExposureReference, IsOfExposure = ExposureReference is not null };
        return present.Length < 2
            ? [(whole, person => Values[person])]
            : present.Skip(1).Select(level => (
                new CovariateTerm($"{Source.Name}[{Levels![level]}]", Source.Name) { Reference = Levels[present[0]] },
                (Func<int, double>)(person => Values[person] == level ? 1 : 0)));
    }

    private static bool IsNamedId(string name) => PairNames.Words(name) is [.., var last] && (last == "identifier"
        || (last.EndsWith("id", StringComparison.Ordinal)
            && !Array.Exists(OtherEndingsInId, ending => last.EndsWith(ending, StringComparison.Ordinal))));

    // Measurements repeat or leave wide gaps. Whole numbers that do neither were handed out. Someone who serves in two sets repeats too.
    private static bool AreSerialNumbers(string name, double[] numbers)
    {
        double[] known = Array.FindAll(numbers, double.IsFinite);
        int distinct = known.Distinct().Count();
        bool isNamedSo = IsNamedId(name) || (PairNames.Words(name) is [.., var last] && IdentifierEndings.Contains(last));
        return Array.TrueForAll(known, double.IsInteger) && (isNamedSo
            ? distinct > MostlyDistinct * known.Length
            : distinct == known.Length && known.Max() - known.Min() < (known.Length < 30 ? 1 : 3) * known.Length);
    }
}
