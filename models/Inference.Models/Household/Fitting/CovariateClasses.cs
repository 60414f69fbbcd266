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

    // Beyond this, an effect of the size that the default prior expects would change a hazard 20,000-fold.
    private const double LargeValue = 10;

    private readonly List<(int Column, Func<string, double> Value)> terms = [];
    private readonly Dictionary<string, int> classes = [];

    public CovariateClasses(HouseholdTests tests, IReadOnlyList<string> columns, List<Finding> findings)
    {
        foreach (string name in columns.Distinct())
        {
            int column = tests.Covariates.ToList().IndexOf(name);
            Require.That(
                column >= 0,
                $"The tests have no covariate \"{name}\". Simulate or read them with the options of the fit.");
            AddTerms(name, column, tests.Participants, findings);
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

    private static double? AsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;

    private void AddTerms(string name, int column, IReadOnlyList<Participant> people, List<Finding> findings)
    {
        string[] levels = [.. people.Select(person => person.Covariates[column]).Distinct().Order(StringComparer.Ordinal)];
        double[] numbers = [.. levels.Select(AsNumber).OfType<double>()];
        if (numbers.Length == levels.Length)
        {
            Names.Add(name);
            terms.Add((column, text => AsNumber(text)!.Value));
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

        if (numbers.Length > 2 && numbers.Length > 2 * (levels.Length - numbers.Length))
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
