using System.Globalization;
using System.Numerics;
using System.Text.Json;
using Inference.Models.Epidemics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Inference.Models.Tests.Epidemics;

public class DriftTests
{
    private static readonly JsonElement Reference = TestFiles.ReferenceJson("epidemics.json").GetProperty("drift");
    private static readonly AntigenicDrift Flu = new() { Beta = TransmissionCurve.Saturating(150, 4), Gamma = 73 };
    private static readonly AntigenicDrift Sudden = new() { Beta = TransmissionCurve.Step(6, at: 1), Gamma = 3 };

    [Theory]
    [InlineData(0, "")]
    [InlineData(0.1, "_with_vaccination_0_1")]
    public void TheCurvesAndTheEndemicStateMatchTheReference(double rate, string suffix)
    {
        AntigenicDrift model = Flu with { VaccinationRate = rate };
        Trajectory course = model.Simulate(Reference.GetProperty("times").Deserialize<double[]>());
        Assert.All(Reference.GetProperty("infected" + suffix).Deserialize<double[]>().Zip(course.Infected),
            x => Near.Equal(x.First, x.Second, 1e-3));
        Near.Equal(Reference.GetProperty("endemic_infected" + suffix).GetDouble(), model.Analyse().Endemic.Infected, 1e-6);
    }

    [Fact]
    public void TheReproductionNumbersMatchTheReference()
    {
        DriftAnalysis analysis = Flu.Analyse();
        Check("r0_of_t_without_infection", analysis.R0WithoutInfection);
        Check("r0_with_vaccination", analysis.R0WithVaccination);
        Near.Equal(Reference.GetProperty("critical_vaccination_rate").GetDouble(), analysis.CriticalVaccinationRate.Value, 1e-6);
        Assert.Equal(0, analysis.InvasionTime);

        static void Check(string key, Func<double, double> ours) => Assert.All(
            Reference.GetProperty(key).EnumerateObject(),
            x => Near.Equal(x.Value.GetDouble(), ours(double.Parse(x.Name, CultureInfo.InvariantCulture)), 1e-6));
    }

    [Fact]
    public void AStepAndAUniformStartGiveTheirClosedForms()
    {
        DriftAnalysis analysis = (Sudden with { InitialInfected = 0, InitialDensity = a => a < 0.7 ? 1 : 0, DriftSpeed = 2 }).Analyse();

        // Half must pass the step, which takes 1 - 0.35 units of drift; and R0(ε) = 2 exp(-ε / k).
        Near.Equal(0.65 / 2, analysis.InvasionTime.Value, 1e-8);
        Near.Equal(2 * Math.Log(2), analysis.CriticalVaccinationRate.Value, 1e-8);
        Near.Equal(0.5 / (1 + (3.0 / 2)), analysis.Endemic.Infected, 1e-8);
    }

    [Fact]
    public void AnImperfectVaccineMayNeverBeEnoughAndAWeakVirusNeedsNone()
    {
        DriftAnalysis leaky = (Flu with { Beta = TransmissionCurve.Saturating(150, 4, start: 80) }).Analyse();
        Assert.Null(leaky.CriticalVaccinationRate);
        Assert.Contains("No vaccination rate is enough", Assert.Single(leaky.Warnings));
        Near.Equal(80.0 / 73, leaky.R0WithVaccination(1e9), 1e-3);

        DriftAnalysis weak = (Flu with { Gamma = 200 }).Analyse();
        Assert.Equal(0, weak.CriticalVaccinationRate);
        Assert.Null(weak.InvasionTime);
        Assert.Null(weak.Endemic);
    }

    [Fact]
    public void TheSolverHasSecondOrder()
    {
        // M[j] = ∫ exp(-j a / 4) S da obey ordinary equations, which give the exact answer.
        AntigenicDrift model = Flu with { VaccinationRate = 0.1 };
        double[] start = [.. Enumerable.Range(0, Moments).Select(j => 0.999 / (1 + (1.5 * j))), 0.001];
        var tight = new OdeOptions { RelativeTolerance = 1e-12, AbsoluteTolerance = 1e-16 };
        double exact = Ode.Solve((_, y, rate) => MomentRates(model, y, rate), start, [0.4], 0, tight)[0, Moments];

        double[] errors = [.. new[] { 0.004, 0.002, 0.001, 0.0005 }.Select(step => model.Simulate([0.4], step).Infected[0] - exact)];
        Assert.All(errors.Zip(errors.Skip(1)), pair => Assert.InRange(Math.Log2(pair.First / pair.Second), 1.9, 2.2));
    }

    [Fact]
    public void TheSolverKeepsSecondOrderAcrossAJump()
    {
        // Until the first of the recovered reach the step, the people beyond it obey P' = k S(0, 1 - t) - β P I.
        var tight = new OdeOptions { RelativeTolerance = 1e-12, AbsoluteTolerance = 1e-16 };
        double exact = Ode.Solve(
            (t, y, rate) => (rate[0], rate[1]) = ((0.9 * Math.Exp((t - 1) / 6) / 6) - (6 * y[0] * y[1]), ((6 * y[0]) - 3) * y[1]),
            [0.9 * Math.Exp(-1.0 / 6), 0.1], [0.8], 0, tight)[0, 1];

        AntigenicDrift model = Sudden with { InitialInfected = 0.1 };
        Assert.All(
            new[] { 0.02, 0.005, 0.001, 0.0002 }, step => Near.Equal(exact, model.Simulate([0.8], step).Infected[0], 2 * step * step));
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(0.1, null)]
    [InlineData(0.1, 0.05)]
    public void TheSolverKeepsEveryoneAndNoDensityIsNegative(double rate, double? step)
    {
        TransmissionCurve table = TransmissionCurve.FromPoints([0, 1, 1, 3], [10, 30, 100, 190]);
        foreach (TransmissionCurve curve in new[] { Flu.Beta, table })
        {
            AntigenicDrift model = Flu with { Beta = curve, VaccinationRate = rate };
            var solver = new DriftSolver(model, new StartingDensity(model.InitialDensity), step);
            for (int i = 0; i < 40; i++)
            {
                solver.Advance(0.25);
                Cohorts.Point[] points = solver.Points.ToArray();
                Near.Equal(1, solver.Infected + points.Sum(point => point.Mass), 1e-10);
                Assert.True(points.Min(point => point.Mass) >= 0);
            }
        }
    }

    [Theory]
    [InlineData(73, 1, 0)]
    [InlineData(73, 1, 0.1)]
    [InlineData(73, 1, 0.26)]
    [InlineData(125, 1, 0)]
    [InlineData(73, 0.05, 0)]
    [InlineData(73, 40, 2)]
    [InlineData(20, 10, 0)]
    public void TheLeadingRootIsTheLeadingEigenvalueOfTheEquationsForTheMoments(double gamma, double speed, double rate)
    {
        AntigenicDrift model = Flu with { Gamma = gamma, DriftSpeed = speed, VaccinationRate = rate };
        SteadyState endemic = model.Analyse().Endemic;
        double[] rest = new double[Moments + 1];
        (rest[0], rest[Moments]) = (endemic.Susceptible, endemic.Infected);
        for (int j = Moments - 1; j > 0; j--)
        {
            double force = 150 * endemic.Infected, next = j == Moments - 1 ? 0 : rest[j + 1];
            rest[j] = ((gamma * endemic.Infected) + (rate * rest[0]) + (force * next)) / ((j * speed / 4) + rate + force);
        }

        // The rates are quadratic, so central differences are exact. I moves against M[0], as N is fixed.
        var jacobian = DenseMatrix.OfColumnArrays(Enumerable.Range(0, Moments).Select(j =>
            Rates(j, 0.5).Zip(Rates(j, -0.5), (up, down) => up - down).Take(Moments).ToArray()));
        Complex expected = jacobian.Evd().EigenValues.MaxBy(root => root.Real);
        Near.Equal(expected.Real, endemic.LeadingRoot.Real, 0, 1e-5 * expected.Magnitude);
        Near.Equal(Math.Abs(expected.Imaginary), endemic.LeadingRoot.Imaginary, 0, 1e-5 * expected.Magnitude);

        double[] Rates(int j, double shift)
        {
            double[] state = [.. rest], rates = new double[Moments + 1];
            state[j] += shift;
            state[Moments] = 1 - state[0];
            MomentRates(model, state, rates);
            return rates;
        }
    }

    [Fact]
    public void TheVerdictsOnBothSidesOfAThresholdAgreeWithLongSimulations()
    {
        DriftScan scan = DriftScan.Run(k => Sudden with { DriftSpeed = k }, 0.1, 1, points: 7);
        ScanThreshold threshold = Assert.Single(scan.Thresholds);
        Assert.Equal((LongRun.Swings, LongRun.Settles), (threshold.Below, threshold.Above));

        // With immunity that lasts τ = 1 / k, the equation is λ + β I (1 + γ (1 - exp(-λ τ)) / λ) = 0.
        SteadyState edge = (Sudden with { DriftSpeed = threshold.Value }).Analyse().Endemic;
        var root = new Complex(0, edge.LeadingRoot.Imaginary);
        Near.Equal(0, (root + (6 * edge.Infected * (1 + (3 * (1 - Complex.Exp(-root / threshold.Value)) / root)))).Magnitude, 0, 1e-5);

        Assert.InRange(LateSwing(0.9 * threshold.Value), 0.5, 10);
        Assert.InRange(LateSwing(1.1 * threshold.Value), 0, 1e-3);

        static double LateSwing(double speed)
        {
            AntigenicDrift model = Sudden with { DriftSpeed = speed };
            Trajectory late = model.Simulate([.. Enumerable.Range(0, 100).Select(i => 800 + (i * 0.2))]);
            return (late.Infected.Max() - late.Infected.Min()) / model.Analyse().Endemic.Infected;
        }
    }

    [Fact]
    public void AScanOfTheVaccinationRateFindsWhereTheInfectionDiesOut()
    {
        ScanThreshold threshold = Assert.Single(DriftScan.Run(rate => Flu with { VaccinationRate = rate }, 0, 0.5, points: 3).Thresholds);
        Near.Equal(Reference.GetProperty("critical_vaccination_rate").GetDouble(), threshold.Value, 1e-6);
        Assert.Equal((LongRun.Settles, LongRun.DiesOut), (threshold.Below, threshold.Above));
    }

    [Fact]
    public void APrevalenceAboveOneHalfIsStable()
    {
        TransmissionCurve[] curves =
        [
            TransmissionCurve.Step(500, 1), TransmissionCurve.Saturating(40, 3), TransmissionCurve.FromFunction(a => 20 * a / (1 + a)),
            TransmissionCurve.FromFunction(a => 90 * Math.Exp(9 * (a - 1)) / (1 + Math.Exp(9 * (a - 1)))),
            TransmissionCurve.FromFunction(_ => 5),
        ];
        SteadyState[] states =
        [
            .. from curve in curves
               from gamma in new[] { 0.05, 0.5, 0.98 }
               from rate in new[] { 0, 0.3 }
               select new AntigenicDrift { Beta = curve, Gamma = gamma, VaccinationRate = rate }.Analyse().Endemic into state
               where state.Infected > 0.5
               select state,
        ];
        Assert.InRange(states.Length, 20, 30);
        Assert.All(states, state => Assert.True(state.IsStable));
    }

    [Fact]
    public void ACurveThatIsNegativeFallsOrHasNoBoundIsRefused()
    {
        static string Fault(Func<object> make) => Assert.Throws<InputException>(make).Message;

        Assert.Contains("beta(1) is -2", Fault(() => TransmissionCurve.FromPoints([0, 1], [0, -2])));
        Assert.Contains("beta(0) is -1", Fault(() => TransmissionCurve.FromFunction(a => Math.Min(a - 1, 5))));
        Assert.Contains("is -150", Fault(() => TransmissionCurve.Saturating(-150, 4)));
        Assert.Contains("falls from", Fault(() => TransmissionCurve.FromFunction(a => Math.Exp(-a))));
        Assert.Contains("level off", Fault(() => TransmissionCurve.FromFunction(a => a)));
        Assert.Contains("finite total", Fault(() => (Flu with { InitialDensity = _ => 1 }).Analyse()));
        Assert.Contains("too much work", Fault(() => (Flu with { Population = 1e6 }).Simulate([10])));
    }

    private const int Moments = 60;

    private static void MomentRates(AntigenicDrift model, ReadOnlySpan<double> y, Span<double> rate)
    {
        double infected = y[Moments], inflow = (model.Gamma * infected) + (model.VaccinationRate * y[0]);
        for (int j = 0; j < Moments; j++)
        {
            double next = j == Moments - 1 ? 0 : y[j + 1];
            rate[j] = inflow - (((j * model.DriftSpeed / 4) + model.VaccinationRate) * y[j]) - (150 * infected * (y[j] - next));
        }

        rate[Moments] = infected * ((150 * (y[0] - y[1])) - model.Gamma);
    }
}
