using Inference.Compiler.Emit;
using Inference.Compiler.Loops;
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
    public static Executable Compile(Subgraph graph, CompileOptions options) =>
        Finish(graph, Prepare(Regrouped(graph.Output, options), options), options);

    /// <summary>Compiles a scalar with its gradient. The output is the gradient by the continuous inputs, then the value.</summary>
    public static Executable CompileGradient(Subgraph graph, CompileOptions options)
    {
        Node root = Regrouped(graph.Output, options);
        var value = new Lazy<Node>(() => Prepare(root, options));
        Executable plain = options.GradientBackEnd?.Invoke(graph.With(MakeExact(root))) ?? Differentiate(Zeros.Plain);
        return new FiniteGradient(plain, () => Differentiate(Zeros.Strong), mayReplace: options.GradientBackEnd is null);

        Executable Differentiate(Zeros zeros) =>
            Finish(graph, Nodes.Concat([ReverseMode.Gradient(value.Value, graph.ContinuousLength, zeros), value.Value]), options);
    }

    // The interpreter, where it is asked for, is the check on this step too.
    private static Node Regrouped(Node root, CompileOptions options) => options.Interpret ? root : Regrouping.Run(root);

    // These passes change how much work there is, so they come before differentiation and the gradient gains too.
    private static Node Prepare(Node root, CompileOptions options)
    {
        root = MakeExact(root);
        if (!options.Emits)
        {
            return root;
        }

        root = JoinRejections.Run(root);
        root = new DropRoots().Run(ForwardPasses.Find(EnterScans.Run(root, SimplifyEach)));
        root = new PowersByLogs().Run(new NarrowGathers().Run(new SplitColumns().Run(root)));
        root = new SplitSums().Run(root);
        root = new SufficientStatistics().Run(root);
        root = new ExpandProducts().Run(root);
        root = new MergeRows().Run(root);
        return new UnrollShortVectors().Run(root);
    }

    private static Node[] SimplifyEach(Node[] roots) => Array.ConvertAll(roots, new Simplify().Run);

    // The body of a scan or an ODE was made scalar on purpose, so it is not regrouped.
    private static Executable CompileBody(Subgraph body, CompileOptions options) => Finish(body, Prepare(body.Output, options), options);

    private static Executable Finish(Subgraph graph, Node output, CompileOptions options) => options.Emits
        ? new EmittedExecutable(
            graph.With(new CheapenLoops().Run(EnterScans.Run(output, SimplifyEach))), options.Lanes, body => CompileBody(body, options))
        : new InterpretedExecutable(graph.With(output));
}
