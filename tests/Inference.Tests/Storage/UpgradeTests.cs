using System.IO.Compression;
using Inference.Sampling;
using Inference.Tests.Sampling;

namespace Inference.Tests.Storage;

/// <summary>Runs that earlier releases stored. Samples/models-N.zip is in checkpoint format N.</summary>
public sealed class UpgradeTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public static TheoryData<int, string, string> Runs
    {
        get
        {
            TheoryData<int, string, string> runs = [];
            foreach (int format in new[] { 1, 2 })
            {
                foreach (string name in new[] { "nuts", "mixed", "gibbs" })
                {
                    Array.ForEach(["finished", "warm-up", "sampling"], stage => runs.Add(format, name, stage));
                }
            }

            return runs;
        }
    }

    // Format 1 holds no log density for a Gibbs run in warm-up. Such a run has no draws that other data could be mixed with.
    public static IEnumerable<object[]> RunsThatShowTheirData => Runs.Where<object[]>(run => run is not [1, "gibbs", "warm-up"]);

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Runs))]
    public void AStoredRunEndsOnTheRightPosteriorWithEveryDrawKept(int format, string name, string stage) =>
        AssertResumes(new StoredModels(), Unpack(format, name, stage), name);

    [Theory]
    [MemberData(nameof(Runs))]
    public void ItStillDoesAfterADensitysFormulaHasChanged(int format, string name, string stage)
    {
        Posterior posterior = AssertResumes(new StoredModels(Rewritten: true), Unpack(format, name, stage), name);
        Assert.Equal(FindingSeverity.Note, posterior.Findings.Single(finding => finding.Kind == "resumed-across-releases").Severity);
    }

    [Theory]
    [MemberData(nameof(RunsThatShowTheirData))]
    public void ChangedDataAreRefusedAndNoFileIsTouched(int format, string name, string stage)
    {
        SampleOptions options = Unpack(format, name, stage);
        Dictionary<string, byte[]> before = Directory.GetFiles(options.OutputFolder).ToDictionary(path => path, File.ReadAllBytes);
        StoredModels[] changes = [new(Change: 1), new(ExposureChange: 1e-4), new(Rewritten: true, ExposureChange: 1e-4)];

        Assert.All(changes, changed =>
            Assert.Contains("have changed", Assert.Throws<InputException>(() => changed.Build(name).Sample(options)).Message));

        Assert.Equal(before, Directory.GetFiles(options.OutputFolder).ToDictionary(path => path, File.ReadAllBytes));
    }

    [Fact]
    public void ARecentredRunWithATargetEssGoesOn()
    {
        SampleOptions options = Unpack(2, "recentred", "sampling");
        double[] stored = Posterior.ReadStanCsv([Path.Combine(options.OutputFolder, "chain-1.csv")]).Draws("v");
        var model = new Model();
        model.Parameter("x", Dist.Normal(0, Fn.Exp(model.Parameter("v", Dist.Normal(0, 3)) / 2)), 4);
        Posterior posterior = model.Sample(options);

        Assert.Equal(stored, posterior.Draws("v", 0)[..100]);
        Assert.Contains("recentred", posterior.Steps["x"]);
        Assert.True(posterior.Summary().MinEssBulk >= 500);
        PosteriorAssert.Mean(9, posterior, "v", v => v * v);
    }

    [Fact]
    public void ARunThatCannotShowItsDataStartsAgainOnThoseGiven() =>
        PosteriorAssert.Mean(29 / 7.5, new StoredModels(Change: 10).Build("gibbs").Sample(Unpack(1, "gibbs", "warm-up")), "rate");

    [Fact]
    public void AChangedTrackedValueIsRefusedThoughTheDensityIsTheSame()
    {
        var options = new SampleOptions { Seed = 1, Draws = 10, OutputFolder = _folder.Path, Resume = true };
        Tracking(x => 2 * x).Sample(options);

        Assert.Throws<InputException>(() => Tracking(x => x * x).Sample(options));
        Assert.Throws<InputException>(() => Tracking(x => 3 * x).Sample(options));
        Assert.True(Tracking(x => x + x).Sample(options).IsComplete);

        static Model Tracking(Func<Expr, Expr> formula)
        {
            var model = new Model();
            model.Track("derived", formula(model.Parameter("x", Dist.Normal(0, 1))));
            return model;
        }
    }

    [Fact]
    public void TheWorkingsOfAnotherWarmupAreRecognised()
    {
        (double step, double anchor) = (1, 2);
        byte[] bytes = StateArchive.Pack(archive => archive.Transfer(ref step));

        Assert.True(StateArchive.TryUnpack(bytes, archive => archive.Transfer(ref step)));
        Assert.False(StateArchive.TryUnpack(bytes, archive => archive.Transfer(ref anchor)));
        Assert.False(StateArchive.TryUnpack(bytes, _ => { }));
        Assert.False(StateArchive.TryUnpack([], archive => archive.Transfer(ref step)));
    }

    private static Posterior AssertResumes(StoredModels models, SampleOptions options, string name)
    {
        string[] paths = [.. Directory.GetFiles(options.OutputFolder, "chain-?.csv").Order()];
        Posterior stored = Posterior.ReadStanCsv(paths), posterior = models.Build(name).Sample(options);

        Assert.True(posterior.IsComplete);
        foreach (string value in posterior.Variables.Select(variable => variable.Name))
        {
            Assert.All(stored.Chains.Index(), chain =>
                Assert.Equal(stored.Draws(value, chain.Index), posterior.Draws(value, chain.Index)[..chain.Item.Length]));
        }

        PosteriorAssert.Mean(19 / 7.5, posterior, "rate");
        PosteriorAssert.Mean(0.25, posterior, "level", x => (x - 2) * (x - 2));
        if (name != "nuts")
        {
            PosteriorAssert.Mean(5.4, posterior, "trials");
        }

        Assert.DoesNotContain(posterior.Findings, finding => finding.Kind == "resumed-unchecked");
        PosteriorAssert.Identical(posterior, models.Build(name).Sample(options));
        return posterior;
    }

    private SampleOptions Unpack(int format, string name, string stage)
    {
        ZipFile.ExtractToDirectory(TestFiles.InRepository($"tests/Inference.Tests/Storage/Samples/models-{format}.zip"), _folder.Path);
        return new SampleOptions { OutputFolder = _folder.PathOf($"{name}-{stage}"), Resume = true };
    }
}
