using Inference.Compiler;
using Inference.Graph;

namespace Inference.Planning;

/// <summary>
/// Recognises a change point: a scalar unknown k such that each element of a term has one form up to some value of k and another
/// from there on. The term's total at all values of k is then two running sums, at the cost of two evaluations.
/// </summary>
internal static class RunningSums
{
    private const int Shortest = 8;
    private const double MostWork = 1e9, MostInterpretedWork = 1e6;

    /// <summary>The term's total at each of the values from <paramref name="least"/> on; null if it does not have the form.</summary>
    public static Node? TryTabulate(Node term, Node input, double least, int count, CompileOptions options)
    {
        if (input.Length != 1 || Math.Min(count, term.Length) <= Shortest || Gates(term, input) is not { } gates
            || Switches(gates, term.Length, input, least, count, options) is not { } switches)
        {
            return null;
        }

        // Elements that never switch land in a spare last place.
        Node before = Running(least, reverse: true), after = Running(least + count - 1, reverse: false);
        return Nodes.Slice(before, 1, count) + Nodes.Slice(after, 0, count);

        Node Running(double value, bool reverse)
        {
            Node form = Traversal.Substitute([term], node => node == input ? Nodes.Constant([value], input.Shape) : null)[0];
            return new Node(new CumulativeSum(reverse), Shape.Vector(count + 1), Nodes.Scatter(form, switches, Shape.Vector(count + 1)));
        }
    }

    /// <summary>
    /// The nodes, made of k and data alone, through which k reaches the term; null unless it goes on element by element from there.
    /// </summary>
    private static Node[]? Gates(Node term, Node input)
    {
        HashSet<Node> dependents = Traversal.Dependents([term], [input]), pure = [input];
        List<Node> gates = [];
        foreach (Node node in Traversal.Order([term], node => !dependents.Contains(node)).Where(node =>
            dependents.Contains(node) && node != input))
        {
            if (Array.TrueForAll(node.Arguments, argument => pure.Contains(argument) || argument.Dependence == Dependence.None))
            {
                pure.Add(node);
            }
            else if (node.Operation is Elementwise || (node.Operation is Lookup && !dependents.Contains(node[0])))
            {
                gates.AddRange(node.Arguments.Where(pure.Contains));
            }
            else
            {
                return null;
            }
        }

        return pure.Contains(term) ? [term] : [.. gates.Distinct()];
    }

    /// <summary>For each element, the one place among the values of k at which its gates change; null if some change at two.</summary>
    private static Indices? Switches(Node[] gates, int length, Node input, double least, int count, CompileOptions options)
    {
        double work = (double)count * length * gates.Length;
        if (work > MostWork)
        {
            return null;
        }

        Node all = Nodes.Concat([.. gates.Select(gate => Nodes.Broadcast(gate, Shape.Vector(length)))]);
        Node trial = Nodes.Input(Dependence.Continuous, 0, input.Shape);
        var graph = new Subgraph(Traversal.Substitute([all], node => node == input ? trial : null)[0], 1);
        options = work < MostInterpretedWork ? options with { Interpret = true } : options;
        Evaluator evaluator = Pipeline.Compile(graph, options).CreateEvaluator();
        evaluator.Refresh();
        int[] switches = [.. Enumerable.Repeat(count, length)];
        double[] previous = new double[all.Length];
        for (int k = 0; k < count; k++)
        {
            evaluator.Continuous[0] = least + k;
            evaluator.Run();
            ReadOnlySpan<double> current = evaluator.Output;
            for (int i = 0; k > 0 && i < current.Length; i++)
            {
                if (!current[i].Equals(previous[i]))
                {
                    if (switches[i % length] < k)
                    {
                        return null;
                    }

                    switches[i % length] = k;
                }
            }

            current.CopyTo(previous);
        }

        return Indices.Of(switches);
    }
}
