using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>The data of one yes-or-no exposure in a matched case-control study.</summary>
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

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>The counts for each number of controls that occurs, from the fewest up.</summary>
    public IReadOnlyList<MatchedCounts> Groups { get; }

    /// <summary>The number of matched sets.</summary>
    public int Sets { get; }

    /// <summary>What other studies say of the odds ratio. Without it, λ / (1 + λ) is uniform, which spans 1/39 to 39.</summary>
    public PriorRange? OddsRatioPrior { get; init; }

    /// <summary>The people who were left out because their exposure is blank.</summary>
    public int PeopleLeftOut { get; internal init; }

    /// <summary>The sets that were left out because they lack a case or any control with a known exposure.</summary>
    public int SetsLeftOut { get; internal init; }

    /// <summary>What was assumed in reading the table.</summary>
    internal IReadOnlyList<Finding> ReadingFindings { get; init; } = [];

    /// <summary>The sets in which some but not all report the exposure: only they say anything about the odds ratio directly.</summary>
    internal IEnumerable<SetKind> DiscordantSets =>
        Groups.SelectMany(group => group.Kinds).Where(set => set.Count > 0 && set.Exposed > 0 && set.Exposed < set.People);
}
