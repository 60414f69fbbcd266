using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Inference.Compiler;
using Inference.Graph;
using Inference.Torch.Native;
using static TorchSharp.torch;

namespace Inference.Torch.Calls;

/// <summary>Runs a user's Torch code. Each leaf is the tensor by which to differentiate in place of that argument.</summary>
internal delegate (Tensor Result, Tensor[] Leaves) TorchBody(Tensor[] arguments);

/// <summary>
/// A user's Torch code, as the graph knows it: by one trial call, which finds the result's shape and the common mistakes.
/// </summary>
internal sealed class TorchFunction
{
    private const int MostTrials = 20;

    private readonly Func<TorchBody> _createBody;
    private long[]? _resultSizes;

    private TorchFunction(string name, Device device, long[][] sizes, Func<TorchBody> createBody) =>
        (Name, Device, Sizes, _createBody) = (name, device, sizes, createBody);

    public string Name { get; }

    public Device Device { get; }

    /// <summary>The shape in which the code gets each argument.</summary>
    public long[][] Sizes { get; }

    /// <summary>Whether autograd reaches the arguments themselves, so that the call can be part of a larger graph of Torch's.</summary>
    public bool IsTraceable { get; private init; }

    /// <summary>The code cannot be inspected, so a checkpoint knows it by the result of the trial.</summary>
    public string Mark { get; private set; } = "";

    public string NumericalFailure => $"the linear algebra in the Torch function {Name} failed";

    /// <summary>A function that all threads may share.</summary>
    public static Expr Apply(string name, Device device, Expr[] arguments, long[][] sizes, Func<Tensor[], Tensor> function) =>
        new TorchFunction(name, device, sizes, () => x => (function(x), x)) { IsTraceable = true }.Of(arguments);

    /// <summary>Code with a state, of which each user gets a copy.</summary>
    public static Expr Apply(string name, Device device, Expr[] arguments, long[][] sizes, Func<TorchBody> createBody) =>
        new TorchFunction(name, device, sizes, createBody).Of(arguments);

    /// <summary>The code, for one thread.</summary>
    public TorchBody CreateBody() => _createBody();

    public Tensor Argument(int k, ReadOnlySpan<double> values, bool isWanted) =>
        Tensors.From(values, Device).reshape(Sizes[k]).requires_grad_(isWanted);

    public Tensor Checked(Tensor? result)
    {
        string? fault = result switch
        {
            null or { IsInvalid: true } => "no tensor. Return one that has not been disposed of",
            { dtype: not ScalarType.Float64 } => $"a tensor of {result.dtype}. Sampling needs double precision: make every tensor Float64",
            _ when result.dim() > 2 => $"a tensor of shape {Text(result.shape)}. Reshape it to a scalar, a vector or a matrix",
            _ when (_resultSizes ??= result.shape).SequenceEqual(result.shape) => null,
            _ => $"a tensor of shape {Text(result.shape)}, after one of {Text(_resultSizes)}. Its shape must not depend on the values",
        };
        return fault is null ? result! : throw new ModelException($"The Torch function {Name} returned {fault}.");

        static string Text(long[] sizes) => $"({string.Join(", ", sizes)})";
    }

    // The arguments at a fixed, arbitrary position, where each keeps to its constraint.
    private static double[][] TrialValues(Node[] arguments, int trial)
    {
        var random = new RandomStream(trial, purpose: "torch trial");
        Node[] known = Traversal.Substitute(arguments, node => node.Operation is not Input input ? null : Nodes.Constant(
            [.. Enumerable.Range(0, node.Length).Select(_ => input.Kind == Dependence.Discrete
                ? Math.Ceiling(Math.Min(Math.Max(1, node.Range.Lower), node.Range.Upper))
                : random.NextDouble() - 0.5)],
            node.Shape));
        return Array.ConvertAll(known, node => Interpreter.Evaluate(node));
    }

    private Expr Of(Expr[] arguments)
    {
        Node[] nodes = Array.ConvertAll(arguments, argument => argument.Node);
        if (Array.Exists(nodes, node => node.Dependence.HasFlag(Dependence.Placeholder)))
        {
            throw new ModelException($"The Torch function {Name} cannot be called inside a scan or an ODE. Write the whole loop in Torch.");
        }

        bool[] moving = Array.ConvertAll(nodes, node => node.Dependence.HasFlag(Dependence.Continuous));
        TorchBody body = CreateBody();
        for (int trial = 1; ; trial++)
        {
            try
            {
                return new Expr(TorchCall.Of(this, nodes, moving, Try(body, TrialValues(nodes, trial), moving)));
            }
            catch (ExternalException error)
            {
                if (!Tensors.IsNumerical(error) || trial == MostTrials)
                {
                    throw new ModelException($"The Torch function {Name} failed when it was tried: {error.Message.Split('\n')[0]}", error);
                }
            }
        }
    }

    private Shape Try(TorchBody body, double[][] values, bool[] moving)
    {
        (double[] first, double[] second) = (Call(), Call());
        if (first.Zip(second).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-9 * (1 + Math.Abs(pair.First))))
        {
            throw new ModelException(
                $"The Torch function {Name} gave two results for the same arguments. Take out what is random, "
                + "such as dropout or minibatches.");
        }

        string digits = string.Join(' ', first.Select(value => value.ToString("G10", CultureInfo.InvariantCulture)));
        Mark = Convert.ToHexStringLower(SHA256.HashData(Encoding.ASCII.GetBytes(digits)), 0, 4);
        return _resultSizes switch
        {
            [var rows, var columns] => Shape.Matrix((int)rows, (int)columns),
            [var length] => Shape.Vector((int)length),
            _ => Shape.Scalar,
        };

        double[] Call()
        {
            using var scope = NewDisposeScope();
            using var recording = enable_grad();
            Tensor result = Checked(body([.. values.Select((each, k) => Argument(k, each, moving[k]))]).Result);
            if (moving.Contains(true) && !result.requires_grad)
            {
                throw new ModelException($"The result of the Torch function {Name} has no gradient. Compute it from the arguments with "
                    + "Torch's operators, without item(), detach() or no_grad().");
            }

            double[] elements = new double[result.numel()];
            Tensors.Read(result, elements);
            return elements;
        }
    }
}
