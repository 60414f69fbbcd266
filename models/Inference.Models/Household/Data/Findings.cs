using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Counts oddities by kind, so that a thousand of a kind make one sentence that names the first.</summary>
internal sealed class Findings
{
    private readonly OrderedDictionary<string, (int Count, string First, bool Warning)> kinds = [];

    public void Add(string kind, int count, string person, bool warning = true)
    {
        if (count > 0)
        {
            kinds[kind] = kinds.TryGetValue(kind, out var seen) ? seen with { Count = seen.Count + count } : (count, person, warning);
        }
    }

    public IEnumerable<string> Sentences(bool warning) => kinds.Where(kind => kind.Value.Warning == warning)
        .Select(kind => Invariant($"{kind.Key}: {kind.Value.Count} ({(kind.Value.Count > 1 ? "first for " : "")}{kind.Value.First})."));
}
