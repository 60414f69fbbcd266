using Inference.Compiler.Passes;
using Inference.Graph;
using static System.FormattableString;

namespace Inference.Compiler.Loops;

/// <summary>Turns what C# loops have written, a scalar at a time, into array code.</summary>
/// <remarks>
/// The graph is copied to a <see cref="Trace"/>. There, accumulations become sums, chains of like steps become scans, and the like
/// operations that remain are put into <see cref="Packs"/>, each of which becomes one array node.
/// </remarks>
internal static class Regrouping
{
    /// <summary>A graph with the same values; the very same one if it has no loops.</summary>
    public static Node Run(Node root) => Regroup([root], findsScans: true, []) is { } result ? Nodes.Broadcast(result, root.Shape) : root;

    /// <summary>The sum of some scalars; null if they have no loops.</summary>
    public static Node? Total(IReadOnlyList<Node> terms, bool findsScans) => Regroup(terms, findsScans, []);

    /// <summary>A line for each part of a graph that stays scalar, with the reason.</summary>
    public static List<string> Explain(Node root)
    {
        List<string> reasons = [];
        List<Node> nodes = Traversal.Order([new Simplify().Run(Regroup([root], findsScans: true, reasons) ?? root)])
            .FindAll(node => node.Dependence != Dependence.None && node.Arity > 0);
        foreach (IGrouping<string, Node> alike in nodes.Where(node => node.Operation is not (Elementwise or Gather or Scatter or Sum))
            .GroupBy(node => node.Operation.GetType().Name).Where(alike => alike.Count() >= Repetition.FewestRepeats))
        {
            reasons.Add(
                Invariant($"{alike.Count():N0} calls of {alike.Key}{Naming(alike)} run one by one: it has no form for many at once."));
        }

        List<Node> scalars = nodes.FindAll(node => node is { Length: 1, Operation: Elementwise });
        if (reasons.Count == 0 && scalars.Count > 0)
        {
            reasons.Add(Invariant($"{scalars.Count:N0} operations{Naming(scalars)}: too few are alike to gain from a loop."));
        }

        return reasons.ConvertAll(reason => $"Stayed scalar: {reason}");
    }

    /// <summary>The first few unknowns that some nodes depend on, as words to follow a noun.</summary>
    public static string Naming(IEnumerable<Node> nodes)
    {
        string[] names = [.. Traversal.Order(nodes).Select(node => (node.Operation as Input)?.Origin?.Name).OfType<string>().Distinct()];
        string more = names.Length > 4 ? Invariant($" and {names.Length - 4:N0} more") : "";
        return names.Length == 0 ? "" : $" on {string.Join(", ", names.Take(4))}{more}";
    }

    private static Node? Regroup(IReadOnlyList<Node> roots, bool findsScans, List<string> reasons) =>
        new Repetition(roots) is { HasLoops: true } repetition ? Regroup(roots, repetition, findsScans, reasons) : null;

    private static Node? Regroup(IReadOnlyList<Node> roots, Repetition repetition, bool findsScans, List<string> reasons)
    {
        Trace trace = TraceReader.Read(roots, new ShortArrays(repetition));
        if (findsScans)
        {
            RunningTotals.Find(trace);
        }

        Accumulations.Flatten(trace);
        var chains = new ChainFinder(trace);
        if (findsScans)
        {
            chains.Run();
        }

        var packs = new Packs(trace);
        var builder = new ArrayBuilder(trace, packs);
        Node result = builder.Build();
        reasons.AddRange(chains.Refusals.Select(refusal =>
            Invariant($"a chain of {refusal.Length:N0} operations{Naming([builder.NodeOf(refusal.Top)])} is no scan: {refusal.Reason}."))
            .Distinct());
        return packs.All.Count == 0 && !builder.HasMadeArrays ? null : result;
    }
}
