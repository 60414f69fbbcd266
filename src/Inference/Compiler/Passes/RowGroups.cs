using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference.Compiler.Passes;

/// <summary>The rows of a sum, grouped so that some element-wise expressions have one value in each group.</summary>
internal sealed class RowGroups
{
    private RowGroups(int[] groupOf, int[] examples) => (GroupOf, Examples) = (groupOf, Indices.Of(examples));

    /// <summary>Each row's group.</summary>
    public int[] GroupOf { get; }

    /// <summary>A row from each group.</summary>
    public Indices Examples { get; }

    public int Count => Examples.Count;

    /// <summary>
    /// Groups rows that read the same data and gather from the same places. Null if that makes more than <paramref name="most"/> groups.
    /// </summary>
    public static RowGroups? Find(IEnumerable<Node> expressions, int rows, int most)
    {
        List<Node> leaves = Traversal.Order(expressions, IsLeaf).FindAll(node => node.Length > 1 && IsLeaf(node));
        if (!leaves.TrueForAll(leaf => leaf.Operation is Constant or Gather { Positions.IsRun: false }))
        {
            return null;
        }

        (int[] groupOf, int count) = (new int[rows], 1);
        foreach (Node leaf in leaves)
        {
            count = Refine(
                groupOf, leaf.Values ?? Array.ConvertAll(((Gather)leaf.Operation).Positions.AsArray(), position => (double)position), most);
            if (count > most)
            {
                return null;
            }
        }

        int[] examples = new int[count];
        for (int row = rows - 1; row >= 0; row--)
        {
            examples[groupOf[row]] = row;
        }

        // In the order of their source, gathered group effects become a plain stretch of memory.
        if (leaves.Find(leaf => leaf.Operation is Gather)?.Operation is Gather first)
        {
            Array.Sort(Array.ConvertAll(examples, row => ((long)first.Positions[row] << 32) | (uint)row), examples);
            int[] renumbered = new int[count];
            for (int group = 0; group < count; group++)
            {
                renumbered[groupOf[examples[group]]] = group;
            }

            groupOf = Array.ConvertAll(groupOf, group => renumbered[group]);
        }

        return new RowGroups(groupOf, examples);
    }

    /// <summary>One of the grouped expressions, with an element a group.</summary>
    public Node Restrict(Node expression) => Traversal.Substitute([expression], node => node switch
    {
        { Length: 1 } => node,
        _ when node.Is(Functions.Broadcast) => node[0],
        _ => IsLeaf(node) ? Nodes.Gather(node, Examples) : null,
    })[0];

    /// <summary>The sum of a column in each group. Null stands for a column of ones.</summary>
    public double[] Totals(double[]? column)
    {
        // Neumaier's compensation, since a group may have millions of rows.
        double[] sums = new double[Count], errors = new double[Count];
        for (int row = 0; row < GroupOf.Length; row++)
        {
            int group = GroupOf[row];
            double value = column?[row] ?? 1, before = sums[group], after = sums[group] = before + value;
            errors[group] += Math.Abs(before) >= Math.Abs(value) ? before - after + value : value - after + before;
        }

        return [.. sums.Zip(errors, (sum, error) => double.IsFinite(sum) ? sum + error : sum)];
    }

    private static bool IsLeaf(Node node) => node.Length == 1 || node.Operation is not Elementwise;

    /// <summary>Splits the groups by a column's values, and returns how many there are then. It stops once past the most.</summary>
    private static int Refine(int[] groupOf, double[] column, int most)
    {
        var groups = new Dictionary<(int Group, long Bits), int>();
        for (int row = 0; row < groupOf.Length && groups.Count <= most; row++)
        {
            ref int group = ref CollectionsMarshal.GetValueRefOrAddDefault(
                groups, (groupOf[row], BitConverter.DoubleToInt64Bits(column[row])), out bool isKnown);
            groupOf[row] = group = isKnown ? group : groups.Count - 1;
        }

        return groups.Count;
    }
}
