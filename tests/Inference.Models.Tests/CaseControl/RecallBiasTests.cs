using Inference.Models.CaseControl;
using Inference.Models.Tables;
using MathNet.Numerics.Distributions;

namespace Inference.Models.Tests.CaseControl;

public class RecallBiasTests
{
    // Weighting exact draws from the prior by the plain formula checks each way of sharing or fixing an accuracy, with its restrictions.
    [Theory]
    [InlineData(new[] { 2, 1, 0, 1, 2, 1 }, "0.2,0.95", "0.3,0.9", "0.4,0.9", "")]
    [InlineData(new[] { 2, 1, 0, 1, 2, 1 }, "0.2,0.95", "0.3,0.9", "", "0.2,0.8")]
    [InlineData(new[] { 5, 1, 0, 2, 0, 0 }, "0.2,0.95", "0.3,0.9", "0.4,0.9", "0.2,0.8")]
    [InlineData(new[] { 5, 1, 0, 2, 0, 0 }, "0.6", "0.3,0.9", "0.8", "")]
    [InlineData(new[] { 2, 1, 0, 1, 2, 1 }, "0.2,0.95", "1", "1", "0.7")]
    public void TheModelOfCountsMatchesImportanceSampling(int[] counts, string sn, string sp, string caseSn, string caseSp)
    {
        static PriorRange Prior(string text) => text.Split(',', StringSplitOptions.RemoveEmptyEntries)
            .Select(x => double.Parse(x, System.Globalization.CultureInfo.InvariantCulture)).ToArray() switch
        {
            [var known] => PriorRange.Exactly(known),
            [var lower, var upper] => new(lower, upper),
            _ => null,
        };

        var priors = new CaseControlOptions
        {
            OddsRatioPrior = new(0.3, 8),
            Sensitivity = Prior(sn),
            Specificity = Prior(sp),
            CaseSensitivity = Prior(caseSn),
            CaseSpecificity = Prior(caseSp),
        };
        CaseControlTruth[] truths = [.. CaseControlSimulator.DrawTruths(2, priors, new RandomStream(3)).Take(30_000)];
        double[] weights =
            Array.ConvertAll(truths, truth => Oracle.Cells(truth).Zip(counts, (p, n) => Math.Pow(p, n)).Aggregate((a, b) => a * b));
        Posterior posterior =
            CaseControlModel.CreateModel(new Exposure("x", counts), priors).Sample(new() { Seed = 4, TargetAcceptance = 0.9 });

        (string Name, Func<CaseControlTruth, double?> Of)[] parameters =
        [
            ("odds_ratio", truth => truth.OddsRatio), ("zeta[0]", truth => truth.Zeta[0]),
            ("sensitivity", truth => truth.Sensitivity), ("specificity", truth => truth.Specificity),
            ("case_sensitivity", truth => truth.CaseSensitivity), ("case_specificity", truth => truth.CaseSpecificity),
        ];
        foreach ((string name, Func<CaseControlTruth, double?> of) in parameters.Where(each => each.Of(truths[0]) != each.Of(truths[1])))
        {
            double mean = truths.Zip(weights, (truth, w) => of(truth).Value * w).Sum() / weights.Sum();
            double error = Math.Sqrt(truths.Zip(weights, (truth, w) => Math.Pow(w * (of(truth).Value - mean), 2)).Sum()) / weights.Sum();
            Near.MonteCarlo(mean, posterior.Summary()[name].Mean, posterior.Summary()[name].McseMean, error, name);
        }
    }

    [Fact]
    public void TheSimulatorGivesCasesTheirOwnAccuracy()
    {
        var truth = new CaseControlTruth
        {
            OddsRatio = 2,
            Zeta = CaseControlSimulator.ZetaOf(2, 0.3, 2),
            Sensitivity = 0.6,
            CaseSensitivity = 0.95,
            CaseSpecificity = 0.8,
        };
        IReadOnlyList<int> counts = CaseControlSimulator.Simulate(truth, 20_000, new RandomStream(1)).Groups[0].Counts;
        Assert.All(
            Oracle.Cells(truth).Zip(counts), cell => Near.MonteCarlo(20_000 * cell.First, cell.Second, Math.Sqrt(20_000 * cell.First)));
    }

    [Fact]
    public void ValidationCountsAreABetaPrior()
    {
        var prior = PriorRange.FromCounts(45, 50);
        Near.Equal(0.025, Beta.CDF(46, 6, prior.Lower), 1e-8);
        Near.Equal(0.975, Beta.CDF(46, 6, prior.Upper), 1e-8);
        Assert.Equal(new BetaPrior(46, 6), Accuracy.Of(prior, "sensitivity").Beta);
        Assert.Throws<InputException>(() => PriorRange.FromCounts(51, 50));
    }

    // The map is an approximation. It may be off by 0.06 in the chance below its median, and by 0.2 in its evidence.
    [Theory]
    [InlineData("counts", 9, 2)]
    [InlineData("rare", 9, 2)]
    [InlineData("set", 9, 1)]
    public void TheMapAgreesWithAFitAtFixedSensitivities(string layout, int ofCases, int ofControls)
    {
        Exposure data = layout switch
        {
            "counts" => new("x", [55, 18, 8, 40, 81, 40]),
            "rare" => new("x", [205, 18, 1, 17, 1, 0]),
            _ => CaseControlData.FromPeople(
                Table.Read(TestFiles.InRepository("models/examples/data/solvents.csv")),
                new() { Set = layout, Case = "status", Exposures = ["solvents"], Covariates = ["smoker"] })[0],
        };
        var priors = new CaseControlOptions { Sensitivity = new(0.8, 0.99), Specificity = new(0.94, 0.99) };
        BiasPoint point = new BiasMap(data, AccuracyPriors.Of(priors)).At(ofCases, ofControls);
        priors = priors with
        {
            Sensitivity = PriorRange.Exactly(point.ControlSensitivity),
            CaseSensitivity = PriorRange.Exactly(point.CaseSensitivity),
        };
        Posterior posterior = CaseControlModel.CreateModel(data, priors).Sample(new() { Seed = 1, Chains = 2, TargetAcceptance = 0.9 });

        ParameterSummary Below(double value) =>
            posterior.With("below", Array.ConvertAll(posterior.Draws("odds_ratio"), x => x < value ? 1.0 : 0)).Summary()["below"];
        double effective = posterior.Summary()["odds_ratio"].EssBulk, chance = point.ChanceAboveOne;
        Near.Equal(0.5, Below(point.OddsRatio).Mean, 0, 0.06 + (4 * 0.5 / Math.Sqrt(effective)));
        double allowed = Math.Abs(Normal.CDF(0, 1, point.Evidence - Math.CopySign(0.2, point.Evidence)) - chance);
        Near.Equal(chance, 1 - Below(1).Mean, 0, allowed + (4 * Math.Sqrt(chance * (1 - chance) / effective)) + (1 / effective));
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void TheMapOfLargeStrataAgreesToo() => TheMapAgreesWithAFitAtFixedSensitivities("town", 9, 1);

    [Fact]
    public void APriorThatExcludesOneIsLeftOutOfTheMap()
    {
        static double Corner(PriorRange prior) => new BiasMap(
            new Exposure("x", [100, 30, 60, 30]) { OddsRatioPrior = prior }, AccuracyPriors.Grid(new())[^1]).At(10, 10).OddsRatio;

        Assert.Equal(Corner(null), Corner(new(6, 12)));
        Assert.InRange(Corner(new(0.8, 1.25)), 1, 1.25);
    }

    [Theory]
    [InlineData(new[] { 100, 30, 60, 30 }, true)]
    [InlineData(new[] { 100, 60, 30, 30 }, false)]
    public void AtTheTippingPointTheIntervalEndsAtOne(int[] counts, bool isHarmful)
    {
        var data = new Exposure("x", counts);
        var priors = new CaseControlOptions { Sensitivity = new(0.8, 0.99), Specificity = new(0.94, 0.99) };
        (PriorRange worse, PriorRange better) =
            (PriorRange.Exactly(new BiasMap(data, AccuracyPriors.Of(priors)).TippingPoint().Value), PriorRange.Exactly(0.99));
        priors = priors with { Sensitivity = isHarmful ? worse : better, CaseSensitivity = isHarmful ? better : worse };

        Oracle.HasQuantile(
            CaseControlModel.CreateModel(data, priors).Sample(new() { Seed = 1 }), "odds_ratio", 1, isHarmful ? 0.025 : 0.975);
    }
}
