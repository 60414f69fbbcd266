using Inference.Compiler;
using Inference.Graph;

namespace Inference.Tests.Compiler;

/// <summary>A graph and its gradient in the interpreter, with no pass unless one is given.</summary>
internal sealed class Oracle(Node logDensity, int dimension, Func<Node, Node>? afterwards = null) : ILogDensity
{
    private readonly Node _both =
        (afterwards ?? (node => node))(Nodes.Concat([ReverseMode.Gradient(logDensity, dimension, Zeros.Strong), logDensity]));

    public Oracle(Model model)
        : this(new ModelDefinition(model).LogDensity, model.ContinuousLength)
    {
    }

    public int Dimension => dimension;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double[] output = Interpreter.Evaluate(_both, position);
        output.AsSpan(..^1).CopyTo(gradient);
        return output[^1];
    }
}
