using Inference.Models.CaseControl;
using Inference.Models.Household;
using Inference.Models.Studies;

namespace Inference.Models.Tests.SimulationStudies;

public sealed class SimulationStudyTests : IDisposable
{
    private static readonly CaseControlStudyPlan Small = new() { Replicates = 3, Sets = [30, 60], Chains = 1, Warmup = 100, Draws = 100 };

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ASecondRunDoesOnlyWhatIsMissingAndEndsAsOneRunWould()
    {
        StudyResult whole = SimulationStudy.Create(folder.PathOf("whole"), Small).Run(new() { Threads = 2 });
        string Replicate(int design, int number) => folder.PathOf($"parts/replicates/design-{design}/00000{number}.json");
        SimulationStudy.Create(folder.PathOf("parts"), Small with { Replicates = 2 }).Run(new() { Threads = 1 });
        File.Delete(Replicate(1, 1));
        File.WriteAllText(Replicate(2, 1), File.ReadAllText(Replicate(2, 1))[..100]);
        var longAgo = new DateTime(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(Replicate(1, 2), longAgo);

        var study = SimulationStudy.Create(folder.PathOf("parts"), Small);
        Assert.Equal(4, study.CountMissing());
        Assert.StartsWith("The study is incomplete: 4 of 6", study.Gather().Warnings[0]);
        Assert.Equal(Table(whole), Table(study.Run()));
        Assert.Equal(longAgo, File.GetLastWriteTimeUtc(Replicate(1, 2)));
    }

    [Fact]
    public void AnInterruptedFitIsNotKeptAsAResult()
    {
        using var stop = new CancellationTokenSource();
        stop.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(() => Small.CheckedDesigns()[0].Run(Small, 1, stop.Token));
    }

    [Fact]
    public void OtherSettingsAreRefusedAndOverwritingSparesTheUsersFiles()
    {
        SimulationStudy.Create(folder.Path, Small with { Replicates = 1 }).Run();
        string first = folder.PathOf("replicates/design-1/000001.json"), stale = File.ReadAllText(first);
        string notes = folder.Write("replicates/design-1/notes.json", "mine");
        Assert.Contains(
            "seed was", Assert.Throws<InputException>(() => SimulationStudy.Create(folder.Path, Small with { Seed = 2 })).Message);

        var replaced = SimulationStudy.Create(folder.Path, Small with { Seed = 2 }, overwrite: true);
        Assert.False(File.Exists(first));
        Assert.True(File.Exists(notes));

        // A task of the old study may still deliver.
        File.WriteAllText(first, stale);
        Assert.Equal(6, replaced.CountMissing());
    }

    [Fact]
    public void BadSettingsAreRefusedBeforeAnythingIsWritten()
    {
        StudyPlan[] plans =
        [
            Small with { Replicates = 0 }, Small with { Sets = [] }, Small with { Sets = [0] }, Small with { Controls = [0] },
            Small with { OddsRatio = 2 }, Small with { Truth = StudyTruth.Fixed, Sensitivities = [90] },
            Small with { SensitivityPrior = new(0.9, 0.8) }, Small with { Draws = 0 }, new HouseholdStudyPlan { TestIntervals = [0] },
        ];
        Assert.All(plans, plan => Assert.Throws<InputException>(() => SimulationStudy.Create(folder.PathOf("study"), plan)));
        Assert.False(Directory.Exists(folder.PathOf("study")));
    }

    [Theory]
    [InlineData("""{ "version": 2, "plan": { "new": 1 } }""", "version 2")]
    [InlineData("""{ "version": 1, "plan": { "family": "household", "sed": 1 } }""", "damaged")]
    [InlineData("""{ "version": 1, "plan": { } }""", "damaged")]
    [InlineData("[1", "damaged")]
    [InlineData("[1]", "damaged")]
    public void APlanThatCannotBeReadSaysWhy(string text, string phrase)
    {
        folder.Write("inference-study.json", text);
        Assert.Contains(phrase, Assert.Throws<InputException>(() => SimulationStudy.Open(folder.Path)).Message);
    }

    [Fact]
    public void FailedAndUnconvergedReplicatesAreCountedAndShown()
    {
        var config = new HouseholdOptions { Simulation = new() { Parameters = new() { Alpha = 1e-12 } } };
        var nobodyInfected = new HouseholdStudyPlan { Replicates = 2, Truth = StudyTruth.Fixed, Households = [2], Config = config };
        StudyResult failed = SimulationStudy.Create(folder.PathOf("a"), nobodyInfected).Run();
        Assert.Equal(2, failed.Designs[0].Failed);
        Assert.Contains("no infection", Assert.Single(failed.Warnings));
        Assert.Contains("2,1,2,failed", Table(failed));

        StudyResult brief = SimulationStudy.Create(folder.PathOf("b"), Small with { Sets = [30], Draws = 10 }).Run();
        Assert.Equal(3, brief.Designs[0].Unconverged);
        Assert.Equal(3, brief.Designs[0].Parameters["odds_ratio"].Ranks.Values.Count);
    }

    [Fact]
    public void APriorThatMissesTheTruthIsWarnedOf()
    {
        StudyPlan plan = Small with { Truth = StudyTruth.Fixed, Sets = [30], OddsRatio = 2, OddsRatioPrior = new(20, 22) };
        Assert.Contains(
            SimulationStudy.Create(folder.Path, plan).Run().Warnings,
            warning => warning.Contains("odds_ratio (0%)", StringComparison.Ordinal));
    }

    [Fact]
    public void FiguresMatchASumByHand()
    {
        ReplicateEstimate Fit(double centre, double reach) =>
            new() { Truth = 2, Mean = centre, Median = centre, Lower = centre - reach, Upper = centre + reach, Rank = 0.5 };
        var figures =
            new ParameterPerformance([Fit(1, 0.5), Fit(2, 0.5), Fit(4, 2.5), Fit(8, 0.5)], finished: 5, StudyTruth.Fixed, noEffect: 1);
        Assert.Equal(0.5, figures.Coverage.Value);
        Assert.Equal(Math.Sqrt(1.25) / 5, figures.Coverage.Error, 1e-12);
        Assert.Equal(1.75, figures.Bias.Value);
        Assert.Equal(Math.Sqrt(28.75 / 3 / 4), figures.Bias.Error, 1e-12);
        Assert.Equal(Math.Sqrt(2) - 1, figures.RelativeBias.Value, 1e-12);
        Assert.Equal(2, figures.MeanWidth.Value);
        Assert.Equal(0.6, figures.Power.Value);
        Assert.Null(figures.Ranks);
    }

    [Theory]
    [InlineData("household-1", "beta1")]
    [InlineData("case-control-1", "odds_ratio")]
    public void AFolderOfVersionOneIsStillRead(string name, string parameter)
    {
        var study = SimulationStudy.Open(TestFiles.InRepository($"tests/Inference.Models.Tests/Studies/Samples/{name}"));
        StudyResult result = study.Gather();
        Assert.Equal((7, 0), (study.Plan.Seed, result.Missing));
        Assert.True(result.Designs[0].Parameters[parameter].MeanWidth.Value > 0);
    }

    [Fact]
    public void ARangeSurvivesTheFolder() => Assert.Equal(
        new PriorRange(1.5, 4),
        ((CaseControlStudyPlan)SimulationStudy.Create(folder.Path, Small with { OddsRatioPrior = new(1.5, 4) }).Plan).OddsRatioPrior);

    private string Table(StudyResult result)
    {
        result.WriteReplicates(folder.PathOf("table.csv"));
        return File.ReadAllText(folder.PathOf("table.csv"));
    }
}
