using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Counts what is odd in a table's rows, so that a thousand of a sort make one finding that names the first.</summary>
internal sealed class Oddities
{
    private readonly OrderedDictionary<Finding, (int Count, string First)> sorts = [];

    public IEnumerable<Finding> Findings => sorts.Select(sort => sort.Key with
    {
        Sentence = Invariant($"{sort.Key.Sentence}: {sort.Value.Count} ({(sort.Value.Count > 1 ? "first for " : "")}{sort.Value.First})."),
    });

    /// <param name="sort">A finding whose sentence is a phrase, to which the count is added.</param>
    /// <param name="count">How many more there are.</param>
    /// <param name="person">Whose they are.</param>
    public void Add(Finding sort, int count, string person)
    {
        if (count > 0)
        {
            sorts[sort] = sorts.TryGetValue(sort, out var seen) ? seen with { Count = seen.Count + count } : (count, person);
        }
    }
}
