using System.Runtime.InteropServices;
using Inference.Graph;
using Inference.Torch.Native;
using static TorchSharp.torch;

namespace Inference.Torch.Calls;

/// <summary>What a call of a user's Torch code puts into its node.</summary>
internal enum CallOutput
{
    Value,

    /// <summary>A scalar and then its derivatives, so that one pass serves the density and its gradient.</summary>
    ValueAndSlopes,

    /// <summary>The adjoints of the arguments, from the adjoint of the result as a further argument.</summary>
    Adjoints,
}

/// <summary>A user's Torch code as an operation of the graph.</summary>
/// <param name="Function">The code.</param>
/// <param name="Output">What the node holds.</param>
/// <param name="Moving">The arguments that have derivatives. Theirs lie end to end.</param>
internal sealed record TorchCall(TorchFunction Function, CallOutput Output, bool[] Moving) : Operation
{
    public override string Name => $"Torch{Output}({Function.Name}, {Function.Mark})";

    public static Node Of(TorchFunction function, Node[] arguments, bool[] moving, Shape shape)
    {
        var call = new TorchCall(function, shape.Rank == 0 ? CallOutput.ValueAndSlopes : CallOutput.Value, moving);
        return shape.Rank > 0 ? new Node(call, shape, arguments)
            : Nodes.Element(new Node(call, Shape.Vector(1 + call.SlopesBefore(arguments.Length, arguments)), arguments), 0);
    }

    public override Action Bind(KernelContext context)
    {
        TorchBody body = Function.CreateBody();
        return () =>
        {
            using var scope = Tensors.BeginEvaluation();
            using var recording = Output == CallOutput.Value ? no_grad() : enable_grad();
            try
            {
                Run(body, context);
            }
            catch (ExternalException error) when (Tensors.IsNumerical(error))
            {
                context.Fail(Function.NumericalFailure);
            }
        };
    }

    public override Node?[] Adjoints(Pullback pullback)
    {
        Node[] arguments = pullback.Node.Arguments;
        if (Output == CallOutput.Adjoints)
        {
            return base.Adjoints(pullback);
        }

        var shape = Shape.Vector(SlopesBefore(arguments.Length, arguments));
        Node all = Output == CallOutput.Value
            ? new Node(this with { Output = CallOutput.Adjoints }, shape, [.. arguments, pullback.Adjoint])
            : Functions.MultiplyUnlessZero.Of(Nodes.Element(pullback.Adjoint, 0), Nodes.Slice(pullback.Node, 1, shape.Length));
        return pullback.Each(k => Moving[k] ? Nodes.Slice(all, SlopesBefore(k, arguments), arguments[k].Length) : null);
    }

    private int SlopesBefore(int argument, Node[] arguments) =>
        arguments.Take(argument).Where((_, k) => Moving[k]).Sum(node => node.Length);

    private void Run(TorchBody body, KernelContext context)
    {
        (Tensor result, Tensor[] leaves) = body([.. Moving.Select((isMoving, k) => Function.Argument(k, context[k], isMoving))]);
        Function.Checked(result);
        Span<double> rest = context.Result.Span;
        if (Output == CallOutput.Value)
        {
            Tensors.Read(result, rest);
            return;
        }

        rest.Clear();
        Tensor? seed = null;
        if (Output == CallOutput.Adjoints)
        {
            seed = Tensors.From(context[Moving.Length], result.device).reshape(result.shape);
        }
        else
        {
            Tensors.Read(result, rest);
            rest = rest[1..];
        }

        leaves = [.. leaves.Where((_, k) => Moving[k])];
        foreach ((Tensor leaf, Tensor? slope) in leaves.Zip(Tensors.Slopes(result, leaves, seed)))
        {
            if (slope is not null)
            {
                Tensors.Read(slope, rest[..(int)leaf.numel()]);
            }

            rest = rest[(int)leaf.numel()..];
        }
    }
}
