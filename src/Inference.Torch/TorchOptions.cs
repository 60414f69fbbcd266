using System.Runtime.InteropServices;
using TorchSharp;

namespace Inference.Torch;

/// <summary>Where Torch computes.</summary>
public sealed record TorchOptions
{
    /// <summary>A device as Torch names it, such as <c>cpu</c>, <c>cuda</c> or <c>cuda:1</c>. It must have double precision.</summary>
    public string Device { get; init; } = "cpu";

    /// <summary>Loads Torch, and returns the device once it has held a number.</summary>
    internal static torch.Device Open(TorchOptions? options)
    {
        TorchRuntime.Load();
        string name = options?.Device ?? "cpu";
        try
        {
            var device = new torch.Device(name);
            torch.zeros(1, torch.ScalarType.Float64, device).Dispose();
            return device;
        }
        catch (Exception error) when (error is ExternalException or ArgumentException or InvalidOperationException or NotSupportedException
            or FormatException or OverflowException)
        {
            throw new InputException(
                $"Torch cannot compute in double precision on the device \"{name}\". Use \"cpu\", "
                + "or \"cuda\" with a CUDA package of libtorch.",
                error);
        }
    }
}
