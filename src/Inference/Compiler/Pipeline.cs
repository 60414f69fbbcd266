using Inference.Compiler.Emit;
using Inference.Compiler.Passes;
using Inference.Graph;

namespace Inference.Compiler;

/// <summary>The order of the passes, from a graph to something that runs.</summary>
internal static class Pipeline
{
    /// <summary>The rewrites that keep extreme values from rounding away. Every back end gets these, the interpreter too.</summary>
    public static Node MakeExact(Node root) => MakeEachExact([root])[0];

    /// <summary>The same for several graphs, which keep the nodes that they share.</summary>
    public static Node[] MakeEachExact(Node[] roots) => Array.ConvertAll(roots, new CarryLogs().Run);

    /// <summary>Compiles a graph for its values alone.</summary>
    public static Executable Compile(Subgraph graph, CompileOptions options) => Finish(graph, Prepare(graph.Output, options), options);

    /// <summary>Compiles a scalar with its gradient. The output is the gradient by the continuous inputs, then the value.</summary>
    public static Executable CompileGradient(Subgraph graph, CompileOptions options)
    {
        var value = new Lazy<Node>(() => Prepare(graph.Output, options));
        Executable plain = options.GradientBackEnd?.Invoke(graph.With(MakeExact(graph.Output))) ?? Differentiate(Zeros.Plain);
        return new FiniteGradient(plain, () => Differentiate(Zeros.Strong), mayReplace: options.GradientBackEnd is null);

        Executable Differentiate(Zeros zeros) =>
            Finish(graph, Nodes.Concat([ReverseMode.Gradient(value.Value, graph.ContinuousLength, zeros), value.Value]), options);
    }

    // These passes change how much work there is, so they come before differentiation and the gradient gains too.
    private static Node Prepare(Node root, CompileOptions options)
    {
        root = MakeExact(root);
        if (!options.Emits)
        {
            return root;
        }

        root = new DropRoots().Run(root);
        root = new SplitSums().Run(root);
        root = new SufficientStatistics().Run(root);
        root = new ExpandProducts().Run(root);
        root = new MergeRows().Run(root);
        return new UnrollShortVectors().Run(root);
    }

    private static Executable Finish(Subgraph graph, Node output, CompileOptions options) => options.Emits
        ? new EmittedExecutable(graph.With(new CheapenLoops().Run(output)), options.Lanes, subgraph => Compile(subgraph, options))
        : new InterpretedExecutable(graph.With(output));
}
