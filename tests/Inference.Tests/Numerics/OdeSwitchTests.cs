using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Numerics;

/// <summary>Doses, pulses, switches and roots in the rates, against solutions in closed form.</summary>
public class OdeSwitchTests
{
    [Theory]
    [InlineData(OdeMethod.Auto)]
    [InlineData(OdeMethod.Stiff)]
    public void AnInfusionIsSeenHoweverItIsWritten(OdeMethod method)
    {
        Func<Expr, Expr>[] windows =
        [
            t => (t >= 8) * (t < 9),
            t => Abs(t - 8.5) < 0.5,
            t => (t - 8) * (t - 9) < 0,
            t => Square(t - 8.5) < 0.25,
            t => InvLogit(1e5 * (t - 8)) - InvLogit(1e5 * (t - 9)),
        ];
        foreach (Func<Expr, Expr> window in windows)
        {
            Near.Equal(95.16258196, At(9), 1e-4);
            Near.Equal(95.16258196 * Math.Exp(-4.1), At(50), 1e-4);
            Near.Equal(1, SolveOde((t, y) => window(t) + (0 * y), 0, 5000).Evaluate()[0], 1e-4);

            double At(double time) =>
                SolveOde((t, y) => (100 * window(t)) - (0.1 * y), 0, time, options: new() { Method = method }).Evaluate()[0];
        }
    }

    [Fact]
    public void RepeatedDosesAndANarrowBellAreCounted()
    {
        Near.Equal(30 * 0.25, SolveOde((t, y) => (t - (24 * Floor(t / 24)) < 0.25) + (0 * y), 0, 719).Evaluate()[0], 1e-8);
        Near.Equal(0.01 * Math.Sqrt(Math.PI), SolveOde((t, y) => Exp(-Square((t - 77) / 0.01)) + (0 * y), 0, 300).Evaluate()[0], 1e-6);
    }

    [Fact]
    public void ADelegateThatChangesWithTimeIsNotStridden()
    {
        double[,] y = Ode.Solve((t, state, rate) => rate[0] = (t is >= 8 and < 9 ? 100 : 0) - (0.1 * state[0]), [0], [9, 50]);
        Near.Equal(95.16258196, y[0, 0], 1e-4);
        Near.Equal(95.16258196 * Math.Exp(-4.1), y[1, 0], 1e-4);
    }

    [Fact]
    public void TheGradientFollowsASwitchWhosePlaceIsUnknown()
    {
        // y(5) = exp(a τ - (5 - τ)).
        Gives(Math.Exp(-2), [2 * Math.Exp(-2), 1.5 * Math.Exp(-2)], [0.5, 2], p => SolveOde((t, y) => Where(t < p[1], p[0], -1) * y, 1, 5));

        // Four doses of length d, every T.
        Gives(2, [4, 0], [0.5, 3], p => SolveOde((t, y) => (t - (p[1] * Floor(t / p[1])) < p[0]) + (0 * y), 0, 11));

        // Growth at rate a up to c, and at rate 1 from there: y(5) = c + 5 - c / a.
        Gives(6.5, [0.75, 0.5], [2, 3], p => SolveOde((_, y) => Where(y < p[1], p[0], 1), 0, 5));
    }

    [Fact]
    public void ARootOfSomethingThatStartsAtZeroHasItsSlope()
    {
        Gives(2.0 / 3, [-1.0 / 3], [0], u => SolveOde((t, y) => Pow(t / Exp(u[0]), 0.5) + (0 * y), 0, 1));

        // The first state is a t, and the second the integral of its power h: a^h / (h + 1).
        Gives(2.0 / 3, [1.0 / 3, -4.0 / 9], [1, 0.5], p => SolveOde((_, y) => [p[0], Pow(y[0], p[1])], [0, 0], 1)[1]);

        // The integral of the Hill term t / (t + K) is 1 - K log(1 + 1 / K).
        Gives(1 - Math.Log(2), [0.5 - Math.Log(2)], [1], k => SolveOde((_, y) => [1, 1 / (1 + (k[0] / y[0]))], [0, 0], 1)[1]);
    }

    private static void Gives(double value, double[] gradient, double[] position, Func<Expr, Expr> term)
    {
        var model = new Model();
        model.AddLogDensity(term(model.Parameter("p", Flat(), length: position.Length)));
        foreach (CompiledModel compiled in Gradients.BothBackEnds(model))
        {
            var actual = Gradients.At(compiled, position);
            Assert.Equal(value, actual.Value, 2e-5);
            Assert.All(gradient.Zip(actual.Gradient), pair => Assert.Equal(pair.First, pair.Second, 2e-5));
        }
    }
}
