using System.Text.Json;
using Inference.Models.Epidemics;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Epidemics;

public class FitTests
{
    private static readonly SampleOptions Short = new() { Seed = 1, Chains = 2, Draws = 500 };

    [SkippableFact]
    public void TheBoardingSchoolMatchesTheReference()
    {
        var counts = EpidemicCounts.FromTable(Table.Read(TestFiles.Shared("data/boarding_school_1978/boarding_school.csv")), "in_bed");
        EpidemicFit fit = Epidemic.Fit(counts, new EpidemicOptions { Population = 763, Initial = 1 }, new SampleOptions { Seed = 1 });
        foreach (JsonProperty expected in TestFiles.ReferenceJson("boarding-school.json").EnumerateObject())
        {
            ParameterSummary ours = fit.Posterior.Summary()[expected.Name];
            Near.MonteCarlo(expected.Value.GetProperty("mean").GetDouble(), ours.Mean, ours.McseMean, what: expected.Name);
            foreach ((string point, double share) in new[] { ("lower", 0.025), ("median", 0.5), ("upper", 0.975) })
            {
                double end = expected.Value.GetProperty(point).GetDouble();
                ParameterSummary below =
                    fit.Posterior.With("below", [.. fit.Posterior.Draws(expected.Name).Select(x => x < end ? 1.0 : 0)]).Summary()["below"];
                Near.MonteCarlo(share, below.Mean, below.McseMean, what: $"{expected.Name} {point}");
            }
        }

        Assert.DoesNotContain(fit.Warnings, warning => warning.Contains("do not determine"));
        Assert.Equal("1978-02-11", fit.Predictions[^1].Label);
    }

    [SkippableFact]
    public void TheBombayPlagueFitsAsRemovalsAndSaysWhatIsUndetermined()
    {
        var counts = EpidemicCounts.FromTable(Table.Read(TestFiles.Shared("data/bombay_plague/bombay.csv")), "mort");
        EpidemicFit fit = Epidemic.Fit(counts, new EpidemicOptions { Observed = CountKind.Removals }, new SampleOptions { Seed = 1 });
        Summary summary = fit.Posterior.Summary();
        Assert.InRange(summary.MaxRHat, 0.99, 1.02);
        Assert.InRange(counts.Counts.Sum(), summary["total_infected"].Lower, summary["total_infected"].Upper);
        Assert.Contains(
            fit.Warnings, warning => warning.Contains("do not determine R0, the infectious period") && warning.Contains("the population"));
        Assert.Contains(fit.Warnings, warning => warning.Contains("long stretches"));
    }

    [Theory]
    [InlineData(CountKind.Prevalence, 1e5, null)]
    [InlineData(CountKind.Incidence, null, null)]
    [InlineData(CountKind.Removals, null, 20.0)]
    public void CountsWithoutNoiseAreFollowedAndForecast(CountKind kind, double? population, double? initial)
    {
        double[] truth = Curve(kind, 2, 3, 1e5, 20, 46);
        var options = new EpidemicOptions { Observed = kind, Population = population, Initial = initial, Forecast = 6 };
        int[] steps = [.. Enumerable.Range(1, 40).Where(step => step % 7 != 0)];
        Table table = Table.FromColumns(("day", steps), ("n", steps.Select(step => Math.Round(truth[step - 1])).ToArray()));
        EpidemicFit fit = Epidemic.Fit(EpidemicCounts.FromTable(table, "n"), options, Short);

        Assert.Equal(truth.Length, fit.Predictions.Count);
        Assert.All(fit.Predictions.Zip(truth), x => Assert.InRange(x.Second, x.First.Expected.Lower, x.First.Expected.Upper));

        // A Poisson count's 95% range is 3.9 standard deviations wide.
        Assert.All(fit.Predictions.Zip(truth),
            x => Assert.InRange((x.First.Predicted.Upper - x.First.Predicted.Lower) / Math.Sqrt(x.Second), 3, 8));
        Assert.Equal((5, 6), (fit.Predictions.Count(x => x.Observed is null && !x.IsForecast), fit.Posterior.Variable("forecast").Length));
        Assert.InRange(2, fit.Posterior.Summary()["r0"].Lower, fit.Posterior.Summary()["r0"].Upper);
    }

    [Theory]
    [InlineData(CountKind.Incidence)]
    [InlineData(CountKind.Removals)]
    public void FlowsKeepTheirDigitsLongAfterTheEpidemic(CountKind kind)
    {
        var model = new SirModel(new EpidemicCounts([1, 2]), new EpidemicOptions { Observed = kind, Population = 1000, Initial = 1 });
        var fixedAt = new SampleOptions
        {
            Seed = 1,
            Chains = 1,
            Draws = 1,
            Warmup = 0,
            StepSize = 1e-12,
            MaxTreeDepth = 1,
            InitialValues = new LocalFit(0, [.. model.Coordinates.Of(3, 2), 0]).AsInitialValues(),
        };
        double[] steps = [1, 7, 7.5, 150];
        double[] ours = model.Model.Sample(fixedAt).WithPrediction("mean", model.ExpectedAt(steps)).Values("mean", 0);

        var outbreak = new KermackMcKendrick { Beta = 1.5 / 1000, Gamma = 0.5, Population = 1000 };
        foreach ((double step, double mean) in steps.Zip(ours))
        {
            Trajectory course = outbreak.Simulate([.. Enumerable.Range(0, 1000).Select(i => step - 1 + ((i + 0.5) / 1000))]);
            Near.Equal(course.Infected.Zip(course.Susceptible, (i, s) => kind == CountKind.Removals ? 0.5 * i : outbreak.Beta * s * i)
                .Average(), mean, 1e-4);
        }
    }

    [Theory]
    [InlineData(null, null)]
    [InlineData(null, 5.0)]
    [InlineData(1e9, null)]
    public void TheSamplersCoordinatesLeaveThePriorsAsTheyAre(double? population, double? initial)
    {
        var model = new Model();
        var x = new SirCoordinates(model, new EpidemicOptions { Population = population, Initial = initial }, span: 20, showsGrowth: true);
        (string Name, Expr Value, double Mean, double Sd)[] priors =
        [
            ("r0", x.R0, 0.3, 0.75), ("period", x.Period, 1, 0.75), ("population", x.Population, 14, 1), ("initial", x.Initial, 1, 1.5),
        ];
        priors = [.. priors.Where(
            prior => (prior.Name, population, initial) is not (("population", not null, _) or ("initial", _, not null)))];
        foreach ((string name, Expr value, double mean, double sd) in priors)
        {
            model.AddLogDensity(Dist.LogNormal(mean, sd).LogDensity(value));
            model.Track($"{name}_squared", Fn.Square(model.Track(name, (Fn.Log(value) - mean) / sd)));
        }

        Summary summary = model.Sample(new SampleOptions { Seed = 1, Draws = 2500, TargetAcceptance = 0.95 }).Summary();
        Assert.All(summary.Rows, row => Near.MonteCarlo(
            row.Name.EndsWith("_squared", StringComparison.Ordinal) ? 1 : 0, row.Mean, row.McseMean, what: row.Name));
    }

    [Theory]
    [InlineData(3, 1e-9)]
    [InlineData(1.05, 1e-4)]
    [InlineData(15, 0.3)]
    [InlineData(0.8, 0.01)]
    public void ThePeakAndTheFinalSizeOfADrawAreThoseOfASimulation(double r0, double infected)
    {
        OutbreakShape shape = OutbreakShape.Of(r0, 4, infected);
        OutbreakAnalysis simulated =
            new KermackMcKendrick { Beta = r0 / 4, Gamma = 0.25, Population = 1, InitialInfected = infected }.Analyse();
        Near.Equal(simulated.PeakInfected, shape.PeakShare, 1e-8);
        Near.Equal(simulated.PeakTime, shape.PeakTime, 1e-5);
        Near.Equal(simulated.Model.Simulate([1e5]).Recovered[0], shape.FinalSize, 1e-8);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void EpidemicsDrawnFromThePriorAreSampledWellAndTheirIntervalsHoldTheTruth()
    {
        const int Epidemics = 24;
        int mixed = 0, covered = 0;
        var random = new RandomStream(1);
        for (int seed = 0; seed < Epidemics;)
        {
            var kind = (CountKind)(seed % 3);
            double r0 = Dist.LogNormal(Math.Log(2), 0.75).Draw(random), period = Dist.LogNormal(Math.Log(3), 0.75).Draw(random);
            double dispersion = Math.Pow(Dist.HalfNormal(1).Draw(random), -2);
            var counts = Curve(kind, r0, period, 5000, 5, 30)
                .Select(mean => (int)Dist.NegativeBinomial(mean + 1e-12, dispersion).Draw(random)).ToArray();

            // Choosing by the counts alone leaves the posterior calibrated.
            if (counts.Sum() == 0 || (kind == CountKind.Prevalence ? counts.Max() : counts.Sum()) > 5000)
            {
                continue;
            }

            var options = new EpidemicOptions { Observed = kind, Population = 5000, Initial = 5, Forecast = 0 };
            Summary summary = Epidemic.Fit(new EpidemicCounts(counts), options, Short with { Seed = seed++ }).Posterior.Summary();
            mixed += summary.MaxRHat < 1.05 ? 1 : 0;
            covered += summary["r0"].Lower < r0 && r0 < summary["r0"].Upper ? 1 : 0;
        }

        Assert.InRange(mixed, Epidemics - 2, Epidemics);
        Assert.InRange(covered, Epidemics - 6, Epidemics);
    }

    [Fact]
    public void AnEpidemicThatIsStillGrowingGetsAWarningAboutItsPeak()
    {
        EpidemicFit fit = Epidemic.Fit(new EpidemicCounts([2, 3, 6, 8, 15, 21, 37, 55]), new EpidemicOptions { Population = 1e6 }, Short);
        Assert.Contains(fit.Warnings, warning => warning.Contains("peak is still to come is 100%"));
        Assert.Contains(fit.Warnings, warning => warning.Contains("do not determine R0"));
    }

    [Fact]
    public void ARunThatIsStoppedAtOnceStillGivesAFit()
    {
        EpidemicFit fit =
            Epidemic.Fit(new EpidemicCounts([2, 3, 6]), sampling: Short with { CancellationToken = new CancellationToken(true) });
        Assert.False(fit.Posterior.IsComplete);
        Assert.Contains("no estimates", fit.ToString());
    }

    [Fact]
    public void MorePeopleIllThanThereAreIsRefused()
    {
        static string Fault(EpidemicOptions options) =>
            Assert.Throws<InputException>(() => Epidemic.Fit(new EpidemicCounts([5, 60, 50]), options)).Message;

        Assert.Contains("60 people are counted as ill", Fault(new() { Population = 55 }));
        Assert.Contains("add up to 115", Fault(new() { Population = 100, Observed = CountKind.Incidence }));
        Assert.Contains("below the population", Fault(new() { Population = 100, Initial = 100 }));
        Assert.Contains("above its low end", Fault(new() { R0Prior = (3, 2) }));
    }

    private static double[] Curve(CountKind kind, double r0, double period, double population, double initial, int steps)
    {
        var model = new KermackMcKendrick
        {
            Beta = r0 / period / population,
            Gamma = 1 / period,
            Population = population,
            InitialInfected = initial
        };
        Trajectory course = model.Simulate(Trajectory.EvenTimes(steps, steps));
        return [.. Enumerable.Range(1, steps).Select(t => kind switch
        {
            CountKind.Prevalence => course.Infected[t],
            CountKind.Incidence => course.Susceptible[t - 1] - course.Susceptible[t],
            _ => course.Recovered[t] - course.Recovered[t - 1],
        })];
    }
}
