using Inference.Stan.Syntax;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>Constants, and the elementary functions of one or two numbers.</summary>
internal static class Elementary
{
    public static void AddTo(FunctionTable t)
    {
        (string Name, double Value)[] constants =
        [
            ("pi", Math.PI), ("e", Math.E), ("sqrt2", Math.Sqrt(2)), ("log2", LogTwo), ("log10", Math.Log(10)),
            ("not_a_number", double.NaN),
            ("positive_infinity", double.PositiveInfinity), ("negative_infinity", double.NegativeInfinity),
            ("machine_precision", Math.BitIncrement(1) - 1),
        ];
        Array.ForEach(constants, constant => t.Add(constant.Name, "-> real", _ => constant.Value));
        AddSteps(t);
        AddPowers(t);
        AddTrigonometry(t);
        AddLinks(t);
    }

    private static void AddSteps(FunctionTable t)
    {
        t.Add("abs", "numeric -> =0", a => Abs(a[0]));
        t.Unary("fabs", Abs);
        t.Unary("floor", x => Map(x, Math.Floor, Fn.Floor));
        t.Unary("ceil", x => Map(x, Math.Ceiling, Fn.Ceiling));
        t.Unary("round", x => Map(x, x => Math.Round(x, MidpointRounding.AwayFromZero), x => Odd(x, y => Fn.Floor(y + 0.5))));
        t.Unary("trunc", Truncate);
        t.Add("to_int", "data real[*] -> ?", types => types[0] with { Kind = Kind.Int }, a => Map(
            a[0], x => Math.Abs(x) <= int.MaxValue ? (int)x : throw Fault.Rejection($"to_int cannot make an integer of {x}."),
            _ => throw Value.NotKnown()));
        t.Add("step", "real -> real", a => !(a[0] < 0));
        t.Add("int_step", "real -> int", a => a[0] > 0);
        t.Add("if_else", "int, real, real -> real", a => Where(a[0], a[1], a[2]));
        t.Add("is_nan", "real -> int", a => IsNaN(a[0]));
        t.Add("is_inf", "real -> int", a => Equal(Abs(a[0]), double.PositiveInfinity));
        Pair(t, "fmin", (x, y) => Map(x, y, double.MinNumber, Fn.Min));
        Pair(t, "fmax", (x, y) => Map(x, y, double.MaxNumber, Fn.Max));
        Pair(t, "fdim", (x, y) => Map(x - y, 0, Math.Max, Fn.Max));
        Pair(t, "fmod", (x, y) => Map(x, y, (x, y) => x % y, (x, y) => x - (y * Odd(x / y, Fn.Floor))));
    }

    private static void AddPowers(FunctionTable t)
    {
        t.Unary("sqrt", Sqrt);
        t.Unary("cbrt", x => Map(x, Math.Cbrt, x => Odd(x, y => Fn.Pow(y, 1.0 / 3))));
        t.Unary("square", Square);
        t.Unary("exp", Exp);
        t.Unary("exp2", x => Pow(2, x));
        t.Unary("expm1", Expm1);
        t.Unary("log", Log);
        t.Unary("log2", x => Map(x, Math.Log2, x => Fn.Log(x) / LogTwo));
        t.Unary("log10", x => Map(x, Math.Log10, Fn.Log10));
        t.Unary("log1p", Log1p);
        t.Unary("log1m", Log1m);
        t.Unary("log1p_exp", Log1pExp);
        t.Unary("log1m_exp", Log1mExp);
        t.Unary("inv", x => 1 / x);
        t.Unary("inv_sqrt", x => 1 / Sqrt(x));
        t.Unary("inv_square", x => 1 / Square(x));
        Pair(t, "hypot", (x, y) => Map(x, y, double.Hypot, (x, y) => Fn.Sqrt(Fn.Square(x) + Fn.Square(y))));
        Pair(t, "lmultiply multiply_log", MultiplyLog);
        Pair(t, "log_sum_exp", LogSumExp);
        Pair(t, "log_diff_exp", LogDiffExp);
        t.Add(
            "ldexp",
            "numeric, int[*] -> ?",
            types => FunctionTable.Broadcast(types)?.Promoted,
            a => a[0] * Pow(2, Operators.Paired(a[1], a[0])));
        t.Add(
            "fma",
            "real|dense, real|dense, real|dense -> ?",
            types => types.Where(type => !type.IsScalar).Distinct().ToArray() switch { [] => StanType.Real, [var only] => only, _ => null },
            a => (a[0] * a[1]) + a[2]);
    }

    private static void AddTrigonometry(FunctionTable t)
    {
        t.Unary("sin", x => Map(x, Math.Sin, Fn.Sin));
        t.Unary("cos", x => Map(x, Math.Cos, Fn.Cos));
        t.Unary("tan", x => Map(x, Math.Tan, x => Fn.Sin(x) / Fn.Cos(x)));
        t.Unary("asin", x => Map(x, Math.Asin, x => 2 * Fn.Atan(x / (1 + Fn.Sqrt((1 - x) * (1 + x))))));
        t.Unary("acos", x => Map(x, Math.Acos, x => 2 * Fn.Atan(Fn.Sqrt((1 - x) / (1 + x)))));
        t.Unary("atan", x => Map(x, Math.Atan, Fn.Atan));
        t.Unary("sinh", x => Map(x, Math.Sinh, x => 0.5 * (Fn.Expm1(x) - Fn.Expm1(-x))));
        t.Unary("cosh", x => Map(x, Math.Cosh, x => 0.5 * (Fn.Exp(x) + Fn.Exp(-x))));
        t.Unary("tanh", x => Map(x, Math.Tanh, Fn.Tanh));
        t.Unary("asinh", x => Map(x, Math.Asinh, x => Odd(x, y => Fn.Log1p(y + (Fn.Square(y) / (1 + Fn.Sqrt(1 + Fn.Square(y))))))));
        t.Unary("acosh", x => Map(x, Math.Acosh, x => Fn.Log(x + (Fn.Sqrt(x - 1) * Fn.Sqrt(x + 1)))));
        t.Unary("atanh", x => Map(x, Math.Atanh, x => 0.5 * (Fn.Log1p(x) - Fn.Log1m(x))));
        Pair(t, "atan2", (y, x) => Map(y, x, Math.Atan2, (y, x) =>
        {
            Expr halfTurn = Fn.Where(y < 0, -Math.PI, Math.PI);
            return Fn.Where(Fn.Abs(y) > Fn.Abs(x), (0.5 * halfTurn) - Fn.Atan(x / y), Fn.Atan(y / x) + Fn.Where(x < 0, halfTurn, 0));
        }));
    }

    private static void AddLinks(FunctionTable t)
    {
        t.Unary("logit", x => Log(x) - Log1m(x));
        t.Unary("inv_logit", InvLogit);
        t.Unary("inv_cloglog", x => -Expm1(-Exp(x)));
        t.Unary("log_inv_logit", x => -Log1pExp(-x));
        t.Unary("log1m_inv_logit", x => -Log1pExp(x));
        Pair(t, "log_inv_logit_diff", (x, y) => Log1mExp(y - x) - Log1pExp(-x) - Log1pExp(y));
        t.Add("binary_log_loss", "int[*], numeric -> ?", types => FunctionTable.Broadcast(types)?.Promoted, a =>
        {
            a.Require(a[0], Domain.Bit, "The outcome");
            a.Require(a[1], Domain.Probability, "The probability");
            return -Where(Operators.Paired(a[0], a[1]), Log(a[1]), Log1m(a[1]));
        });
        t.Add("log_mix", "real, real, real -> real", a =>
        {
            a.Host.Require(a[0], Domain.Probability, "The weight of log_mix");
            return LogSumExp(Log(a[0]) + a[1], Log1m(a[0]) + a[2]);
        });
        t.Add("log_mix", "list, list|vectors -> real", a =>
        {
            a.Host.Require(a[0], Domain.Probability, "A weight of log_mix");
            Value[] rows = a[1].Items.IsNested ? a[1].Items.ToArray() : [a[1]];
            return Sum(Container.Build(Form.Vector, rows.Length, i => LogSumExp(Log(a[0]) + rows[i])));
        });
    }

    /// <summary>Adds a function of two numbers that works element by element.</summary>
    public static void Pair(FunctionTable t, string names, Func<Value, Value, Value> function) =>
        t.Binary(names, (x, y) => function(Operators.Paired(x, y), Operators.Paired(y, x)));

    /// <summary>Extends a function of positive numbers by f(-x) = -f(x).</summary>
    private static Expr Odd(Expr x, Func<Expr, Expr> function)
    {
        Expr sign = Fn.Where(x < 0, -1, 1);
        return sign * function(sign * x);
    }
}
