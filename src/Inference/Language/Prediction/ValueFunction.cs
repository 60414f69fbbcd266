using Inference.Compiler;
using Inference.Graph;

namespace Inference;

/// <summary>
/// An expression compiled to be evaluated from the values of unknowns, as a draw holds them, and not from their free numbers.
/// </summary>
internal sealed class ValueFunction
{
    /// <summary>Emitting code pays for itself from about this many operations in all.</summary>
    private const double EmitFrom = 2e7;

    private readonly List<(string Name, int Offset, int Length)> _reads = [];
    private readonly Evaluator _evaluator;

    /// <param name="subject">What is computed, for a message.</param>
    /// <param name="output">The expression.</param>
    /// <param name="known">The names of the nodes whose values will be given.</param>
    /// <param name="runs">How often it will run.</param>
    public ValueFunction(string subject, Node output, IReadOnlyDictionary<Node, string> known, int runs)
    {
        int length = 0;
        Node graph = Traversal.Substitute([output], node =>
        {
            if (known.TryGetValue(node, out string? name))
            {
                _reads.Add((name, length, node.Length));
                return Nodes.Input(Dependence.Continuous, (length += node.Length) - node.Length, node.Shape);
            }

            return node.Operation is not Input input ? null : throw new ModelException(
                $"{subject} depends on {input.Name}, of which there are no draws. Keep its draws, and declare it in the same model before sampling.");
        })[0];
        double work = runs * Traversal.Order([graph], node => node.Dependence == Dependence.None).Sum(node => (double)node.Length);
        _evaluator = Pipeline.Compile(new Subgraph(graph, length), new CompileOptions { Interpret = work < EmitFrom }).CreateEvaluator();
        _evaluator.Refresh();
    }

    /// <summary>The expression's values, which last until the next call.</summary>
    public ReadOnlySpan<double> Evaluate(Func<string, double[]> valuesOf)
    {
        foreach ((string name, int offset, int length) in _reads)
        {
            valuesOf(name).CopyTo(_evaluator.Continuous.Slice(offset, length));
        }

        _evaluator.Run();
        return _evaluator.Output;
    }
}
