using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>
/// Rewrites a graph from the leaves up until no rule applies. Equal nodes become one on the way, so rules can compare by reference,
/// and nodes that nothing uses any more are left behind. A rule keeps a node's length and values.
/// </summary>
internal abstract class Pass
{
    private readonly Dictionary<Node, Node> _finished = [];
    private readonly Dictionary<Node, Node> _shared = new(new SameStructure());

    public virtual Node Run(Node root) => Finish(root);

    /// <summary>A replacement for a node whose arguments are finished, or null to keep it. New nodes in it are rewritten in turn.</summary>
    protected abstract Node? Rewrite(Node node);

    protected Node Finish(Node root)
    {
        if (_finished.TryGetValue(root, out Node? known))
        {
            return known;
        }

        foreach (Node original in Traversal.Order([root], _finished.ContainsKey))
        {
            if (_finished.ContainsKey(original))
            {
                continue;
            }

            Node node = original.With(Traversal.Map(original.Arguments, _finished));
            if (!_shared.TryGetValue(node, out Node? result))
            {
                result = Rewrite(node) is { } replacement ? Finish(Fit(replacement, node)) : node;
                _shared[node] = result;
                _finished[result] = result;
            }

            _finished[original] = result;
        }

        return _finished[root];
    }

    // A rule may answer a vector with a scalar that stands for each element.
    private static Node Fit(Node replacement, Node node) =>
        replacement.Length == node.Length ? replacement : Nodes.Broadcast(replacement, node.Shape);

    private sealed class SameStructure : IEqualityComparer<Node>
    {
        public bool Equals(Node? a, Node? b) =>
            a!.Length == b!.Length && a.Arguments.AsSpan().SequenceEqual(b.Arguments) && a.Operation.Equals(b.Operation);

        public int GetHashCode(Node node)
        {
            int hash = node.Operation.GetHashCode() ^ node.Length;
            foreach (Node argument in node.Arguments)
            {
                hash = (hash * 31) + argument.GetHashCode();
            }

            return hash;
        }
    }
}
