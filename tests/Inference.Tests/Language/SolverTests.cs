using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language;

public class SolverTests
{
    private const double Infinity = double.PositiveInfinity;

    // Each solver's answer for a positive a, with the same in closed form.
    private static readonly Dictionary<string, (Func<Expr, Expr> Solved, Func<Expr, Expr> Exact)> s_cases = new()
    {
        ["root"] = (a => FindRoot(x => x * x * x - a, -1, 10), a => Pow(a, 1.0 / 3)),
        ["tiny root in a huge range"] = (a => 1e200 * FindRoot(x => Log(x) - Log(1e-200 * a), 1e-300, 1e300), a => a),
        ["roots of an array"] = (a => FindRoot(x => Exp(a * x) - [2, 3, 50], Repeat(0, 3), 100 * a), a => Log([2, 3, 50]) / a),
        ["equation"] = (a => SolveEquations(x => Atan(x - a), 30), a => a),
        ["equations"] = (a => SolveEquations(v => [v[0] * v[1] - a, v[0] - 4 * v[1], v[2]], [1, 1, 1]), a => [2 * Sqrt(a), Sqrt(a) / 2, 0]),
        ["integral"] = (a => Integrate(x => Cos(a * x), 0, 20), a => Sin(20 * a) / a),
        ["moving limits"] = (a => Integrate(x => a * x, 3 * a, -a), a => -4 * a * a * a),
        ["pole at a limit"] = (a => Integrate(x => Pow(x, a / 4 - 1), 0, 1), a => 4 / a),
        ["half line"] = (a => Integrate(x => Pow(x, 3 + a) * Exp(-x), 0, Infinity), a => Exp(LogGamma(4 + a))),
        ["lower tail"] = (a => Integrate(x => Exp(Normal(a, 2).LogDensity(x)), -Infinity, 0.5), a => NormalCdf((0.5 - a) / 2)),
        ["whole line"] = (a => Integrate(x => 1 / (a + x * x), -Infinity, Infinity), a => Math.PI / Sqrt(a)),
        ["peak off centre"] = (a => Integrate(x => x * Exp(Normal(40 * a, a).LogDensity(x)), -Infinity, Infinity), a => 40 * a),
        ["kink"] = (a => Integrate(x => a * Abs(x - 0.3), 0, 1), a => 0.29 * a),
        ["nested"] = (a => Integrate(x => Integrate(y => a * y * x, 0, x), 0, 2), a => 2 * a),
        ["root of an integral"] = (a => FindRoot(u => Integrate(x => a * x, 0, u) - 1, 0, 10), a => Sqrt(2 / a)),
    };

    public static TheoryData<string> Names => [.. s_cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ValueAndGradientAreThoseOfTheClosedForm(string name)
    {
        CompiledModel exact = With(s_cases[name].Exact).Compile(new() { Interpret = true });
        foreach (CompiledModel solved in Gradients.BothBackEnds(With(s_cases[name].Solved)))
        {
            Assert.All([-0.4, 0.6], free => Gradients.Agree(exact, solved, [free], 1e-7));
        }
    }

    [Fact]
    public void AFailureOnDataIsReportedAtItsLine()
    {
        Assert.Contains("same sign", Mistake(() => FindRoot(x => x * x + 1, -1, 1)), StringComparison.Ordinal);
        Assert.Contains("no solution", Mistake(() => SolveEquations(x => x * x + 1, 0.3)), StringComparison.Ordinal);
        Assert.Contains("did not converge", Mistake(() => Integrate(x => 1 / x, 0, 1)), StringComparison.Ordinal);
        Assert.Contains("did not converge", Mistake(() => Integrate(x => 1 / x, 1, Infinity)), StringComparison.Ordinal);
        Assert.Contains("did not converge", Mistake(() => Integrate(x => 1 / (1 - x), 0, 1)), StringComparison.Ordinal);
        Assert.Contains("element by element", Mistake(() => FindRoot(x => x - Sum(x), [0, 0], 1)), StringComparison.Ordinal);

        static string Mistake(Func<Expr> write) => Assert.Throws<ModelException>(() => write()).Message;
    }

    [Fact]
    public void APositionWithoutARootIsRejected()
    {
        CompiledModel model = With(a => FindRoot(x => x - a, 0, 2)).Compile();
        Assert.True(double.IsFinite(Gradients.At(model, 0.0).Value));
        Assert.False(double.IsFinite(Gradients.At(model, 1.0).Value));
    }

    private static Model With(Func<Expr, Expr> function)
    {
        var model = new Model();
        model.AddLogDensity(function(Exp(model.Parameter("free", Flat()))));
        return model;
    }
}
