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

    private readonly List<(string Name, bool IsDiscrete, int Offset)> _reads = [];
    private readonly Evaluator _evaluator;

    /// <param name="subject">What is computed, for a message.</param>
    /// <param name="output">The expression.</param>
    /// <param name="known">The names of the nodes whose values will be given.</param>
    /// <param name="runs">How often it will run.</param>
    public ValueFunction(string subject, Node output, IReadOnlyDictionary<Node, string> known, int runs)
    {
        int continuous = 0, discrete = 0;
        Node graph = Traversal.Substitute([output], node =>
        {
            if (known.TryGetValue(node, out string? name))
            {
                // Discrete values stay so, because the compiler then leaves their rounding alone.
                bool isDiscrete = node.Dependence == Dependence.Discrete;
                int offset = (isDiscrete ? discrete += node.Length : continuous += node.Length) - node.Length;
                _reads.Add((name, isDiscrete, offset));
                return Nodes.Input(isDiscrete ? Dependence.Discrete : Dependence.Continuous, offset, node.Shape);
            }

            return node.Operation is not Input input ? null : throw new ModelException(
                $"{subject} depends on {input.Name}, of which there are no draws. Keep its draws, "
                + "and declare it in the same model before sampling.");
        })[0];
        double work = runs * Traversal.Order([graph], node => node.Dependence == Dependence.None).Sum(node => (double)node.Length);
        var options = new CompileOptions { Interpret = work < EmitFrom };
        _evaluator = Pipeline.Compile(new Subgraph(graph, continuous, discrete), options).CreateEvaluator();
    }

    /// <summary>The expression's values, which last until the next call.</summary>
    public ReadOnlySpan<double> Evaluate(Func<string, double[]> valuesOf)
    {
        foreach ((string name, bool isDiscrete, int offset) in _reads)
        {
            valuesOf(name).CopyTo((isDiscrete ? _evaluator.Discrete : _evaluator.Continuous)[offset..]);
        }

        _evaluator.Refresh();
        _evaluator.Run();
        return _evaluator.Output;
    }
}
