using Inference.Models.Epidemics;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Epidemics;

/// <summary>The sampler's coordinates, and what a reported share and changes of rate add to the model.</summary>
public class RidgeTests
{
    private static readonly SampleOptions Short = new() { Seed = 1, Chains = 2, Draws = 500 };

    private static EpidemicCounts Reference =>
        EpidemicCounts.FromTable(Table.Read(TestFiles.Reference("cases/new_cases_reference.csv")), "cases");

    [Fact]
    public void TheDensityHasTheJacobianOfAllItsCoordinates()
    {
        // Between two points, the density must change as the priors and the likelihood do, and as the map's determinant by differences.
        var options = new EpidemicOptions { Observed = CountKind.Incidence, Population = 5000, EstimateReported = true, Changes = [9.5] };
        Ridge ridge = new Survey(Reference, options).FindRidge();
        ridge = ridge with { Valleys = new([0.7], [ridge.Knots[1]], [0.4]) };
        var model = new SirModel(Reference, options, ridge);
        CompiledModel density = model.Model.Compile();
        string[] names = ["r0", "infectious_period", "initial", "change_1", "reported", "extra_noise"];

        double Excess(double[] position)
        {
            double[] LogsIn(Posterior draw) => [.. names.Select(name => Math.Log(draw.Draws(name)[0]))];
            double[] Logs(double[] at) => LogsIn(At(density, at, model.NoiseName));
            double[] Nudged(int i, double by) => Logs([.. position.Select((value, j) => i == j ? value + by : value)]);
            double determinant = MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfRows(
                names.Select((_, i) => Nudged(i, 1e-5).Zip(Nudged(i, -1e-5), (a, b) => (a - b) / 2e-5))).Determinant();
            double[] x = Logs(position), v = Array.ConvertAll(x, Math.Exp);
            double[] means = Incidence(v[0], v[1], 5000, v[2], 9.5, v[3], 24).New;
            double likelihood = means.Zip(Reference.Counts, (mean, count) =>
                MathNet.Numerics.Distributions.NegativeBinomial.PMFLn(1 / (v[5] * v[5]), 1 / (1 + (v[4] * mean * v[5] * v[5])), (int)count))
                    .Sum();
            double priors = -(Math.Pow((x[0] - Math.Log(2)) / 0.75, 2) + Math.Pow((x[1] - Math.Log(3)) / 0.75, 2)
                + Math.Pow((x[2] + x[4] - Math.Log(2)) / 1.5, 2) + (x[3] * x[3]) + (v[5] * v[5])) / 2;
            return density.Evaluate(position, new double[6]) - likelihood - priors - x[5] - Math.Log(Math.Abs(determinant));
        }

        Near.Equal(Excess([0.3, ridge.Knots[1], -0.5, 0.2, 1, -2]), Excess([-1, ridge.Knots[^2] - 0.6, 0.4, -0.7, -0.3, -3]), 0, 2e-3);
    }

    [Fact]
    public void TheCoordinatesMoveByTheirGradient()
    {
        var options = new EpidemicOptions { Observed = CountKind.Incidence, Population = 5000, EstimateReported = true, Changes = [9.5] };
        Posterior posterior = Epidemic.Fit(Reference, options, Short with { Chains = 1, Warmup = 10, Draws = 10 }).Posterior;
        Assert.Equal("NUTS", Assert.Single(posterior.Steps.Values.Distinct()), ignoreCase: true);
    }

    [Theory]
    [InlineData(6, 0.2)]
    [InlineData(8.5, 0.8)]
    [InlineData(20, 3)]
    public void ThePeakAndTheFinalSizeAfterAChangeAreThoseOfASimulation(double change, double factor)
    {
        (_, double peak, double at, double size) = Incidence(2.5, 2, 1, 1e-3, change, factor, 400);
        Trajectory before = new KermackMcKendrick { Beta = 1.25, Gamma = 0.5, Population = 1, InitialInfected = 1e-3 }.Simulate([change]);
        OutbreakShape shape = OutbreakShape.Of(2.5, 2, 1e-3).Changed(change, 2.5 * factor, 2, before.Susceptible[0], before.Infected[0]);
        Near.Equal(peak, shape.PeakShare, 1e-4);
        Near.Equal(at, shape.PeakTime, 0, 0.01);
        Near.Equal(size, shape.FinalSize, 1e-5);
    }

    [Fact]
    public void AKnownShareAndAChangeAreRecoveredFromTotalsWithGaps()
    {
        double total = 0;
        double[] totals = [.. Incidence(2.4, 4, 1e6, 200, 15, 0.3, 45).New.Select(count => Math.Round(total += 0.2 * count))];
        int[] days = [.. Enumerable.Range(1, 45).Where(day => day % 7 is not (5 or 6))];
        var counts = EpidemicCounts.Read(
            Table.FromColumns(("day", days), ("n", Array.ConvertAll(days, day => totals[day - 1]))),
            new() { Column = "n", Cumulative = true });
        EpidemicFit fit = Epidemic.Fit(counts, new() { Population = 1e6, Reported = 0.2, Changes = [15] }, Short);

        Assert.Null(fit.Misfit);
        Assert.Equal([1, 1, 1, 3, 1], fit.Predictions.Skip(3).Take(5).Select(point => point.StepsCovered));
        Assert.All(new[] { ("r0", 2.4), ("change_1", 0.3), ("initial", 200), ("r0_after_change_1", 0.72) }, truth =>
            Assert.InRange(truth.Item2, fit.Parameters[truth.Item1].Lower, fit.Parameters[truth.Item1].Upper));
        Assert.InRange(fit.Parameters["change_1"].Sd, 0, 0.05);
    }

    [Fact]
    public void TwoWavesAreNotGivenAsOneOutbreak()
    {
        IEnumerable<int> wave = Reference.Counts.Select(count => (int)count);
        EpidemicFit fit = Epidemic.Fit(new([.. wave, .. wave]), new() { Observed = CountKind.Incidence }, Short with { Draws = 200 });
        Assert.StartsWith("The model does not fit", fit.ToString());
        Assert.DoesNotContain(fit.Findings, finding => finding.Kind == "peak-to-come");
    }

    [Fact]
    public void ARunIsResumedOnItsStoredRidgeAndARefusedOneLeavesThatAlone()
    {
        using var folder = new TemporaryFolder();
        (var options, var sampling) =
            (new EpidemicOptions { Observed = CountKind.Incidence }, Short with { Draws = 50, OutputFolder = folder.Path });
        double[] first = Epidemic.Fit(Reference, options, sampling).Posterior.Draws("r0");
        Assert.Throws<InputException>(() => Epidemic.Fit(new([1, 5, 20, 9]), options, sampling));
        Assert.Equal(first, Epidemic.Fit(Reference, options, sampling with { Resume = true }).Posterior.Draws("r0"));

        File.Copy(
            TestFiles.InRepository("tests/Inference.Models.Tests/Epidemics/Samples/ridge-1.json"), folder.PathOf("checkpoint.ridge"), true);
        Assert.Equal([0, 2, 3], StoredRidge.For(sampling with { Resume = true }, Ridge.None).Order.Order());
        folder.Write("checkpoint.ridge", "{\"version\":1}");
        Assert.Contains(
            "damaged", Assert.Throws<InputException>(() => Epidemic.Fit(Reference, options, sampling with { Resume = true })).Message);
    }

    /// <summary>One draw that has not left the position: only a gradient step keeps to the step size.</summary>
    private static Posterior At(CompiledModel density, double[] position, string noiseName) => density.Sample(new SampleOptions
    {
        Seed = 1,
        Chains = 1,
        Draws = 1,
        Warmup = 0,
        Sampler = SamplerKind.Nuts,
        StepSize = 1e-14,
        MaxTreeDepth = 1,
        InitialValues = new LocalFit(0, position).AsInitialValues(noiseName),
    });

    /// <summary>By the midpoint rule in small steps, with no code of the product's.</summary>
    private static (double[] New, double Peak, double PeakTime, double Infected) Incidence(
        double r0, double period, double people, double initial, double change, double factor, int steps)
    {
        const int Parts = 2000;
        (double s, double i, double peak, double at) = (people - initial, initial, 0, 0);
        double[] counts = new double[steps];
        for (int tick = 0; tick < steps * Parts; tick++)
        {
            double beta = r0 / period / people * (tick >= change * Parts ? factor : 1), h = 1.0 / Parts;
            (double halfS, double halfI) = (s - (h / 2 * beta * s * i), i + (h / 2 * i * ((beta * s) - (1 / period))));
            double infections = h * beta * halfS * halfI;
            (s, i) = (s - infections, i + infections - (h * halfI / period));
            counts[tick / Parts] += infections;
            (peak, at) = i > peak ? (i, (tick + 1) * h) : (peak, at);
        }

        return (counts, peak, at, people - s);
    }
}
