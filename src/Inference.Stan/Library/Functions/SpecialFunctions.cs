using Inference.Stan.Syntax;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>The gamma function and its relatives, and the error functions.</summary>
internal static class SpecialFunctions
{
    public static void AddTo(FunctionTable t)
    {
        Func<Value, Value> quantileOfLog = ByEngine(NormalQuantileOfLog);
        t.Unary("Phi", Phi);
        t.Unary("Phi_approx", x => InvLogit((0.07056 * x * Square(x)) + (1.5976 * x)));
        t.Unary("erf", ByEngine(x => Fn.Where(Fn.Abs(x) < 1e-3, ErfNearZero(x), 1 - (2 * Fn.NormalCdf(-Math.Sqrt(2) * x)))));
        t.Unary("erfc", x => 2 * Phi(-Math.Sqrt(2) * x));
        t.Unary("inv_Phi std_normal_qf", x => quantileOfLog(Log(x)));
        t.Unary("std_normal_log_qf", quantileOfLog);
        t.Unary("inv_erfc", x => -quantileOfLog(Log(x / 2)) / Math.Sqrt(2));
        AddGammas(t);
        Transcendentals.AddTo(t);
    }

    private static void AddGammas(FunctionTable t)
    {
        Func<Value, Value, Value> logChoose = ByEngine(Fn.LogChoose);
        var incompleteBeta = new ScalarKernel(3, x => Fn.Exp(Dist.Beta(x[0], x[1]).LogCdf(x[2])));
        t.Unary("lgamma", ByEngine(LogGammaAnywhere));
        t.Unary("tgamma", ByEngine(x => Fn.Exp(LogGammaAnywhere(x)) * Fn.Where((x < 0) & (Fn.Sin(Math.PI * x) < 0), -1, 1)));
        t.Unary("digamma", ByEngine(x =>
            Fn.Digamma(Fn.Where(x < 0, 1 - x, x)) - Fn.Where(x < 0, Math.PI * Fn.Cos(Math.PI * x) / Fn.Sin(Math.PI * x), 0)));
        t.Unary("trigamma", ByEngine(x => Fn.Where(x > 0, Trigamma(x), Fn.Square(Math.PI / Fn.Sin(Math.PI * x)) - Trigamma(1 - x))));
        Elementary.Pair(t, "lbeta", LogBeta);
        Elementary.Pair(t, "beta", (a, b) => Exp(LogBeta(a, b)));
        Elementary.Pair(t, "lchoose binomial_coefficient_log", logChoose);
        Elementary.Pair(t, "gamma_p", ByEngine((a, z) => Fn.Exp(Dist.Gamma(a, 1).LogCdf(z))));
        Elementary.Pair(t, "gamma_q", ByEngine((a, z) => Fn.Exp(Dist.Gamma(a, 1).LogSurvival(z))));
        Elementary.Pair(t, "log_falling_factorial", (x, n) => LogGamma(x + 1) - LogGamma(x - n + 1));
        Elementary.Pair(t, "log_rising_factorial", (x, n) => LogGamma(x + n) - LogGamma(x));
        t.Add("inc_beta", "real, real, real -> real", a => incompleteBeta.Apply(a.Values));
        t.Add("choose", "int[*], int[*] -> ?", FunctionTable.Broadcast, a => Map(a[0], a[1], Choose, (_, _) => throw Value.NotKnown()));
        t.Add("lmgamma", "int[*], numeric -> ?", types => FunctionTable.Broadcast(types)?.Promoted, a =>
            ForEachInt(a[1], a[0], (x, k) => LogMultivariateGamma(k, x)));
        foreach ((string name, int step) in new[] { ("rising_factorial", 1), ("falling_factorial", -1) })
        {
            t.Add(name, "numeric, int[*] -> ?", types => types[0].IsInt && types[1].IsInt
                ? StanType.Int
                : FunctionTable.Broadcast(types)?.Promoted,
                a => ForEachInt(a[0], a[1], (x, n) => Product(Container.Build(Form.Vector, n, i => x + (step * i)))));
        }
    }

    public static Value LogMultivariateGamma(int k, Value x) =>
        (0.25 * k * (k - 1) * LogPi) + Sum(LogGamma(x - Container.Build(Form.Vector, k, j => 0.5 * j)));

    private static Value ForEachInt(Value x, Value ints, Func<Value, int, Value> function)
    {
        Value paired = Operators.Paired(ints, x);
        return CommonShape(x, paired) is { } shape ? shape.Select(i => ForEachInt(x[i], paired[i], function)) : function(x, ints.Int);
    }

    private static double Choose(double n, double k)
    {
        if (n < 0 || k < 0)
        {
            throw Fault.Rejection($"choose needs integers of at least 0, but got {n} and {k}.");
        }

        double ways = k > n ? 0 : 1;
        for (int i = 1; i <= Math.Min(k, n - k); i++)
        {
            ways = Operators.Whole(Math.Round(ways * (n + 1 - i) / i)).Number;
        }

        return ways;
    }

    // Euler's reflection formula takes it to negative numbers.
    private static Expr LogGammaAnywhere(Expr x)
    {
        Expr reflected = Fn.LogGamma(Fn.Where(x < 0, 1 - x, x));
        return Fn.Where(x < 0, LogPi - Fn.Log(Fn.Abs(Fn.Sin(Math.PI * x))) - reflected, reflected);
    }

    private static Expr ErfNearZero(Expr x) => 2 / Math.Sqrt(Math.PI) * x * (1 - (Fn.Square(x) * ((1.0 / 3) - (0.1 * Fn.Square(x)))));

    // Twelve steps of the recurrence, and then the asymptotic series in the Bernoulli numbers.
    private static Expr Trigamma(Expr x)
    {
        Expr far = 1 / (x + 12), series = 0;
        foreach (double bernoulli in new[] { -691.0 / 2730, 5.0 / 66, -1.0 / 30, 1.0 / 42, -1.0 / 30, 1.0 / 6 })
        {
            series = (series + bernoulli) * Fn.Square(far);
        }

        return Enumerable.Range(0, 12).Aggregate(far * (1 + (0.5 * far) + series), (sum, k) => sum + (1 / Fn.Square(x + k)));
    }

    // Newton's method on the log of the smaller tail, from Abramowitz and Stegun's 26.2.22. Its steps carry the derivative along.
    private static Expr NormalQuantileOfLog(Expr logP)
    {
        Expr isUpper = logP > -LogTwo, logTail = Fn.Where(isUpper, Fn.Log1mExp(logP), logP), root = Fn.Sqrt(-2 * logTail);
        Expr z = ((2.30753 + (0.27061 * root)) / (1 + (root * (0.99229 + (0.04481 * root))))) - root;
        for (int step = 0; step < 4; step++)
        {
            Expr logCdf = Dist.Normal(0, 1).LogCdf(z);
            z -= (logCdf - logTail) * Fn.Exp(logCdf + (0.5 * (Fn.Square(z) + LogTwoPi)));
        }

        return Fn.Where(isUpper, -1, 1) * Fn.Where(Fn.Equal(logTail, double.NegativeInfinity), double.NegativeInfinity, z);
    }
}
