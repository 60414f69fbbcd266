namespace Inference.Models.CaseControl;

/// <summary>One person of a matched set.</summary>
/// <param name="IsCase">Whether a case or a control.</param>
/// <param name="Report">The exposure as reported: 0 or 1, or a graded one's value. NaN is a blank.</param>
/// <param name="Truth">The true exposure, if it was validated.</param>
/// <param name="Z">A value for each <see cref="CovariateTerm"/>.</param>
internal sealed record Person(bool IsCase, double Report, bool? Truth, double[] Z)
{
    public bool HasReport => !double.IsNaN(Report);
}

/// <summary>One column of the regression: a number, a yes or no, or the indicator of one level of a category.</summary>
/// <param name="Name">Its name in the results, such as <c>age</c> or <c>race[2]</c>.</param>
/// <param name="Covariate">The covariate that it comes from.</param>
internal sealed record CovariateTerm(string Name, string Covariate)
{
    /// <summary>The original units in one unit of the priors.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>For a level of a category, the level that it is compared with.</summary>
    public string? Reference { get; init; }

    /// <summary>Whether it is another level of the exposure, and so no confounder.</summary>
    public bool IsOfExposure { get; init; }

    /// <summary>Whether it has an odds ratio. One that has none still helps to tell who is truly exposed.</summary>
    public bool HasEffect { get; init; } = true;
}

/// <summary>A study person by person, with its covariates centred and in the units of their priors.</summary>
internal sealed class MatchedPeople
{
    private MatchedPeople(Person[][] sets, CovariateTerm[] terms, bool isGraded)
    {
        (Sets, Terms, IsGraded) = (sets, terms, isGraded);
        Reported = [.. sets.Select(set => Array.FindAll(set, person => person.HasReport)).Where(CanCompare)];
        ExposureUnit = isGraded ? UnitOf([.. Reported.SelectMany(set => set, (_, person) => person.Report)]) : 1;
        Effects = [.. Enumerable.Range(0, terms.Length).Where(term => terms[term].HasEffect)];
    }

    /// <summary>Each set, with its cases first.</summary>
    public Person[][] Sets { get; }

    /// <summary>The sets without their blank reports, for the analyses that take reports as true.</summary>
    public Person[][] Reported { get; }

    public CovariateTerm[] Terms { get; }

    /// <summary>The places of the terms that have an odds ratio.</summary>
    public int[] Effects { get; }

    public bool IsGraded { get; }

    public double ExposureUnit { get; }

    /// <summary>Takes people whose covariates are in their original units. No result depends on the order of people in a set.</summary>
    public static MatchedPeople Standardised(IEnumerable<Person[]> sets, CovariateTerm[] terms, bool isGraded = false)
    {
        Person[][] sorted = [.. sets.Select(set => set.Order(Comparer<Person>.Create(Compare)).ToArray())];
        double[][] columns = [.. terms.Select((_, term) => sorted.SelectMany(set => set, (_, person) => person.Z[term]).ToArray())];
        double[] centres = Array.ConvertAll(columns, column => column.Average()), units = Array.ConvertAll(columns, UnitOf);
        return new(
            Mapped(sorted, z => [.. z.Select((value, term) => (value - centres[term]) / units[term])]),
            [.. terms.Zip(units, (term, unit) => term with { Unit = unit })],
            isGraded);
    }

    public static bool CanCompare(Person[] set) =>
        Array.Exists(set, person => person.IsCase) && Array.Exists(set, person => !person.IsCase);

    /// <summary>The same people with other terms in the places of these. A null drops a term.</summary>
    public MatchedPeople WithTerms(CovariateTerm?[] terms) => new(
        Mapped(Sets, z => [.. z.Where((_, term) => terms[term] is not null)]), [.. terms.OfType<CovariateTerm>()], IsGraded);

    /// <summary>The values of a person's terms that have an odds ratio.</summary>
    public double[] EffectsOf(Person person) => Array.ConvertAll(Effects, term => person.Z[term]);

    /// <summary>A person's row of the regression on reports: the exposure, and then <see cref="EffectsOf"/>.</summary>
    public double[] RowOf(Person person) => [person.Report / ExposureUnit, .. EffectsOf(person)];

    private static Person[][] Mapped(Person[][] sets, Func<double[], double[]> change) =>
        Array.ConvertAll(sets, set => Array.ConvertAll(set, person => person with { Z = change(person.Z) }));

    // Two standard deviations put a number on the footing of a yes or no, whose unit is 1.
    private static double UnitOf(double[] values)
    {
        if (Array.TrueForAll(values, value => value is 0 or 1) || Array.TrueForAll(values, value => value == values[0]))
        {
            return 1;
        }

        double mean = values.Average();
        return 2 * Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1));
    }

    private static int Compare(Person a, Person b) =>
        (!a.IsCase, a.Report, a.Truth).CompareTo((!b.IsCase, b.Report, b.Truth)) is var order and not 0
            ? order
            : a.Z.AsSpan().SequenceCompareTo(b.Z);
}
