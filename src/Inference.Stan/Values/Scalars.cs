using Inference.Common;
using static Inference.Stan.Values.Arithmetic;

namespace Inference.Stan.Values;

/// <summary>The element-wise functions and the reductions that the library's formulas are written in.</summary>
internal static class Scalars
{
    public static readonly double LogTwo = Math.Log(2), LogPi = Math.Log(Math.PI), LogTwoPi = Math.Log(2 * Math.PI);

    public static readonly Func<Value, Value> LogGamma = ByEngine(Fn.LogGamma), Phi = ByEngine(Fn.NormalCdf);

    public static readonly Func<Value, Value> LogPhi = ByEngine(x => Dist.Normal(0, 1).LogCdf(x));

    public static readonly Func<Value, Value, Value> LogBeta = ByEngine(Fn.LogBeta);

    public static Func<Value, Value> ByEngine(Func<Expr, Expr> formula)
    {
        var kernel = new ScalarKernel(1, x => formula(x[0]));
        Func<double, double> known = x => double.IsNaN(x) ? x : kernel.At(x);
        return x => Map(x, known, formula);
    }

    public static Func<Value, Value, Value> ByEngine(Func<Expr, Expr, Expr> formula)
    {
        var kernel = new ScalarKernel(2, x => formula(x[0], x[1]));
        Func<double, double, double> known = (x, y) => double.IsNaN(x) || double.IsNaN(y) ? double.NaN : kernel.At(x, y);
        return (x, y) => Map(x, y, known, formula);
    }

    public static Value Exp(Value x) => Map(x, Math.Exp, Fn.Exp);

    public static Value Expm1(Value x) => Map(x, NearOne.Expm1, Fn.Expm1);

    public static Value Log(Value x) => Map(x, Math.Log, Fn.Log);

    public static Value Log1p(Value x) => Map(x, NearOne.Log1p, Fn.Log1p);

    public static Value Log1m(Value x) => Log1p(-x);

    public static Value Log1pExp(Value x) => Map(x, x => LogSumExp(0, x), Fn.Log1pExp);

    public static Value Log1mExp(Value x) =>
        Map(x, x => x > -LogTwo ? Math.Log(-NearOne.Expm1(x)) : NearOne.Log1p(-Math.Exp(x)), Fn.Log1mExp);

    public static Value InvLogit(Value x) => Map(x, x => x < 0 ? Math.Exp(x) / (1 + Math.Exp(x)) : 1 / (1 + Math.Exp(-x)), Fn.InvLogit);

    public static Value Sqrt(Value x) => Map(x, Math.Sqrt, SharedScalars.Root);

    public static Value Square(Value x) => SharedScalars.UnderRoot(x) is { } square
        ? Where(square < 0, double.NaN, square)
        : Map(x, x => x * x, Fn.Square);

    public static Value Abs(Value x) => Map(x, Math.Abs, Fn.Abs);

    public static Value Truncate(Value x) => Map(x, Math.Truncate, x => Fn.Where(x < 0, Fn.Ceiling(x), Fn.Floor(x)));

    public static Value IsNaN(Value x) => !Equal(x, x);

    public static Value Pow(Value x, Value y) => y is { IsNumber: true, Number: 2 } ? Square(x) : Map(x, y, Math.Pow, Fn.Pow);

    public static Value LogSumExp(Value x, Value y) => Map(x, y, LogSumExp, Fn.LogSumExp);

    public static Value LogDiffExp(Value x, Value y) => Where(Equal(y, double.NegativeInfinity), x, x + Log1mExp(y - x));

    /// <summary>x log y, which is 0 where both are 0.</summary>
    public static Value MultiplyLog(Value x, Value y) => Map(
        x, y, (x, y) => x == 0 && y == 0 ? 0 : x * Math.Log(y), (x, y) => Fn.Where(Fn.Equal(x, 0) & Fn.Equal(y, 0), 0, x * Fn.Log(y)));

    public static Value Max(Value x) => x.IsKnown ? x.Numbers.Aggregate(double.NegativeInfinity, Math.Max) : Value.Of(Fn.Max(x.Expr));

    public static Value LogSumExp(Value x)
    {
        if (!x.IsKnown)
        {
            return x.Count switch { 1 => x[0], 2 => LogSumExp(x[0], x[1]), _ => Value.Of(Fn.LogSumExp(x.Expr)) };
        }

        Value greatest = Max(x);
        return double.IsInfinity(greatest.Number) ? greatest : greatest + Log(Sum(Exp(x - greatest)));
    }

    public static Value LogSoftmax(Value x)
    {
        if (!x.IsKnown)
        {
            return x.Items.Like(Fn.LogSoftmax(x.Expr));
        }

        Value shifted = x - Max(x);
        return shifted - Log(Sum(Exp(shifted)));
    }

    public static Value Product(Value x)
    {
        if (!x.IsKnown && !x.Items.IsShortList)
        {
            return Value.Of(Fn.Product(x.Expr));
        }

        Value product = 1;
        for (int i = 0; i < x.Count; i++)
        {
            product *= x[i];
        }

        return product;
    }

    public static Value CumulativeSum(Value x)
    {
        double sum = 0;
        return x.IsKnown ? x.Items.Like(Array.ConvertAll(x.Numbers, next => sum += next)) : x.Items.Like(Fn.CumulativeSum(x.Expr));
    }

    private static double LogSumExp(double x, double y) =>
        x == y ? x + LogTwo : Math.Max(x, y) + NearOne.Log1p(Math.Exp(-Math.Abs(x - y)));
}
