using Inference.Graph;

namespace Inference.Compiler;

/// <summary>
/// Runs a graph one node at a time, with an array for each. It is the oracle of the tests, explains failures, and stands in where
/// code cannot be emitted.
/// </summary>
internal sealed class Interpreter : Evaluator
{
    private readonly double[] _continuous, _discrete, _output;
    private readonly Dictionary<Node, double[]> _values = [];
    private readonly List<Action> _discreteStage = [], _continuousStage = [];

    public Interpreter(Subgraph graph)
    {
        _continuous = GC.AllocateArray<double>(graph.ContinuousLength, pinned: true);
        _discrete = GC.AllocateArray<double>(graph.DiscreteLength, pinned: true);
        _output = GC.AllocateArray<double>(graph.Output.Length, pinned: true);
        foreach (Node node in Traversal.Order([graph.Output]))
        {
            _values[node] = node == graph.Output ? _output : node.Values ?? new double[node.Length];
            if (node.Length == 0 || _values[node] == node.Values)
            {
                continue;
            }

            Action step = node.Operation.Bind(new KernelContext(
                Array.ConvertAll(node.Arguments, argument => new Cells(_values[argument])), new Cells(_values[node]), this));
            if (node.Dependence == Dependence.None)
            {
                step();
            }
            else
            {
                (node.Dependence == Dependence.Discrete ? _discreteStage : _continuousStage).Add(step);
            }
        }
    }

    public override Span<double> Continuous => _continuous;

    public override Span<double> Discrete => _discrete;

    public override ReadOnlySpan<double> Output => _output;

    /// <summary>A node's values, in a new array.</summary>
    public static double[] Evaluate(Node node, ReadOnlySpan<double> continuous = default, ReadOnlySpan<double> discrete = default) =>
        [.. At(node, continuous, discrete).Output];

    /// <summary>An interpreter that has run once, and can tell the value of every node under the root.</summary>
    public static Interpreter At(Node root, ReadOnlySpan<double> continuous, ReadOnlySpan<double> discrete)
    {
        var interpreter = new Interpreter(new Subgraph(root, continuous.Length, discrete.Length));
        continuous.CopyTo(interpreter.Continuous);
        discrete.CopyTo(interpreter.Discrete);
        interpreter.Refresh();
        interpreter.Run();
        return interpreter;
    }

    public double[] ValuesOf(Node node) => _values[node];

    public override void Refresh() => _discreteStage.ForEach(step => step());

    public override void Run() => _continuousStage.ForEach(step => step());

    public override Evaluator Load(Subgraph subgraph) => new Interpreter(subgraph);
}
