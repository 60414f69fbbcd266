using TorchSharp;

namespace Inference.Torch.Tests;

/// <summary>A test that has Torch loaded, on one thread.</summary>
public abstract class TorchTest
{
    protected const double Tolerance = 1e-9;

    protected TorchTest()
    {
        TorchRuntime.Load();
        torch.set_num_threads(1);
    }

    /// <summary>Both back ends give the same density and gradient at a few random positions.</summary>
    protected static void BackEndsAgree(Model model, int positions = 3)
    {
        (CompiledModel ours, CompiledModel theirs) = (model.Compile(), model.CompileForTorch());
        for (int seed = 0; seed < positions; seed++)
        {
            Gradients.Agree(ours, theirs, Gradients.RandomPosition(ours.Dimension, seed), Tolerance);
        }
    }

    protected static void SamePosterior(Posterior expected, Posterior actual)
    {
        Assert.Equal(expected.Summary().Rows.Count, actual.Summary().Rows.Count);
        foreach ((ParameterSummary a, ParameterSummary b) in expected.Summary().Rows.Zip(actual.Summary().Rows))
        {
            Near.MonteCarlo(a.Mean, b.Mean, b.McseMean, a.McseMean, a.Name);
            Near.Equal(a.Sd, b.Sd, 0.25, what: $"sd of {a.Name}");
        }
    }
}
