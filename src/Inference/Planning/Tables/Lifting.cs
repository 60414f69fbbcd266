using Inference.Graph;

namespace Inference.Planning;

/// <summary>
/// Evaluates a graph at many values of one input in a single pass, by giving every node that reads it a row for each value.
/// </summary>
internal static class Lifting
{
    /// <summary>The root at each value, row after row.</summary>
    /// <param name="root">The graph.</param>
    /// <param name="input">The input.</param>
    /// <param name="values">The input's values, row after row.</param>
    /// <param name="rows">How many there are.</param>
    public static Node Lift(Node root, Node input, Node values, int rows)
    {
        HashSet<Node> dependents = Traversal.Dependents([root], [input]);
        Dictionary<Node, Node> lifted = new() { [input] = values };
        foreach (Node node in Traversal.Order([root], node => !dependents.Contains(node)).Where(node =>
            dependents.Contains(node) && node != input))
        {
            Shape shape = Shape.Vector(rows * node.Length);
            lifted[node] = node.Operation switch
            {
                Elementwise =>
                    new Node(node.Operation, shape, Array.ConvertAll(node.Arguments, argument => Operand(argument, node.Length))),
                Gather gather => Nodes.Gather(lifted[node[0]], InEachRow(gather.Positions, node[0].Length)),
                Lookup when !dependents.Contains(node[0]) => Nodes.Lookup(node[0], lifted[node[1]]),
                Sum when node[0].Length > 0 =>
                    Nodes.Scatter(lifted[node[0]], Indices.From(rows * node[0].Length, i => i / node[0].Length), shape),
                Scatter scatter => new Node(
                    new Scatter(Array.ConvertAll(scatter.Targets, targets => InEachRow(targets, node.Length))), shape,
                        Array.ConvertAll(node.Arguments, Rows)),
                _ => Nodes.Concat([.. Enumerable.Range(0, rows).Select(row =>
                    node.With(Array.ConvertAll(node.Arguments, argument => Row(argument, row))))]),
            };
        }

        return Rows(root);

        Node Rows(Node node) => lifted.GetValueOrDefault(node) ?? Tile(node, rows);

        Node Row(Node node, int row) =>
            lifted.TryGetValue(node, out Node? all) ? Nodes.Gather(all, Indices.Run(row * node.Length, node.Length), node.Shape) : node;

        Node Operand(Node node, int length) => node.Length == 1 && !dependents.Contains(node) ? node
            : node.Length == length ? Rows(node) : Nodes.Gather(lifted[node], Indices.From(rows * length, i => i / length));

        Indices InEachRow(Indices positions, int stride) =>
            Indices.From(rows * positions.Count, i => (i / positions.Count * stride) + positions[i % positions.Count]);
    }

    /// <summary>A node over and over, row after row.</summary>
    public static Node Tile(Node node, int rows) => Nodes.Gather(node, Indices.From(rows * node.Length, i => i % node.Length));

    public static bool NeedsCopies(Node node) => node.Operation is not (Elementwise or Gather or Lookup or Sum or Scatter or Input);
}
