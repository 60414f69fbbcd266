using Inference.Graph;
using Inference.Torch.Native;
using static TorchSharp.torch;

namespace Inference.Torch.BackEnd;

/// <summary>Makes the tensors that last as long as a compiled model. No scope owns them, and all chains read them.</summary>
/// <remarks>Even single numbers are made here, once: a number passed to an operator would be a new native object at every call.</remarks>
internal sealed class Constants(Device device)
{
    private readonly Dictionary<long, Tensor> _numbers = [];

    public Tensor Of(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        return _numbers.TryGetValue(bits, out Tensor? known)
            ? known
            : _numbers[bits] = Tensors.From([value], device).DetachFromDisposeScope();
    }

    // The overload for arrays has no limit of 2 GB, as a span of bytes has.
    public Tensor Of(double[] values) => values is [var value] ? Of(value)
        : (values.Length == 0 ? Tensors.From(values, device) : tensor(values, ScalarType.Float64, device)).DetachFromDisposeScope();

    public Tensor Of(IEnumerable<Indices> lists) =>
        tensor(lists.SelectMany(list => list.AsArray()).Select(i => (long)i).ToArray(), ScalarType.Int64, device).DetachFromDisposeScope();
}
