using Inference.Running;
using Inference.Sampling;
using Inference.Storage;
using Inference.Tests.Sampling;

namespace Inference.Tests.Running;

public class RescueTests
{
    private static readonly SampleOptions Options = new() { Seed = 1, Chains = 3, Warmup = 150, Draws = 300 };

    [Fact]
    public void AChainTrappedWhereThereIsNoMassIsRescuedWithANote()
    {
        Posterior posterior = Run.Sample(new SecondChainTrapped(), Options with { Threads = 1 });

        Assert.Equal([false, true, false], posterior.Chains.Select(chain => chain.RescueGap > 0));
        PosteriorAssert.Mean(-30, posterior, "x[0]");
        Assert.Contains(posterior.Findings, finding => finding is { Kind: "rescued-chain", Severity: FindingSeverity.Note });
        Assert.Equal(3, Enumerable.Range(0, 3).Select(chain => posterior.Draws("x[1]", chain)[0]).Distinct().Count());
    }

    [Fact]
    public void ItIsRescuedAlikeAfterTheBestChainHasMovedOn()
    {
        using var folder = new TemporaryFolder();
        SampleOptions saved = Options with { Threads = 1, OutputFolder = folder.Path, Resume = true };
        Posterior whole = Run.Sample(new SecondChainTrapped(), saved);
        File.Delete(folder.PathOf("chain-2.csv"));
        File.Delete(folder.PathOf("checkpoint.chain-2"));

        Posterior again = Run.Sample(new SecondChainTrapped(), saved);

        Assert.True(again.Chains[1].RescueGap > 0);
        PosteriorAssert.Identical(whole, again);
    }

    /// <summary>Two far modes. On one thread chains are made in order, and every start of the second lies in the empty mode.</summary>
    private sealed class SecondChainTrapped : ITarget
    {
        private int _made;

        public int Dimension => 4;

        public IReadOnlyList<PosteriorVariable> Variables { get; } = [new("x", [4])];

        public ModelSignature Signature() => new("", "", "");

        public IChainTarget CreateChain(int spareThreads) => new Chain(TestDensity.TwoModes(4, 1, -40), _made++ == 1 ? 30 : -30);

        private sealed class Chain(TestDensity density, double start) : IChainTarget
        {
            public int Dimension => density.Dimension;

            public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => density.Evaluate(position, gradient);

            public void ProposeStart(
                Span<double> position, int attempt, IReadOnlyDictionary<string, double[]> initialValues, RandomStream random) =>
                position[0] = start;

            public string ExplainFailedStart(ReadOnlySpan<double> position) => throw new InvalidOperationException("Every start is valid.");

            public void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random) => position.CopyTo(values);
        }
    }
}
