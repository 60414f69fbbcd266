using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Counts how often each kind of small operation occurs in a graph, which is cheap and tells whether a loop wrote it.</summary>
internal sealed class Repetition
{
    public const int FewestRepeats = 16;

    private const int LongestArray = 4096, FewestArrays = 24;

    private readonly Dictionary<long, long[]> _arrays = [];
    private readonly Dictionary<long, int> _scalars = [];

    public Repetition(IReadOnlyList<Node> roots)
    {
        (var seen, Func<Node, bool> count) = (new NodeSet(), Count);
        HasLoops = roots.Count >= 16 * FewestRepeats;
        foreach (Node root in roots)
        {
            Traversal.Visit(root, seen, count);
        }
    }

    public bool HasLoops { get; private set; }

    /// <summary>
    /// Whether an array is one of many like it that are short for their number, so that the loop around them is the longer.
    /// </summary>
    public bool IsOneOfMany(Node array) => array.Length <= LongestArray && _arrays.TryGetValue(KindOf(array), out long[]? tally)
        && AreMany(tally[0], tally[1]);

    private static bool AreMany(long count, long elements) => count >= FewestArrays && elements <= count * Math.Max(8, count / 4);

    // The operations of a node and of its outer arguments, a byte or two for each.
    private static long KindOf(Node node) => ((long)Code(node) << 40) | ((long)Code(node[0]) << 20) | (uint)Code(node[node.Arity - 1]);

    // Names hash alike in every process, so a model is regrouped alike in each.
    private static int Code(Node node)
    {
        Operation? operation = node.Number is null ? node.Operation : null;
        string name = operation is Elementwise function ? function.Name : (operation?.GetType() ?? typeof(Constant)).Name;
        return ((((((name.Length * 31) + name[0]) * 31) + name[name.Length / 2]) * 31) + name[^1]) & 0xFFFFF;
    }

    private bool Count(Node node)
    {
        if (node.Arity == 0 || node.Length == 0 || node.Length > LongestArray)
        {
            HasLoops |= node.Arity >= FewestRepeats;
            return true;
        }

        if (node.Length > 1 || (node[0].Length > 1 && node.Operation is not (Gather or Lookup)))
        {
            long kind = KindOf(node);
            if (!_arrays.TryGetValue(kind, out long[]? tally))
            {
                _arrays[kind] = tally = new long[2];
            }

            (tally[0], tally[1]) = (tally[0] + 1, tally[1] + (node.Length > 1 ? node.Length : node[0].Length));
            HasLoops |= AreMany(tally[0], tally[1]) || node.Arity >= 4 * FewestRepeats;
        }
        else if (!HasLoops && node.Dependence != Dependence.None && !node.Is(Functions.Add) && node.Operation is not Gather)
        {
            // Sums are left out, since the total of any model's terms has many.
            long kind = KindOf(node);
            HasLoops = (_scalars[kind] = _scalars.GetValueOrDefault(kind) + 1) >= FewestRepeats;
        }
        else if (!HasLoops && node.Is(Functions.Add))
        {
            HasLoops = (_scalars[0] = _scalars.GetValueOrDefault(0) + 1) >= 16 * FewestRepeats;
        }

        return true;
    }
}
