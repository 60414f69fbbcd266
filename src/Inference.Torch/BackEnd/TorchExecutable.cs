using Inference.Compiler;
using Inference.Graph;
using Inference.Torch.Calls;
using static TorchSharp.torch;

namespace Inference.Torch.BackEnd;

/// <summary>A node that Torch computes, with the slots that hold its arguments and its result.</summary>
internal sealed record Step(Node Node, Kernel Kernel, int[] Arguments, int Slot);

/// <summary>A scalar graph as a list of Torch operators. Its evaluators give the gradient, from autograd, and then the value.</summary>
/// <remarks>Torch computes all that depends on a continuous input. The engine computes the rest, and hands it over as tensors.</remarks>
internal sealed class TorchExecutable : Executable
{
    public const int PositionSlot = 0;

    // A call into Torch and its reverse take about as long as this many arithmetic operations.
    private const double OperationsPerCall = 10_000;

    public TorchExecutable(Subgraph graph, Device device)
    {
        using var scope = NewDisposeScope();
        var constants = new Constants(device);
        var kernels = new ArrayKernels(constants);
        List<Node> order = Traversal.Order([new Expansion().Run(graph.Output)], node => !IsMoving(node));
        Dictionary<Node, int> slots = order.Index().ToDictionary(each => each.Item, each => each.Index + 1);
        Steps = [.. order.Where(IsMoving).Select(node => new Step(
            node,
            kernels.For(node) ?? throw Refusal(node),
            node.Operation is Input ? [PositionSlot] : Array.ConvertAll(node.Arguments, argument => slots[argument]),
            slots[node]))];

        Data = new Tensor[order.Count + 1];
        foreach (Node node in order.Where(node => node.Dependence == Dependence.None))
        {
            Data[slots[node]] = constants.Of(node.Values ?? Interpreter.Evaluate(node));
        }

        Node[] held = [.. order.Where(node => node.Dependence == Dependence.Discrete)];
        Held = Array.ConvertAll(held, node => (slots[node], node.Length));
        HeldValues = held.Length == 0 ? null : Pipeline.Compile(graph.With(Nodes.Concat(held)), new CompileOptions());
        (Graph, Device, Zero) = (graph, device, constants.Of(0));
    }

    public Subgraph Graph { get; }

    public Device Device { get; }

    public Tensor Zero { get; }

    public Step[] Steps { get; }

    /// <summary>A slot for the position and for each node, the result's last. Those that hold data are filled.</summary>
    public Tensor[] Data { get; }

    /// <summary>The slots that depend on discrete inputs alone.</summary>
    public (int Slot, int Length)[] Held { get; }

    /// <summary>Gives the values of <see cref="Held"/>, end to end.</summary>
    public Executable? HeldValues { get; }

    public override double Operations => Steps.Sum(step => OperationsPerCall + step.Node.Arguments.Sum(argument => 3.0 * argument.Length));

    public override Evaluator CreateEvaluator(int threads = 1) => new TorchEvaluator(this);

    public override string Describe() => FormattableString.Invariant($"On Torch ({Device}), one node at a time: {Steps.Length} nodes.");

    private static bool IsMoving(Node node) => node.Dependence.HasFlag(Dependence.Continuous);

    private static ModelException Refusal(Node node)
    {
        string what = node.Operation switch
        {
            OdeSolve => nameof(Fn.SolveOde),
            TorchCall call => $"the module {call.Function.Name}",
            { Name: var name } when name.EndsWith("Tail", StringComparison.Ordinal) => $"{name}, the CDF of a distribution",
            { Name: var name } => name,
        };
        var unknowns = Traversal.Order([node]).Select(each => (each.Operation as Input)?.Origin?.Name).OfType<string>().Distinct();
        return new($"The Torch back end cannot run {what}, which here depends on {string.Join(", ", unknowns.Take(10))}. "
            + "Compile this model with Compile(), which runs everything, Torch functions and modules too.");
    }
}
