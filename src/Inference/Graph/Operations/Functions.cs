using Inference.Common;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>The element-wise functions that the compiler knows, each with its value, its derivatives and its bounds.</summary>
internal static class Functions
{
    // Conditions are numbers: 0 is false and anything else is true.
    private static readonly Interval s_truth = new(0, 1);

    public static Elementwise Broadcast { get; } = new("Broadcast", x => x) { Partial = (_, _) => 1, Bounds = n => n[0].Range };

    /// <summary>The value, with a derivative of 0: for shifts and scales that cancel.</summary>
    public static Elementwise StopGradient { get; } = new("StopGradient", x => x) { Bounds = n => n[0].Range };

    public static Elementwise Add { get; } = new("Add", (a, b) => a + b) { Partial = (_, _) => 1, Bounds = n => n[0].Range + n[1].Range };

    public static Elementwise Subtract { get; } = new("Subtract", (a, b) => a - b)
    {
        Partial = (_, i) => i == 0 ? 1 : -1,
        Bounds = n => n[0].Range + -n[1].Range,
    };

    public static Elementwise Negate { get; } = new("Negate", x => -x) { Partial = (_, _) => -1, Bounds = n => -n[0].Range };

    public static Elementwise Multiply { get; } = new("Multiply", (a, b) => a * b)
    {
        Partial = (n, i) => n[1 - i],
        Bounds = n => n[0].Range * n[1].Range,
    };

    /// <summary>a b, but 0 where a is 0, whatever b is.</summary>
    public static Elementwise MultiplyUnlessZero { get; } = new("MultiplyUnlessZero", (a, b) => a == 0 ? 0 : a * b)
    {
        Partial = (n, i) => n[1 - i],
        Bounds = n => n[0].Range * n[1].Range,
    };

    /// <summary>
    /// a b, but 0 where either is 0, whatever the other is: the product of the chain rule, see <see cref="Zeros.Strong"/>.
    /// </summary>
    public static Elementwise ZeroProduct { get; } = new("ZeroProduct", (a, b) => a == 0 || b == 0 ? 0 : a * b)
    {
        Partial = (n, i) => n[1 - i],
        Bounds = n => n[0].Range * n[1].Range,
    };

    public static Elementwise Divide { get; } = new("Divide", (a, b) => a / b)
    {
        Partial = (n, i) => i == 0 ? 1 / n[1] : -n * (1 / n[1]),
        Bounds = n => n[0].Range / n[1].Range,
    };

    public static Elementwise Square { get; } = new("Square", x => x * x)
    {
        Partial = (n, _) => 2 * n[0],
        Bounds = n => n[0].Range.Magnitude() * n[0].Range.Magnitude(),
    };

    public static Elementwise Sqrt { get; } =
        new("Sqrt", Math.Sqrt) { Partial = (n, _) => 0.5 / n, Bounds = n => n[0].Range.Through(Math.Sqrt, 0) };

    // The slope by the exponent is x^y log x, which is 0 at x = 0.
    public static Elementwise Pow { get; } = new("Pow", Math.Pow)
    {
        Partial = (n, i) => i == 0 ? MultiplyUnlessZero.Of(n[1], Pow!.Of(n[0], n[1] - 1)) : MultiplyUnlessZero.Of(n, Log!.Of(n[0])),
        Bounds = n => n[0].Range.IsNonNegative
            ? new(
                0,
                double.PositiveInfinity,
                n[0].Range.IsPositive && n[1].Range.IsBounded,
                false,
                n[0].Range.MayBeNaN || n[1].Range.MayBeNaN)
            : Interval.Unknown,
    };

    public static Elementwise Abs { get; } = new("Abs", (double x) => Math.Abs(x))
    {
        Partial = (n, _) => Less!.Of(0, n[0]) - Less.Of(n[0], 0),
        Bounds = n => n[0].Range.Magnitude(),
    };

    public static Elementwise Floor { get; } = new("Floor", (double x) => Math.Floor(x))
    {
        Bounds = n => new(Math.Floor(n[0].Range.Lower), Math.Floor(n[0].Range.Upper), MayBeNaN: n[0].Range.MayBeNaN),
    };

    public static Elementwise Max { get; } = new("Max", (double a, double b) => Math.Max(a, b))
    {
        Route = (n, adjoint, i) => Where!.Of(Less!.Of(n[0], n[1]), i == 0 ? 0 : adjoint, i == 0 ? adjoint : 0),
        Bounds = n => Greatest(n[0].Range, n[1].Range),
    };

    /// <summary>The greater number, and either if one is NaN. It is faster than <see cref="Max"/>, and serves for shifts.</summary>
    public static Elementwise LooseMax { get; } = new("Max", (double a, double b) => Math.Max(a, b));

    public static Elementwise Min { get; } = new("Min", (double a, double b) => Math.Min(a, b))
    {
        Route = (n, adjoint, i) => Where!.Of(Less!.Of(n[1], n[0]), i == 0 ? 0 : adjoint, i == 0 ? adjoint : 0),
        Bounds = n => -Greatest(-n[0].Range, -n[1].Range),
    };

    public static Elementwise Less { get; } = new("Less", (a, b) => a < b ? 1 : 0) { Bounds = _ => s_truth };

    public static Elementwise LessOrEqual { get; } = new("LessOrEqual", (a, b) => a <= b ? 1 : 0) { Bounds = _ => s_truth };

    public static Elementwise Equal { get; } = new("Equal", (a, b) => a == b ? 1 : 0) { Bounds = _ => s_truth };

    /// <summary>The second argument where the first is true, else the third. The other one has no effect on value or gradient.</summary>
    public static Elementwise Where { get; } = new("Where", (condition, a, b) => condition != 0 ? a : b)
    {
        Route = (n, adjoint, i) => i switch { 1 => Where!.Of(n[0], adjoint, 0), 2 => Where!.Of(n[0], 0, adjoint), _ => null },
        Bounds = n => n[1].Range.Union(n[2].Range),
    };

    /// <summary>0 where the condition holds, else minus infinity: a term that rejects invalid arguments.</summary>
    public static Elementwise Require { get; } = new("Require", condition => condition != 0 ? 0 : double.NegativeInfinity)
    {
        Bounds = _ => new(double.NegativeInfinity, 0),
    };

    public static Elementwise Exp { get; } =
        new("Exp", Math.Exp) { Partial = (n, _) => n, Bounds = n => Positive(n[0].Range.Through(Math.Exp)) };

    public static Elementwise Expm1 { get; } = new("Expm1", NearOne.Expm1)
    {
        Partial = (n, _) => Exp.Of(n[0]),
        Bounds = n => n[0].Range.Through(NearOne.Expm1),
    };

    public static Elementwise Log { get; } = new("Log", (double x) => Math.Log(x))
    {
        Partial = (n, _) => 1 / n[0],
        Bounds = n => n[0].Range.Through(Math.Log, 0),
    };

    public static Elementwise Log1p { get; } = new("Log1p", NearOne.Log1p)
    {
        Partial = (n, _) => 1 / (1 + n[0]),
        Bounds = n => n[0].Range.Through(NearOne.Log1p, -1),
    };

    public static Elementwise InvLogit { get; } = new("InvLogit", Special.InvLogit)
    {
        Partial = (n, _) => n * InvLogit!.Of(-n[0]),
        Bounds = n => new(
            0,
            1,
            n[0].Range.LowerOpen || double.IsFinite(n[0].Range.Lower),
            n[0].Range.UpperOpen || double.IsFinite(n[0].Range.Upper),
            n[0].Range.MayBeNaN),
    };

    public static Elementwise Log1pExp { get; } = new("Log1pExp", Special.Log1pExp)
    {
        Partial = (n, _) => InvLogit.Of(n[0]),
        Bounds = n => Positive(n[0].Range.Through(Special.Log1pExp)),
    };

    public static Elementwise Log1mExp { get; } = new("Log1mExp", Special.Log1mExp)
    {
        Partial = (n, _) => -1 / Expm1.Of(-n[0]),
        Bounds = n => new(double.NegativeInfinity, 0, (-n[0].Range).IsPositive, false, n[0].Range.MayBeNaN || n[0].Range.Upper > 0),
    };

    public static Elementwise LogAddExp { get; } = new("LogAddExp", Special.LogAddExp)
    {
        Partial = (n, i) => InvLogit.Of(i == 0 ? Gap!.Of(n[0], n[1]) : -Gap!.Of(n[0], n[1])),
        Bounds = n => Greatest(n[0].Range, n[1].Range) + new Interval(0, 1),
    };

    /// <summary>a - b, but 0 where they are equal, as two infinities are.</summary>
    public static Elementwise Gap { get; } = new("Gap", (a, b) => a == b ? 0 : a - b) { Partial = (_, i) => i == 0 ? 1 : -1 };

    public static Elementwise LogGamma { get; } = new("LogGamma", Special.LogGamma) { Partial = (n, _) => Digamma!.Of(n[0]) };

    public static Elementwise Digamma { get; } = new("Digamma", Special.Digamma) { Partial = (n, _) => Trigamma!.Of(n[0]) };

    public static Elementwise Trigamma { get; } = new("Trigamma", Special.Trigamma)
    {
        Partial = (_, _) => throw new ModelException("The second derivative of Digamma is not available."),
    };

    public static Elementwise Sin { get; } = new("Sin", Math.Sin) { Partial = (n, _) => Cos!.Of(n[0]) };

    public static Elementwise Cos { get; } = new("Cos", Math.Cos) { Partial = (n, _) => -Sin.Of(n[0]) };

    public static Elementwise Atan { get; } = new("Atan", Math.Atan) { Partial = (n, _) => 1 / (1 + Square.Of(n[0])) };

    // 1 - tanh² x = 4 invlogit(2x) invlogit(-2x), which keeps its digits in the tails.
    public static Elementwise Tanh { get; } = new("Tanh", Math.Tanh)
    {
        Partial = (n, _) => 4 * InvLogit.Of(2 * n[0]) * InvLogit.Of(-(2 * n[0])),
        Bounds = n => new(-1, 1, n[0].Range.LowerOpen, n[0].Range.UpperOpen, n[0].Range.MayBeNaN),
    };

    private static Interval Greatest(Interval a, Interval b) =>
        a.Union(b) with { Lower = Math.Max(a.Lower, b.Lower), LowerOpen = a.Lower > b.Lower ? a.LowerOpen : b.LowerOpen };

    // An upper bound that underflowed to 0 would prove that a positive value is 0.
    private static Interval Positive(Interval image) => image.Upper == 0 ? image with { Upper = double.Epsilon } : image;
}
