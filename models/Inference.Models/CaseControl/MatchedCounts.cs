using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>The sets that have one case and M controls, counted by who in them reports the exposure.</summary>
public sealed class MatchedCounts
{
    private readonly int[] _counts;

    /// <summary>Takes the 2 (M + 1) counts.</summary>
    /// <param name="counts">The sets with an unexposed case and 0 to M exposed controls, then the same for an exposed case.</param>
    public MatchedCounts(IReadOnlyList<int> counts)
    {
        ArgumentNullException.ThrowIfNull(counts);
        if (counts.Count < 4 || counts.Count % 2 == 1)
        {
            throw new InputException(
                Invariant($"There are {counts.Count} counts, but sets with M controls need an even number, 2 x (M + 1): 4 for pairs, ") +
                "6 for two controls. List the sets with an unexposed case and 0 to M exposed controls, then those with an exposed case.");
        }

        _counts = [.. counts];
        Limits.ControlsInSet.Check(Controls, "The size of set that the counts describe");
        if (Array.FindIndex(_counts, count => count < 0) is >= 0 and var place)
        {
            throw new InputException(Invariant($"Count {place + 1} is {_counts[place]}, but a number of sets cannot be negative."));
        }

        long sets = _counts.Sum(count => (long)count);
        Sets = sets <= int.MaxValue
            ? (int)sets
            : throw new InputException(Invariant($"The counts add up to {sets} sets, past the limit of {int.MaxValue}."));
    }

    /// <summary>M, the number of controls in each set.</summary>
    public int Controls => (_counts.Length / 2) - 1;

    /// <summary>The number of sets.</summary>
    public int Sets { get; }

    /// <summary>The counts, in the order in which the constructor takes them.</summary>
    public IReadOnlyList<int> Counts => Array.AsReadOnly(_counts);

    internal IEnumerable<SetKind> Kinds =>
        _counts.Select((count, cell) => new SetKind(Controls, cell / (Controls + 1), cell % (Controls + 1), count));

    internal double ShareOfControlsExposed => Kinds.Sum(set => (double)set.Count * set.ExposedControls) / Sets / Controls;

    /// <summary>The number of sets in which the case is exposed or not, and so many controls are.</summary>
    public int Count(bool caseExposed, int exposedControls)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(exposedControls);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(exposedControls, Controls);
        return _counts[Cell(Controls, caseExposed ? 1 : 0, exposedControls)];
    }

    /// <summary>Counts sets that each have one case, and a yes or a no from everybody.</summary>
    internal static List<MatchedCounts> Of(IEnumerable<Person[]> sets) => [.. sets.GroupBy(set => set.Length - 1).Select(size =>
    {
        int[] counts = new int[2 * (size.Key + 1)];
        foreach (Person[] set in size)
        {
            int Exposed(bool isCase) => set.Count(person => person.IsCase == isCase && person.Report == 1);
            counts[Cell(size.Key, Exposed(isCase: true), Exposed(isCase: false))]++;
        }

        return new MatchedCounts(counts);
    })];

    /// <summary>A cell's place among the counts.</summary>
    internal static int Cell(int controls, int exposedCase, int exposedControls) => (exposedCase * (controls + 1)) + exposedControls;
}

/// <summary>
/// One cell of the counts: the sets with so many controls, a case that is exposed (1) or not (0), and so many exposed controls.
/// </summary>
internal readonly record struct SetKind(int Controls, int Case, int ExposedControls, int Count)
{
    public int People => Controls + 1;

    public int Exposed => Case + ExposedControls;

    public int Cell => MatchedCounts.Cell(Controls, Case, ExposedControls);
}
