using Inference.Tests.Results;
using Inference.Tests.Sampling;

namespace Inference.Tests.Storage;

public sealed class CheckpointTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private static SampleOptions Plain => new() { Seed = 1, Chains = 2, Warmup = 150, Draws = 100, Thin = 2, Threads = 1 };

    private static TestDensity Density => TestDensity.Autoregression(5, 0.95);

    private SampleOptions Saved => Plain with { OutputFolder = _folder.Path };

    private SampleOptions Resumed => new() { OutputFolder = _folder.Path, Resume = true };

    private string[] ChainPaths => [_folder.PathOf("chain-1.csv"), _folder.PathOf("chain-2.csv")];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(SamplerKind.Nuts, 5)]
    [InlineData(SamplerKind.Nuts, 120)]
    [InlineData(SamplerKind.Hmc, 5)]
    public void ARunStoppedAgainAndAgainEndsOnTheSameDraws(SamplerKind sampler, int dimension)
    {
        TestDensity density = dimension == 5 ? Density : TestDensity.NearlySummingToZero(dimension);
        Posterior whole = Sampler.Sample(density, Plain with { Sampler = sampler }), posterior;
        int stops = 0, gradients = (int)whole.Chains.Sum(chain => chain.WarmupGradients + chain.SamplingGradients);
        do
        {
            posterior = StopAfter(gradients / 25, density, Saved with { Sampler = sampler, Resume = true }, isOfChains: true);
        }
        while (!posterior.IsComplete && ++stops < 100);

        Assert.InRange(stops, 15, 99);
        PosteriorAssert.Identical(whole, posterior);
        PosteriorAssert.Identical(whole, Posterior.ReadStanCsv(ChainPaths));
        Assert.Equal(Costs(whole), Costs(posterior));

        static object[] Costs(Posterior p) =>
            [.. p.Chains.Select(chain => (object)(chain.Metric, chain.WarmupGradients, chain.SamplingGradients))];
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30)]
    public void CancellingKeepsTheFinishedDrawsAndSaysSo(int draws)
    {
        Posterior whole = Sampler.Sample(Density, Plain);
        int gradients = draws == 0 ? 200 : GradientsUntil(draws);

        Posterior stopped = StopAfter(gradients, Density, Saved);

        foreach (Posterior posterior in new[] { stopped, Posterior.ReadStanCsv(ChainPaths) })
        {
            Assert.Equal([draws, 0], posterior.Chains.Select(chain => chain.Length));
            Assert.Equal(whole.Draws("x[4]")[..draws], posterior.Draws("x[4]"));
            Assert.Equal(draws, posterior.Chains[0].Divergent.Count);
            Assert.False(posterior.IsComplete);
            Assert.Contains("The run is incomplete", posterior.ToString());
        }

        PosteriorAssert.Identical(whole, Sampler.Sample(Density, Resumed));
    }

    [Fact]
    public void AFinishedRunIsReturnedWithoutSampling()
    {
        Posterior whole = Sampler.Sample(Density, Saved);
        whole.WriteStanCsv(_folder.Path);
        Posterior again = StopAfter(1, Density, Resumed);
        Assert.True(again.IsComplete);
        PosteriorAssert.Identical(whole, again);
    }

    [Fact]
    public void AddedVariablesCanBeWrittenOverTheStreamedFilesAndTheRunStillResumes()
    {
        Posterior whole = Sampler.Sample(Density, Saved), wider = whole.With("copy", whole.Draws("x[0]"));
        wider.WriteStanCsv(_folder.Path);
        wider.WriteStanCsv(_folder.Path);

        PosteriorAssert.Identical(wider, Posterior.ReadStanCsv(ChainPaths));
        PosteriorAssert.Identical(whole, StopAfter(1, Density, Resumed));
        AssertRefused("another run", () => PosteriorTests.Example().WriteStanCsv(_folder.Path));
    }

    [Fact]
    public void ADensityThatThrowsLosesNoFinishedDraw()
    {
        Posterior whole = Sampler.Sample(Density, Plain);
        long left = GradientsUntil(50);
        var failing = new TestDensity(5, (x, gradient) => --left < 0 ? throw new TimeoutException() : Density.Evaluate(x, gradient));

        Assert.Throws<TimeoutException>(() => Sampler.Sample(failing, Saved));

        Assert.InRange(Posterior.ReadStanCsv(ChainPaths[0]).DrawCount, 48, 50);
        PosteriorAssert.Identical(whole, Sampler.Sample(Density, Resumed));
    }

    [Fact]
    public void AChangedModelDataOrOptionIsRefused()
    {
        Sampler.Sample(Density, Saved);
        AssertRefused("have changed", () => Sampler.Sample(TestDensity.Autoregression(5, 0.951), Resumed));
        AssertRefused("have changed", () => Sampler.Sample(Density, Resumed, ["a", "b", "c", "d", "e"]));
        AssertRefused("2 as the seed", () => Sampler.Sample(Density, Resumed with { Seed = 2 }));
        AssertRefused("1000 as the number of draws", () => Sampler.Sample(Density, Resumed with { Draws = 1000 }));
        AssertRefused("already holds a run", () => Sampler.Sample(Density, Saved));
    }

    [Fact]
    public void OverwritingRemovesAllOfTheOldRunAndNothingElse()
    {
        _folder.Write("chain-notes.csv", "mine");
        Sampler.Sample(Density, Saved);
        Sampler.Sample(Density, Saved with { Chains = 1, Overwrite = true });
        Assert.Equal(["chain-1.csv", "chain-notes.csv", "checkpoint.chain-1", "checkpoint.run"], Snapshot().Keys);
    }

    [Theory]
    [InlineData("checkpoint.run", "is damaged", "no checkpoint.run")]
    [InlineData("checkpoint.chain-2", "is damaged", "is missing")]
    [InlineData("chain-2.csv", "has been changed", "has been changed or lost")]
    public void DamageIsNamedAndNoFileIsTouched(string name, string whenAltered, string whenDeleted)
    {
        Sampler.Sample(Density, Saved);
        byte[] bytes = File.ReadAllBytes(_folder.PathOf(name));
        bytes[bytes.Length / 2] ^= 1;
        foreach (byte[] damaged in new[] { bytes, bytes[..20], [] })
        {
            File.WriteAllBytes(_folder.PathOf(name), damaged);
            AssertRefused($"{name} {whenAltered}", () => Sampler.Sample(Density, Resumed));
        }

        File.Delete(_folder.PathOf(name));
        AssertRefused(whenDeleted, () => Sampler.Sample(Density, Resumed));
    }

    [Fact]
    public void AChainWhoseFilesAreMovedAwayIsDrawnAgain()
    {
        Posterior whole = Sampler.Sample(Density, Saved);
        File.Delete(ChainPaths[1]);
        File.Delete(_folder.PathOf("checkpoint.chain-2"));
        PosteriorAssert.Identical(whole, Sampler.Sample(Density, Resumed));
    }

    [Fact]
    public void AnUnwritableFolderIsRefusedBeforeSampling()
    {
        string inAFile = Path.Combine(_folder.Write("file", ""), "out");
        AssertRefused("cannot be written to", () => Sampler.Sample(Density, Plain with { OutputFolder = inAFile }));
    }

    [Fact]
    public void AFolderInUseIsRefused()
    {
        Exception second = null;
        var listener = new Listener(_ => second ??= Record.Exception(() => Sampler.Sample(Density, Resumed)));
        Sampler.Sample(Density, Saved with { Progress = listener });
        Assert.StartsWith("Another run is using", second.Message);
    }

    [SkippableFact]
    public void AFullDiskStopsTheRunWhichThenResumes()
    {
        Skip.IfNot(File.Exists("/dev/full"), "needs /dev/full");
        string temporary = _folder.PathOf("checkpoint.chain-2.tmp");
        var fillDisk = new Listener(progress =>
        {
            if (progress is { Chain: 1, Phase: SamplePhase.Sampling } && !File.Exists(temporary))
            {
                File.CreateSymbolicLink(temporary, "/dev/full");
            }
        });

        Assert.Contains(
            "resume the run", Assert.Throws<IOException>(() => Sampler.Sample(Density, Saved with { Progress = fillDisk })).Message);

        File.Delete(temporary);
        Assert.Equal(100, Posterior.ReadStanCsv(ChainPaths).Chains[0].Length);
        PosteriorAssert.Identical(Sampler.Sample(Density, Plain), Sampler.Sample(Density, Resumed));
    }

    [Fact]
    public void ACheckpointOfTheFirstFormatResumes()
    {
        // Its first chain was stopped among its draws, and its second in warm-up with a dense metric.
        foreach (string path in Directory.GetFiles(TestFiles.InRepository("tests/Inference.Tests/Storage/Samples/run-1")))
        {
            File.Copy(path, _folder.PathOf(Path.GetFileName(path)));
        }

        double[] stored = Posterior.ReadStanCsv(ChainPaths).Draws("x[0]");
        Posterior posterior = Sampler.Sample(Density, Resumed);

        Assert.NotEmpty(stored);
        Assert.Equal(stored, posterior.Draws("x[0]")[..stored.Length]);
        Assert.All(posterior.Chains, chain => Assert.Equal((100, MetricKind.Dense, 0), (chain.Length, chain.Metric, chain.Divergences)));
        PosteriorAssert.Mean(0, posterior, "x[0]");
    }

    /// <summary>The gradients that all chains have taken when the first has made this many draws.</summary>
    private static int GradientsUntil(int draws)
    {
        int count = 0, warmup = 0;
        var counting = new TestDensity(5, (x, gradient) =>
        {
            count++;
            return Density.Evaluate(x, gradient);
        });
        var listener = new Listener(progress => warmup = warmup == 0 && progress.Phase == SamplePhase.Sampling ? count : warmup);
        Posterior posterior = Sampler.Sample(counting, Plain with { Progress = listener });
        return warmup + posterior.Chains[0].Leapfrogs.Take(draws).Sum();
    }

    private static Posterior StopAfter(int gradients, TestDensity density, SampleOptions options, bool isOfChains = false)
    {
        // Each resume takes the census again, so a count of the chains' own gradients begins with their first report.
        bool isCounting = !isOfChains;
        options = isOfChains ? options with { Progress = new Listener(_ => isCounting = true) } : options;
        const int FingerprintEvaluations = 4;
        using var stop = new CancellationTokenSource();
        int left = gradients + FingerprintEvaluations;
        var counting = new TestDensity(density.Dimension, (x, gradient) =>
        {
            if (isCounting && --left == 0)
            {
                stop.Cancel();
            }

            return density.Evaluate(x, gradient);
        });
        return Sampler.Sample(counting, options with { CancellationToken = stop.Token });
    }

    private void AssertRefused(string message, Action sample)
    {
        SortedDictionary<string, byte[]> before = Snapshot();
        Assert.Contains(message, Assert.Throws<InputException>(sample).Message);
        Assert.Equal(before, Snapshot());
    }

    private SortedDictionary<string, byte[]> Snapshot() =>
        new(Directory.GetFiles(_folder.Path).ToDictionary(Path.GetFileName, File.ReadAllBytes), StringComparer.Ordinal);
}
