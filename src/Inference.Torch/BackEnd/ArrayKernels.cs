using System.Runtime.InteropServices;
using Inference.Graph;
using Inference.Torch.Calls;
using Inference.Torch.Native;
using static TorchSharp.torch;

namespace Inference.Torch.BackEnd;

/// <summary>Computes a node from its arguments. Every tensor is a vector: a scalar has one element, and a matrix lies row by row.</summary>
/// <param name="x">The arguments.</param>
/// <param name="host">Is told why, if the result is NaN because the arguments are not allowed.</param>
internal delegate Tensor Kernel(Tensor[] x, Evaluator host);

/// <summary>The operations on whole arrays in Torch's operators.</summary>
internal sealed class ArrayKernels(Constants constants)
{
    // Stands for the log of 0 in a hidden Markov model, where autograd would turn minus infinity into NaN.
    private const double Impossible = -1e100;

    private readonly Tensor _zero = constants.Of(0), _one = constants.Of(1), _nan = constants.Of(double.NaN);

    /// <summary>Null for an operation that Torch cannot run.</summary>
    public Kernel? For(Node node)
    {
        int length = node.Length;
        return node.Operation switch
        {
            Elementwise => ElementKernels.For(node, constants) is { } function ? (x, _) => function(x) : null,
            Input input => (x, _) => x[0].narrow(0, input.Offset, length),
            Gather { Positions: { IsRun: true } run } => (x, _) => x[0].narrow(0, run.Start, length),
            Gather gather when constants.Of([gather.Positions]) is var positions => (x, _) => x[0].index_select(0, positions),
            Scatter scatter when scatter.Concatenates(node) => (x, _) => cat(x),
            Scatter scatter when constants.Of(scatter.Targets) is var targets =>
                (x, _) => _zero.expand(length).scatter_add(0, targets, cat(x)),
            Lookup => Pick(node[0].Length),
            Tally => AddAt(length),
            Sum => (x, _) => x[0].sum(0, keepdim: true),
            Maximum => (x, _) => x[0].amax(new long[] { 0 }, keepdim: true),
            CumulativeSum { Reverse: false } => (x, _) => x[0].cumsum(0),
            CumulativeSum => (x, _) => x[0].flip(0).cumsum(0).flip(0),
            MatrixProduct product => (x, _) => Multiply(product, x),
            TriangularSolve solve => (x, _) => Solve(solve, x),
            Cholesky cholesky => Factor(cholesky.Size),
            HiddenMarkov chain => Forward(chain, length),
            TorchCall { Function.IsTraceable: true } call => Call(call.Function, length),
            _ => null,
        };
    }

    private static Tensor Multiply(MatrixProduct product, Tensor[] x)
    {
        Tensor a = product.Transposed ? x[0].reshape(product.Inner, product.Rows).t() : x[0].reshape(product.Rows, product.Inner);
        return product.Columns == 1 ? a.mv(x[1]) : a.mm(x[1].reshape(product.Inner, product.Columns)).reshape(-1);
    }

    private static Tensor Solve(TriangularSolve solve, Tensor[] x)
    {
        Tensor lower = x[0].reshape(solve.Size, solve.Size).tril(), right = x[1].reshape(solve.Size, solve.Columns);
        return linalg.solve_triangular(solve.Transposed ? lower.t() : lower, right, upper: solve.Transposed).reshape(-1);
    }

    private static bool IsAny(Tensor conditions) => conditions.any().cpu().item<bool>();

    private Tensor Fail(Evaluator host, string cause, int length)
    {
        host.Failure ??= cause;
        return _nan.expand(length);
    }

    /// <summary>Which elements of an index name one of so many places, and the index with the others set to 0.</summary>
    private (Tensor IsNamed, Tensor Places) Places(Tensor index, Tensor count)
    {
        Tensor isNamed = index.ge(_zero).logical_and(index.lt(count)).logical_and(index.eq(index.floor()));
        return (isNamed, where(isNamed, index.detach(), _zero).to_type(ScalarType.Int64));
    }

    private Kernel Pick(int tableLength)
    {
        Tensor count = constants.Of(tableLength);
        return (x, _) =>
        {
            (Tensor isNamed, Tensor places) = Places(x[1], count);
            return where(isNamed, tableLength == 0 ? _nan : x[0].index_select(0, places), _nan);
        };
    }

    private Kernel AddAt(int length)
    {
        Tensor count = constants.Of(length);
        return (x, _) =>
        {
            (Tensor isNamed, Tensor places) = Places(x[1], count);
            return _zero.expand(length).scatter_add(0, places, where(isNamed, x[0], _zero));
        };
    }

    private Kernel Factor(int size)
    {
        Tensor tolerance = constants.Of(1e-16);
        return (x, host) =>
        {
            Tensor a = x[0].reshape(size, size), plain = a.detach(), diagonal = plain.diagonal().abs();
            if (IsAny(plain.sub(plain.t()).square().gt(diagonal.outer(diagonal) * tolerance)))
            {
                return Fail(host, "a matrix that must be symmetric was not", size * size);
            }

            // The operation reads the lower triangle alone, so that is where the whole slope belongs.
            (Tensor factor, Tensor failedAt) = linalg.cholesky_ex(a.tril() + a.tril(-1).t());
            return IsAny(failedAt.ne(_zero)) ? Fail(host, "a matrix was not positive definite", size * size) : factor.reshape(-1);
        };
    }

    // The forward pass in logs. Only the first element of the result is ever read: the rest is the engine's room for derivatives.
    private Kernel Forward(HiddenMarkov chain, int length)
    {
        Tensor floor = constants.Of(Impossible), never = constants.Of(double.NegativeInfinity), tolerance = constants.Of(1e-4);
        return (x, host) =>
        {
            Tensor chances = cat([x[1], x[2]]).reshape(-1, chain.States), isZero = chances.eq(_zero);
            if (IsAny(chances.lt(_zero)) || IsAny(chances.sum(1).sub(_one).abs().le(tolerance).logical_not()))
            {
                return Fail(host, "the transition or starting chances of a hidden Markov model were negative or did not sum to 1", length);
            }

            Tensor logs = where(isZero, floor, where(isZero, _one, chances).log()), arriving = logs.narrow(0, 0, chain.States).t();
            Tensor[] emissions = where(x[0].lt(floor), floor, x[0]).reshape(chain.States, chain.Steps).unbind(1);
            Tensor forward = logs.select(0, chain.States) + emissions[0];
            foreach (Tensor emission in emissions.AsSpan(1))
            {
                forward = (arriving + forward).logsumexp(1) + emission;
            }

            Tensor total = forward.logsumexp(0, keepdim: true);
            return where(total.le(floor), never, total).expand(length);
        };
    }

    // A call with a scalar result has room for derivatives too, which is never read here.
    private Kernel Call(TorchFunction function, int length)
    {
        TorchBody body = function.CreateBody();
        return (x, host) =>
        {
            try
            {
                Tensor result =
                    body([.. x.Select((argument, k) => argument.to(function.Device).reshape(function.Sizes[k]).clone())]).Result;
                return function.Checked(result).reshape(-1).to(_zero.device).expand(length);
            }
            catch (ExternalException error) when (Tensors.IsNumerical(error))
            {
                return Fail(host, function.NumericalFailure, length);
            }
        };
    }
}
