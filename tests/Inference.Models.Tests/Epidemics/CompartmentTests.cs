using System.Globalization;
using System.Text.Json;
using Inference.Models.Epidemics;

namespace Inference.Models.Tests.Epidemics;

public class CompartmentTests
{
    private static readonly JsonElement Reference = TestFiles.ReferenceJson("epidemics.json");
    private static readonly KermackMcKendrick School = new() { Beta = 0.002, Gamma = 0.45, Population = 763 };
    private static readonly OdeOptions Tight = new() { RelativeTolerance = 1e-12, AbsoluteTolerance = 1e-20 };

    [Fact]
    public void TheFinalSizeMatchesTheReferenceAndIsZeroUpToTheThreshold()
    {
        foreach (JsonProperty size in Reference.GetProperty("final_size").EnumerateObject())
        {
            Near.Equal(size.Value.GetDouble(), KermackMcKendrick.FinalSize(double.Parse(size.Name, CultureInfo.InvariantCulture)), 1e-6);
        }

        Assert.All(new[] { 0, 0.5, 1 }, r0 => Assert.Equal(0, KermackMcKendrick.FinalSize(r0)));
        Near.Equal(2e-9, KermackMcKendrick.FinalSize(1 + 1e-9), 1e-5);
        Assert.Equal(1, KermackMcKendrick.FinalSize(1000));
    }

    [Fact]
    public void ThePlainOutbreakMatchesTheReference()
    {
        JsonElement sir = Reference.GetProperty("sir");
        Trajectory course = School.Simulate(sir.GetProperty("times").Deserialize<double[]>());
        foreach ((int i, double[] state) in sir.GetProperty("states").Deserialize<double[][]>().Index())
        {
            Near.Equal(state[0], course.Susceptible[i], 1e-6);
            Near.Equal(state[1], course.Infected[i], 1e-6);
            Near.Equal(state[2], course.Recovered[i], 1e-6);
        }

        OutbreakAnalysis analysis = School.Analyse();
        Near.Equal(sir.GetProperty("r0").GetDouble(), analysis.R0, 1e-6);
        Near.Equal(sir.GetProperty("critical_density").GetDouble(), analysis.CriticalDensity, 1e-6);
        Near.Equal(sir.GetProperty("peak_infected").GetDouble(), analysis.PeakInfected, 1e-6);
        Near.Equal((0.002 * 763) - 0.45, analysis.GrowthRate, 1e-12);
        Near.Equal(analysis.CriticalDensity, School.Simulate([analysis.PeakTime]).Susceptible[0], 1e-5);
    }

    [Theory]
    [InlineData(0.002, 0, 0, 0)]
    [InlineData(0.002, 2, 300, 0)]
    [InlineData(0.0003, 0, 0, 0)]
    [InlineData(0.0007, 0, 0, 0.8)]
    public void TheAttackRateAndThePeakAreThoseOfALongSimulation(double beta, double latent, double immune, double seasons)
    {
        KermackMcKendrick model = School with
        {
            Beta = beta,
            LatentPeriod = latent,
            InitialRecovered = immune,
            SeasonalAmplitude = seasons,
            SeasonalPeriod = 30,
        };
        OutbreakAnalysis analysis = model.Analyse();
        Trajectory course = model.Simulate(Trajectory.EvenTimes(2000, 100_000));
        Near.Equal((course.Recovered[^1] - immune) / 763, analysis.AttackRate.Value, 1e-7);
        Near.Equal(course.Infected.Max(), analysis.PeakInfected, 1e-4);
    }

    [Fact]
    public void AllTheOptionsTogetherFollowThePlainEquations()
    {
        KermackMcKendrick model = School with { LatentPeriod = 2, WaningRate = 0.02, SeasonalAmplitude = 0.3, SeasonalPeriod = 50 };
        double[] times = [1, 10, 40, 200];
        double[,] expected = Ode.Solve((t, y, rate) =>
        {
            double infections = 0.002 * (1 + (0.3 * Math.Cos(2 * Math.PI * t / 50))) * y[0] * y[2];
            (rate[0], rate[1]) = ((0.02 * y[3]) - infections, infections - (y[1] / 2));
            (rate[2], rate[3]) = ((y[1] / 2) - (0.45 * y[2]), (0.45 * y[2]) - (0.02 * y[3]));
        }, [762, 0, 1, 0], times, 0, Tight);

        Trajectory course = model.Simulate(times);
        IReadOnlyList<double>[] classes = [course.Susceptible, course.Latent, course.Infected, course.Recovered];
        Assert.All(Enumerable.Range(0, 16), i => Near.Equal(expected[i / 4, i % 4], classes[i % 4][i / 4], 1e-7));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void GrowthAndTheEndemicSwingsAreThoseOfASimulation(double latent)
    {
        KermackMcKendrick model = School with { LatentPeriod = latent, WaningRate = 0.01, InitialInfected = 1e-20 };
        OutbreakAnalysis analysis = model.Analyse();
        Trajectory early = model.Simulate([20, 21]);
        Near.Equal(Math.Log(early.Infected[1] / early.Infected[0]), analysis.GrowthRate, 1e-8);
        Near.Equal(model.Simulate(Trajectory.EvenTimes(300, 30_000)).Infected.Max(), analysis.PeakInfected, 1e-4);
        Assert.Null(analysis.FinalSize);

        SteadyState endemic = analysis.Endemic;
        Trajectory late = model.Simulate([.. Enumerable.Range(0, 3).Select(i => 700 + (i * 15.0))]);
        AssertSwings(endemic, late);
        Near.Equal(763, endemic.Susceptible + endemic.Latent + endemic.Infected + endemic.Recovered, 1e-12);
    }

    [Fact]
    public void BirthsAndDeathsMatchTheReferenceAndASimulation()
    {
        JsonElement expected = Reference.GetProperty("sir_with_demography");
        var model = new BirthsAndDeaths { Beta = 0.0005, Gamma = 36.5, DeathRate = 0.02, Births = 20_000 };
        BirthsAndDeathsAnalysis analysis = model.Analyse();
        SteadyState endemic = analysis.Endemic;
        Near.Equal(expected.GetProperty("r0").GetDouble(), analysis.R0, 1e-6);
        double[] ours = [endemic.Susceptible, endemic.Infected, endemic.Recovered, endemic.LeadingRoot.Real, endemic.LeadingRoot.Imaginary];
        double[] theirs =
            [.. expected.GetProperty("endemic").Deserialize<double[]>(), .. expected.GetProperty("eigenvalue").Deserialize<double[]>()];
        Assert.All(theirs.Zip(ours), pair => Near.Equal(pair.First, pair.Second, 1e-6));
        Assert.False(analysis.InfectionFree.IsStable);

        AssertSwings(endemic, model.Simulate([150, 150.4, 150.8]));
        Assert.Contains("would die out", Assert.Single(model.Simulate(Trajectory.EvenTimes(30, 3000)).Warnings));

        BirthsAndDeathsAnalysis mild = (model with { Beta = 0.00003 }).Analyse();
        Assert.Null(mild.Endemic);
        Assert.True(mild.InfectionFree.IsStable);
    }

    [Fact]
    public void WithNobodyInfectedNothingHappens()
    {
        KermackMcKendrick model = School with { InitialInfected = 0 };
        Assert.Equal([0, 0], model.Simulate([1, 1e4]).Infected);
        Assert.Equal(0, model.Analyse().AttackRate);
    }

    [Fact]
    public void ImpossibleValuesAreNamed()
    {
        Assert.Contains("beta is -1", Assert.Throws<InputException>(() => (School with { Beta = -1 }).Analyse()).Message);
        Assert.Contains(
            "at most the population", Assert.Throws<InputException>(() => (School with { InitialInfected = 800 }).Analyse()).Message);
        Assert.Contains("amplitude is 2", Assert.Throws<InputException>(() => (School with { SeasonalAmplitude = 2 }).Analyse()).Message);
        Assert.Contains("run forward", Assert.Throws<InputException>(() => School.Simulate([2, 1])).Message);
    }

    // Three evenly spaced values of a damped wave obey x2 = 2 r cos(θ) x1 - r² x0.
    private static void AssertSwings(SteadyState state, Trajectory late)
    {
        double[] x = [.. late.Infected.Select(infected => infected - state.Infected)];
        double gap = late.Times[1] - late.Times[0], r = Math.Exp(-gap / state.DampingTime.Value);
        double predicted = (2 * r * Math.Cos(2 * Math.PI * gap / state.Period.Value) * x[1]) - (r * r * x[0]);
        Near.Equal(x[2], predicted, 0, 0.01 * x.Max(Math.Abs));
    }
}
