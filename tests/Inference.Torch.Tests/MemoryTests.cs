using TorchSharp;
using static TorchSharp.torch;

namespace Inference.Torch.Tests;

public class MemoryTests : TorchTest
{
    [Theory]
    [InlineData("function")]
    [InlineData("module")]
    [InlineData("back end")]
    public void MemoryStaysLevelOverAHundredThousandGradients(string kind)
    {
        var model = new Model();
        model.AddLogDensity(Fn.Square(model.Parameter("x", Dist.Flat(), length: 8)));
        CompiledModel density = kind switch
        {
            "function" => TorchDensity.Create([new("x", 8)], p => p["x"] * 0.5),
            "module" => TorchDensity.FromModule(() => nn.Linear(8, 1, hasBias: false), layer => layer.weight.square()),
            _ => model.CompileForTorch(),
        };

        (long tensors, long bytes) = After(10_000);
        (long laterTensors, long laterBytes) = After(100_000);
        Assert.Equal(tensors, laterTensors);

        // That is 100 bytes a gradient, which is less than one tensor.
        Assert.True(laterBytes - bytes < 10_000_000, $"native memory grew by {laterBytes - bytes} bytes");

        (long Tensors, long NativeBytes) After(int gradients)
        {
            double[] position = new double[8], gradient = new double[8];
            for (int i = 0; i < gradients; i++)
            {
                density.Evaluate(position, gradient);
            }

            // This hands the collector's own memory back. A tensor that was left to a finalizer still counts as live.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
            return (DisposeScopeManager.Statistics.ThreadTotalLiveCount, Environment.WorkingSet);
        }
    }
}
