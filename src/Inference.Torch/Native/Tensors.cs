using System.Runtime.InteropServices;
using Inference.Graph;
using TorchSharp;
using static TorchSharp.torch;

namespace Inference.Torch.Native;

/// <summary>Moves numbers between our memory and Torch's, and asks autograd for slopes. Callers hold a dispose scope.</summary>
internal static class Tensors
{
    /// <summary>The dispose scope for one evaluation, on whichever thread runs it.</summary>
    public static DisposeScope BeginEvaluation()
    {
        // A new thread takes up set_num_threads only when it is asked. Until then small operations wake every core, at 25 times the cost.
        get_num_threads();
        return NewDisposeScope();
    }

    /// <summary>A vector with a copy of the values.</summary>
    public static Tensor From(ReadOnlySpan<double> values, Device device)
    {
        Tensor tensor = empty(values.Length, ScalarType.Float64, CPU);
        if (!values.IsEmpty)
        {
            values.CopyTo(MemoryMarshal.Cast<byte, double>(tensor.bytes));
        }

        return device.type == DeviceType.CPU ? tensor : tensor.to(device);
    }

    /// <summary>Copies the elements out, row by row.</summary>
    public static void Read(Tensor tensor, Span<double> values)
    {
        if (!values.IsEmpty)
        {
            MemoryMarshal.Cast<byte, double>(tensor.detach().cpu().contiguous().bytes).CopyTo(values);
        }
    }

    public static long[] SizesOf(Shape shape) => Array.ConvertAll(shape.Sizes, size => (long)size);

    /// <summary>For each leaf, the derivative by it of the sum of seed · result; null where the result does not depend on it.</summary>
    /// <param name="result">What to differentiate.</param>
    /// <param name="leaves">Tensors that require a gradient.</param>
    /// <param name="seed">Of the result's shape. It may be left out for a result of one element, and is then 1.</param>
    public static Tensor?[] Slopes(Tensor result, Tensor[] leaves, Tensor? seed = null)
    {
        if (!result.requires_grad || leaves.Length == 0)
        {
            return new Tensor?[leaves.Length];
        }

        IList<Tensor> slopes = autograd.grad([result], leaves, seed is null ? null : [seed], allow_unused: true);
        return [.. slopes.Select(slope => slope.IsInvalid ? null : slope)];
    }

    /// <summary>Whether Torch refused the numbers, as in a matrix that is not positive definite, rather than the code.</summary>
    public static bool IsNumerical(ExternalException error) => error.Message.Split('\n')[0] is var line
        && (line.Contains("not positive-definite", StringComparison.Ordinal) || line.Contains("singular", StringComparison.Ordinal)
            || line.Contains("failed to converge", StringComparison.Ordinal));
}
