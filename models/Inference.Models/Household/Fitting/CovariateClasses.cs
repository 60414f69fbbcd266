using System.Globalization;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>
/// The covariates on one side of transmission as numeric terms, and the distinct pairs of role and terms that people have.
/// </summary>
internal sealed class CovariateClasses
{
    private const int MostLevels = 50;

    // So few distinct whole numbers may well be codes.
    private const int MostCodes = 8;

    // Beyond this, an effect of the size that the default prior expects would change a hazard 20,000-fold.
    private const double LargeValue = 10;

    private readonly List<(int Column, Func<string, double> Value)> terms = [];
    private readonly Dictionary<string, int> classes = [];

    public CovariateClasses(HouseholdTests tests, IReadOnlyList<string> columns, IReadOnlyList<string> categories, List<Finding> findings)
    {
        foreach (string name in columns.Distinct())
        {
            int column = tests.Covariates.ToList().IndexOf(name);
            Require.That(
                column >= 0,
                $"The tests have no covariate \"{name}\". Simulate or read them with the options of the fit.");
            AddTerms(
                name, column, categories.Any(other => Tables.Names.Key(other) == Tables.Names.Key(name)), tests.Participants, findings);
        }
    }

    /// <summary>A column's name for a number or a yes or no, and column=level for each category but the first.</summary>
    public List<string> Names { get; } = [];

    /// <summary>The role of each class.</summary>
    public List<int> Roles { get; } = [];

    /// <summary>The terms of each class.</summary>
    public List<double[]> Values { get; } = [];

    public int Count => Roles.Count;

    public int ClassOf(Participant person, int role)
    {
        double[] values = [.. terms.Select(term => term.Value(person.Covariates[term.Column]))];
        string key = string.Join(' ', values.Prepend(role).Select(value => value.ToString("R", CultureInfo.InvariantCulture)));
        if (classes.TryAdd(key, Count))
        {
            Roles.Add(role);
            Values.Add(values);
        }

        return classes[key];
    }

    /// <summary>By class: the role's multiplier, which is 1 for the reference, times exp(x . beta).</summary>
    public void Multiply(ReadOnlySpan<double> byRole, ReadOnlySpan<double> effects, double[] multipliers)
    {
        for (int i = 0; i < multipliers.Length; i++)
        {
            double log = 0;
            for (int term = 0; term < effects.Length; term++)
            {
                // A full efficacy is an effect of minus infinity, which must leave those without the trait alone.
                log += Values[i][term] is not 0 and double value ? value * effects[term] : 0;
            }

            multipliers[i] = (Roles[i] == 0 ? 1 : byRole[Roles[i] - 1]) * (log == 0 ? 1 : Math.Exp(log));
        }
    }

    private static double? AsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    private void AddTerms(string name, int column, bool isCategory, IReadOnlyList<Participant> everyone, List<Finding> findings)
    {
        Participant[] people = [.. everyone.Where(person => person.Covariates[column].Length > 0)];
        Require.That(people.Length > 0, $"The covariate {name} is blank for everyone. Leave it out.");
        int first = terms.Count;
        AddKnown(name, column, isCategory, people, findings);
        if (people.Length == everyone.Count)
        {
            return;
        }

        // Leaving them out would also take them away as sources, and so change their housemates' hazards.
        for (int term = first; term < terms.Count; term++)
        {
            Func<string, double> known = terms[term].Value;
            double mean = people.Average(person => known(person.Covariates[column]));
            terms[term] = (column, text => text.Length == 0 ? mean : known(text));
        }

        string standIn = Names[first] == name
            ? Invariant($"the mean of the others, {terms[first].Value(""):G4}")
            : "the others' mean effect, with each category weighted by its share";
        findings.Add(Found.Input(
            "blank-covariate",
            Invariant($"{name} is blank for {everyone.Count - people.Length} of {everyone.Count} people (first for ")
            + $"{everyone.First(person => person.Covariates[column].Length == 0).Name}). They stay in the study, with {standIn}.",
            "The intervals do not allow for that guess. If they are many, give them a category of their own."));
    }

    private void AddKnown(string name, int column, bool isCategory, Participant[] people, List<Finding> findings)
    {
        string[] levels = [.. people.Select(person => person.Covariates[column]).Distinct().Order(StringComparer.Ordinal)];
        double[] numbers = [.. levels.Select(AsNumber).OfType<double>()];
        if (isCategory)
        {
            levels = numbers.Length == levels.Length ? [.. levels.OrderBy(AsNumber)] : levels;
        }
        else if (numbers.Length == levels.Length)
        {
            Names.Add(name);
            terms.Add((column, text => AsNumber(text)!.Value));
            if (numbers.Length is > 2 and <= MostCodes && numbers.All(double.IsInteger))
            {
                findings.Add(Found.Input(
                    "covariate-coding", Invariant($"{name} holds only {string.Join(", ", numbers.Order().Select(code => (long)code))}, ")
                    + "and gets one slope, as an amount.")
                    .Advising($"--category {name}", "HouseholdFitOptions.Categories", how => $"If those are codes of groups, give {how}.")
                    .AsNote());
            }

            if (numbers.Distinct().Count() == 1)
            {
                findings.Add(Found.Input("constant-covariate", $"Everyone has {name} = {levels[0]}, so the data cannot tell its effect."));
            }
            else if (numbers.Max(Math.Abs) > LargeValue)
            {
                findings.Add(Found.Input(
                    "covariate-coding",
                    Invariant($"{name} runs from {numbers.Min():G4} to {numbers.Max():G4}. Its effect is for one unit, and the ")
                    + $"rates are those at {name} = 0; centre and scale it if the priors were not chosen with that in mind.").AsNote());
            }

            return;
        }

        if (!isCategory && numbers.Length > 2 && numbers.Length > 2 * (levels.Length - numbers.Length))
        {
            Participant odd = people.First(person => AsNumber(person.Covariates[column]) is null);
            throw new InputException($"The covariate {name} is mostly numbers, but is \"{odd.Covariates[column]}\" for {odd.Name}. "
                + "Correct it, or give all of its categories names.");
        }

        Require.That(levels.Length > 1, $"Everyone has {name} = {levels[0]}, so it has no effect to estimate. Leave it out.");
        Require.That(
            levels.Length <= MostLevels,
            Invariant($"The covariate {name} has {levels.Length} categories. Group them into at most {MostLevels}."));
        findings.Add(Found.Input("covariate-coding", $"{name} is taken as categories, each compared with \"{levels[0]}\".").AsNote());
        foreach (string level in levels.Skip(1))
        {
            Names.Add($"{name}={level}");
            terms.Add((column, text => text == level ? 1 : 0));
        }
    }
}
