using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>The data of one exposure in a matched case-control study: counts of sets, or people with their covariates.</summary>
public sealed record Exposure
{
    /// <summary>An exposure in sets of one size.</summary>
    /// <param name="name">Its name in the results.</param>
    /// <param name="counts">The sets with an unexposed case and 0 to M exposed controls, then the same for an exposed case.</param>
    public Exposure(string name, IReadOnlyList<int> counts)
        : this(name, [new MatchedCounts(counts)])
    {
    }

    /// <summary>An exposure in sets of several sizes.</summary>
    /// <param name="name">Its name in the results.</param>
    /// <param name="groups">The counts for each number of controls.</param>
    public Exposure(string name, IReadOnlyList<MatchedCounts> groups)
    {
        ArgumentNullException.ThrowIfNull(groups);
        Name = string.IsNullOrWhiteSpace(name) ? throw new InputException("An exposure's name is blank. Give each one a name.") : name;
        if (groups.CountBy(group => group.Controls).FirstOrDefault(size => size.Value > 1) is { Value: > 1 } twice)
        {
            throw new InputException(Invariant($"'{name}' has counts for sets with {twice.Key} controls more than once. Add them up."));
        }

        Groups = [.. groups.Where(group => group.Sets > 0).OrderBy(group => group.Controls)];
        Sets = Groups.Sum(group => (long)group.Sets) switch
        {
            0 => throw new InputException($"'{name}' has no matched set with a case and a control, so there is nothing to analyse."),
            > int.MaxValue => throw new InputException(Invariant($"'{name}' has more than {int.MaxValue} sets, which is the limit.")),
            var sets => (int)sets,
        };
    }

    internal Exposure(string name, MatchedPeople people)
    {
        (Name, People, Sets) = (name, people, people.Sets.Length);
        bool canCount =
            !people.IsGraded && Array.TrueForAll(people.Sets, set => !set[1].IsCase && set.Length - 1 <= Limits.ControlsInSet.Maximum);
        Groups = canCount ? [.. MatchedCounts.Of(people.Reported).OrderBy(group => group.Controls)] : [];
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>
    /// The counts for each number of controls that occurs, from the fewest up. Empty for a graded exposure, or if a set has several cases.
    /// </summary>
    public IReadOnlyList<MatchedCounts> Groups { get; }

    /// <summary>The number of matched sets.</summary>
    public int Sets { get; }

    /// <summary>The sizes of set that occur, from the smallest up.</summary>
    public IReadOnlyList<SetSize> SetSizes => People is null
        ? [.. Groups.Select(group => new SetSize(1, group.Controls, group.Sets))]
        : [.. People.Sets.CountBy(set => (Cases: set.Count(person => person.IsCase), set.Length)).OrderBy(size => size.Key)
            .Select(size => new SetSize(size.Key.Cases, size.Key.Length - size.Key.Cases, size.Value))];

    /// <summary>
    /// Whether it is analysed person by person, as covariates, validated people, several cases in a set and blank reports that count need.
    /// </summary>
    public bool IsByPerson => People is not null;

    /// <summary>Whether it is a number, or one of several levels, and so cannot be corrected for misreporting.</summary>
    public bool IsGraded => People is { IsGraded: true };

    /// <summary>For one level of a graded exposure, the level that it is compared with.</summary>
    public string? Reference { get; internal init; }

    /// <summary>For one level of a graded exposure, the name of the whole.</summary>
    internal string? LevelOf { get; init; }

    /// <summary>The covariates that the odds ratio is adjusted for.</summary>
    public IReadOnlyList<string> Covariates =>
        [.. (People?.Terms ?? []).Where(term => term.HasEffect && !term.IsOfExposure).Select(term => term.Covariate).Distinct()];

    /// <summary>What the cases reported. Zero throughout unless <see cref="IsByPerson"/>.</summary>
    public GroupCounts Cases => CountPeople(isCase: true);

    /// <summary>The same for the controls.</summary>
    public GroupCounts Controls => CountPeople(isCase: false);

    /// <summary>What other studies say of the odds ratio. Without it, λ / (1 + λ) is uniform, which spans 1/39 to 39.</summary>
    public PriorRange? OddsRatioPrior { get; init; }

    /// <summary>The people who were left out because of a blank: in a covariate, or in an exposure where that cannot count.</summary>
    public int PeopleLeftOut { get; internal init; }

    /// <summary>The sets that were left out because they lack a case or any control with a known exposure.</summary>
    public int SetsLeftOut { get; internal init; }

    /// <summary>Those of <see cref="PeopleLeftOut"/> who have a blank in one of <see cref="BlankCovariates"/>.</summary>
    internal int PeopleWithBlankCovariate { get; init; }

    internal IReadOnlyList<string> BlankCovariates { get; init; } = [];

    internal MatchedPeople? People { get; }

    /// <summary>What was assumed in reading the table.</summary>
    internal IReadOnlyList<Finding> ReadingFindings { get; init; } = [];

    /// <summary>The sets in which some but not all report the exposure: only they say anything about the odds ratio directly.</summary>
    internal IEnumerable<SetKind> DiscordantSets =>
        Groups.SelectMany(group => group.Kinds).Where(set => set.Count > 0 && set.Exposed > 0 && set.Exposed < set.People);

    /// <summary>All that the fits see of the data, as numbers in a fixed order, from which a report makes its hash.</summary>
    public IEnumerable<double> Values() => People is null
        ? Groups.SelectMany(group => group.Counts.Prepend(group.Controls), (_, count) => (double)count)
        : People.Sets.SelectMany(set => set.SelectMany(ValuesOf).Prepend(set.Length));

    private static double[] ValuesOf(Person person) =>
        [Convert.ToDouble(person.IsCase), person.Report, person.Truth is { } truth ? Convert.ToDouble(truth) : double.NaN, .. person.Z];

    private GroupCounts CountPeople(bool isCase) =>
        GroupCounts.Of([.. (People?.Sets ?? []).SelectMany(set => set).Where(person => person.IsCase == isCase)]);
}
