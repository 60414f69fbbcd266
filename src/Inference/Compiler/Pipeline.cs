using Inference.Compiler.Passes;
using Inference.Graph;

namespace Inference.Compiler;

/// <summary>The order of the passes, from a graph to something that runs.</summary>
internal static class Pipeline
{
    /// <summary>The rewrites that keep extreme values from rounding away. Every back end gets these, the interpreter too.</summary>
    public static Node MakeExact(Node root) => new CarryLogs().Run(root);

    /// <summary>Compiles a graph for its values alone.</summary>
    public static Executable Compile(Subgraph graph, CompileOptions options) =>
        new InterpretedExecutable(new Subgraph(MakeExact(graph.Output), graph.ContinuousLength, graph.DiscreteLength));

    /// <summary>Compiles a scalar with its gradient. The output is the gradient by the continuous inputs, then the value.</summary>
    public static Executable CompileGradient(Subgraph graph, CompileOptions options)
    {
        Node value = MakeExact(graph.Output);
        return new InterpretedExecutable(new Subgraph(Nodes.Concat([ReverseMode.Gradient(value, graph.ContinuousLength), value]), graph.ContinuousLength, graph.DiscreteLength));
    }
}
