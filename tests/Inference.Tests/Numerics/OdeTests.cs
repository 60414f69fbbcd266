using Inference.Numerics;

namespace Inference.Tests.Numerics;

public class OdeTests
{
    public static TheoryData<OdeMethod> Methods => [OdeMethod.Auto, OdeMethod.NonStiff, OdeMethod.Stiff];

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheErrorFollowsTheToleranceAtTimesInsideSteps(OdeMethod method)
    {
        double[] times = [.. Enumerable.Range(0, 38).Select(i => 2 + (0.27 * i))];
        foreach (double tolerance in new[] { 1e-4, 1e-7, 1e-10, 1e-12 })
        {
            var options = new OdeOptions { Method = method, RelativeTolerance = tolerance, AbsoluteTolerance = tolerance };
            double[,] y = Ode.Solve((t, y, rate) => (rate[0], rate[1], rate[2]) = (y[1], -y[0], y[2] * Math.Cos(t)),
                [Math.Sin(2), Math.Cos(2), Math.Exp(Math.Sin(2))], times, start: 2, options);
            for (int i = 0; i < times.Length; i++)
            {
                Near.Equal(Math.Sin(times[i]), y[i, 0], 0, 20 * tolerance);
                Near.Equal(Math.Exp(Math.Sin(times[i])), y[i, 2], 20 * tolerance);
            }
        }
    }

    [Theory]
    [InlineData(OdeMethod.Auto, 1e-6)]
    [InlineData(OdeMethod.Auto, 1e-11)]
    [InlineData(OdeMethod.Stiff, 1e-6)]
    public void AStiffSystemIsSolvedWithLittleWork(OdeMethod method, double tolerance)
    {
        int calls = 0;
        double[] times = [0.5, 3, 7.1, 50];
        var options = new OdeOptions { Method = method, RelativeTolerance = tolerance, AbsoluteTolerance = tolerance };
        double[,] y =
            Ode.Solve((t, y, rate) => (rate[0], calls) = ((-1e7 * (y[0] - Math.Cos(t))) - Math.Sin(t), calls + 1), [3], times, 0, options);

        Assert.All(Enumerable.Range(0, times.Length), i => Near.Equal(Math.Cos(times[i]), y[i, 0], 0, 20 * tolerance));
        Assert.InRange(calls, 1, 20_000);
    }

    [Theory]
    [InlineData(OdeMethod.Auto)]
    [InlineData(OdeMethod.Stiff)]
    public void RobertsonsReactionsMatchThePublishedSolution(OdeMethod method)
    {
        var options = new OdeOptions { Method = method, RelativeTolerance = 1e-8, AbsoluteTolerance = 1e-18, MaxSteps = 5000 };
        double[,] y = Ode.Solve(Robertson, [1, 0, 0], [40, 1e11], 0, options);

        // The values at 1e11 are those of the Bari test set for initial value problems.
        Near.Equal(0.7158270687, y[0, 0], 1e-7);
        Near.Equal(2.083340149701255e-8, y[1, 0], 1e-6);
        Near.Equal(8.333360770334713e-14, y[1, 1], 1e-6);
    }

    [Fact]
    public void TheExplicitMethodGivesUpOnAStiffSystemAndSaysWhy()
    {
        var error = Assert.Throws<InputException>(
            () => Ode.Solve(Robertson, [1, 0, 0], [1e5], 0, new OdeOptions { Method = OdeMethod.NonStiff, MaxSteps = 1000 }));
        Assert.Contains("1000 steps", error.Message);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ASolutionThatBlowsUpCostsBoundedWork(OdeMethod method)
    {
        int calls = 0;
        var error = Assert.Throws<InputException>(
            () => Ode.Solve(
                (_, y, rate) => (rate[0], calls) = (2 * y[0] * y[0], calls + 1), [1], [1], 0, new OdeOptions { Method = method }));
        Assert.Contains("beyond time 0.5", error.Message);
        Assert.InRange(calls, 1, 20_000);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ARateThatIsNotANumberOrAStateThatOverflowsIsNeverAResult(OdeMethod method)
    {
        var options = new OdeOptions { Method = method };
        Assert.Throws<InputException>(() => Ode.Solve((t, _, rate) => rate[0] = Math.Sqrt(1 - t), [0], [2], 0, options));
        Assert.Throws<InputException>(() => Ode.Solve((_, _, rate) => rate[0] = 1e300, [1e300], [1e10], 0, options));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ALimitOnTheStepFindsABriefPulse(OdeMethod method)
    {
        var options = new OdeOptions { Method = method, MaxStepSize = 0.5 };
        double[,] y = Ode.Solve((t, _, rate) => rate[0] = t is > 70 and < 71 ? 1 : 0, [0], [0, 100, 100], 0, options);
        Assert.Equal(0, y[0, 0]);
        Near.Equal(1, y[1, 0], 1e-4);
        Assert.Equal(y[1, 0], y[2, 0]);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void SensitivitiesAreExactAndARepeatedSolveIsIdenticalAndAllocatesNothing(OdeMethod method)
    {
        var solver = new OdeSolver(new Logistic(), new OdeOptions { Method = method, RelativeTolerance = 1e-9, AbsoluteTolerance = 1e-12 });
        double[] first = new double[3], again = new double[3], start = [0.1, 1, 0], bad = [-5, 1, 0], times = [2];
        Assert.Equal(OdeStatus.Solved, solver.Solve(0, start, times, first));
        Assert.NotEqual(OdeStatus.Solved, solver.Solve(0, bad, times, again));
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Solve(0, start, times, again);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        double y = 1 / (1 + (9 * Math.Exp(-2 * Logistic.Growth)));
        Assert.Equal(first, again);
        Near.Equal(y, first[0], 1e-8);
        Near.Equal(y * (1 - y) / 0.09, first[1], 1e-7);
        Near.Equal(2 * y * (1 - y), first[2], 1e-7);
    }

    [Fact]
    public void BadTimesAndOptionsAreNamed()
    {
        static string Fault(double[] times, OdeOptions? options = null) =>
            Assert.Throws<InputException>(() => Ode.Solve(Robertson, [1, 0, 0], times, 0, options)).Message;

        Assert.Contains("times[1] is 1", Fault([2, 1]));
        Assert.Contains("the start time", Fault([-1]));
        Assert.Contains("times[0] is NaN", Fault([double.NaN]));
        Assert.Contains("RelativeTolerance is 0", Fault([1], new OdeOptions { RelativeTolerance = 0 }));
    }

    private static void Robertson(double time, ReadOnlySpan<double> y, Span<double> rate)
    {
        rate[0] = (-0.04 * y[0]) + (1e4 * y[1] * y[2]);
        rate[2] = 3e7 * y[1] * y[1];
        rate[1] = -rate[0] - rate[2];
    }

    /// <summary>y' = r y (1 - y), with the sensitivities to y(0) and to r.</summary>
    private sealed unsafe class Logistic() : OdeSystem(1, 2)
    {
        public const double Growth = 1.5;

        public override void Evaluate(double time, double* state, double* rate)
        {
            double y = state[0], slope = Growth * (1 - (2 * y));
            rate[0] = Growth * y * (1 - y);
            rate[1] = slope * state[1];
            rate[2] = (slope * state[2]) + (y * (1 - y));
        }
    }
}
