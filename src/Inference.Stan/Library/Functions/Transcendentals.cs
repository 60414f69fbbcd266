using Inference.Stan.Values;
using static Inference.Fn;
using static Inference.Stan.Values.Arithmetic;
using Known = MathNet.Numerics.SpecialFunctions;

namespace Inference.Stan.Library.Functions;

/// <summary>The special functions that are computed as integrals, roots or series.</summary>
internal static class Transcendentals
{
    private const double Tolerance = 1e-12;
    private const int MostTerms = 1_000_000;

    // The von Mises density at its mean is exp(z) / (2π I₀(z)).
    private static readonly Func<Value, Value> LogBesselOfOrderZero =
        Scalars.ByEngine(z => z - Scalars.LogTwoPi - Dist.VonMises(0, z).LogDensity(0));

    public static void AddTo(FunctionTable t)
    {
        var owen = new ScalarKernel(2, x => OwensT(x[0], x[1]));
        Elementary.Pair(t, "owens_t", (h, a) => Each(owen.Apply, h, a));
        t.Unary("lambert_w0", Scalars.ByEngine(UpperLambert));
        t.Unary("lambert_wm1", Scalars.ByEngine(LowerLambert));
        AddBessels(t);
        AddQuantiles(t);
        t.Add("hypergeometric_1F0", "real, real -> real", a => Scalars.Pow(1 - a[1], -a[0]));

        // Pfaff's transformation takes a negative argument to one between 0 and 1.
        t.AddForData("hypergeometric_2F1", "real, real, real, real -> real", a => a[3].Number < 0
            ? Scalars.Pow(1 - a[3], -a[0]) * Series([a[0].Number, a[2].Number - a[1].Number], a[2].Numbers, (a[3] / (a[3] - 1)).Number)
            : Series([a[0].Number, a[1].Number], a[2].Numbers, a[3].Number));
        t.AddForData(
            "hypergeometric_3F2 hypergeometric_pFq", "list, list, real -> real", a => Series(a[0].Numbers, a[1].Numbers, a[2].Number));
    }

    private static void AddBessels(FunctionTable t)
    {
        Add("bessel_first_kind", (v, z) => Known.BesselJ(v, z), null);
        Add("bessel_second_kind", (v, z) => Known.BesselY(v, z), null);
        Add("modified_bessel_first_kind", (v, z) => Known.BesselI(v, z), (v, z) =>
            Exp(LogBesselI(Abs(v), Abs(z))) * Fn.Where(z < 0, Cos(Math.PI * v), 1));
        Add("modified_bessel_second_kind", (v, z) => Known.BesselK(v, z), (v, z) => Exp(-z) * Integrate(
            u => Fn.Where(u < 700, Exp(LogSumExp(v * u, -v * u) - (0.5 * z * Square(Expm1(0.5 * u) - Expm1(-0.5 * u)))) / 2, 0),
            0,
            double.PositiveInfinity,
            Tolerance));
        Elementary.Pair(t, "log_modified_bessel_first_kind", (order, at) => order is { IsNumber: true, Number: 0 }
            ? LogBesselOfOrderZero(at)
            : Each(x => Map(x[0], x[1], (v, z) => Math.Log(Known.BesselIScaled(v, z)) + z, LogBesselI), order, at));

        void Add(string name, Func<double, double, double> known, Func<Expr, Expr, Expr>? symbolic) => t.Add(name, new Overload(
            t.Group,
            new("int[*], numeric -> ?") { Rule = types => FunctionTable.Broadcast(types)?.Promoted },
            a => Each(x => Map(x[0], x[1], known, symbolic!), Operators.Paired(a[0], a[1]), (symbolic is null ? a.OfData() : a)[1]))
        { HasNoGradient = symbolic is null });
    }

    private static void AddQuantiles(FunctionTable t)
    {
        t.Add("inv_inc_beta", "real, real, real -> real", a =>
        {
            a.Require(Join([a[0], a[1]]), Domain.Positive, "A shape");
            a.Require(a[2], Domain.Probability, "The probability");
            Distribution beta = Dist.Beta(a[0].Expr, a[1].Expr);
            return a[2] switch
            {
                { IsNumber: true, Number: 0 or 1 } => a[2],
                _ when a.AreKnown => beta.Quantile(a[2].Number),
                _ => Value.Of(InvLogit(FindRoot(x => beta.LogCdf(InvLogit(x)) - Log(a[2].Expr), -200, 36))),
            };
        });
        t.Add("student_t_qf", "real, real, real, real -> real; reals, reals, reals, reals -> vector", a =>
        {
            a.Require(a[0], Domain.Probability, "The probability");
            a.Require(a[1], Domain.Positive, "The degrees of freedom");
            a.Require(a[3], Domain.Positive, "The scale");
            Value quantiles = a[2] + (a[3] * Each(x => x[0] is { IsNumber: true, Number: 0 or 1 }
                ? (x[0] - 0.5) * double.PositiveInfinity
                : Map(x[0], x[1], (p, freedom) => Dist.StudentT(freedom, 0, 1).Quantile(p), Student), a[0], a[1]));
            return quantiles.IsScalar ? quantiles : Matrices.AsVector(quantiles);
        });
    }

    /// <summary>Applies a function of scalars element by element, through any arrays.</summary>
    private static Value Each(Func<Value[], Value> function, params Value[] arguments) => CommonShape(arguments) is { } shape
        ? shape.Select(i => Each(function, Array.ConvertAll(arguments, argument => argument[i])))
        : function(arguments);

    // The root is sought in the lower tail, on the scale of the inverse sinh.
    private static Expr Student(Expr p, Expr freedom)
    {
        Expr isUpper = p > 0.5, logTail = Log(Fn.Where(isUpper, 1 - p, p));
        return Fn.Where(isUpper, -1, 1) * Sinh(FindRoot(u => Dist.StudentT(freedom, 0, 1).LogCdf(Sinh(u)) - logTail, -300, 1));

        static Expr Sinh(Expr u) => 0.5 * (Expm1(u) - Expm1(-u));
    }

    // Owen's integral, with x = tan(angle).
    private static Expr OwensT(Expr h, Expr a) =>
        Integrate(share => Exp(-0.5 * Square(h / Cos(share * Atan(a)))), 0, 1, Tolerance) * Atan(a) / (2 * Math.PI);

    // Poisson's integral (DLMF 10.32.2) over its greatest value, split there. The peak's cosine solves z (1 - c²) = 2 v c.
    private static Expr LogBesselI(Expr order, Expr z)
    {
        Expr power = order + 0.5, cosine = z / (power + Sqrt(Square(power) + Square(z)));
        Expr peak = 2 * Atan(Sqrt((1 - cosine) / (1 + cosine))), height = Exponent(peak);
        Expr area = Integrate(angle => Exp(Exponent(angle) - height), 0, peak, Tolerance)
            + Integrate(angle => Exp(Exponent(angle) - height), peak, Math.PI, Tolerance);
        return (order * Log(z / 2)) - (0.5 * Scalars.LogPi) - LogGamma(power) + height + Log(area);

        Expr Exponent(Expr angle) => (z * Cos(angle)) + (2 * order * Log(Sin(angle)));
    }

    // Halley's method, from the series at the branch point -1/e or from the logarithmic asymptote. Its steps carry the derivative along.
    private static Expr UpperLambert(Expr x) =>
        Lambert(x, Fn.Where(x < -0.25, NearBranchPoint(x, 1), Log1p(x) * (1 - (Log1p(Log1p(x)) / (2 + Log1p(x))))));

    private static Expr LowerLambert(Expr x) => Lambert(x, Fn.Where(x < -0.25, NearBranchPoint(x, -1), Log(-x) - Log(-Log(-x))));

    private static Expr NearBranchPoint(Expr x, int sign)
    {
        Expr p = sign * Sqrt(2 * ((Math.E * x) + 1));
        return (p * (1 - (p * ((1.0 / 3) - (11.0 / 72 * p))))) - 1;
    }

    private static Expr Lambert(Expr x, Expr w)
    {
        for (int step = 0; step < 4; step++)
        {
            Expr excess = w - (x * Exp(-w));
            w = Fn.Where(Fn.Equal(w, -1), w, w - (excess / (w + 1 - (excess * (w + 2) / (2 * (w + 1))))));
        }

        return w;
    }

    private static double Series(double[] upper, double[] lower, double z)
    {
        (double sum, double term, double greatest) = (1, 1, 1);
        for (int n = 0; n < MostTerms && double.IsFinite(sum); n++)
        {
            double ratio = upper.Aggregate(z / (n + 1), (product, a) => product * (a + n));
            ratio = ratio == 0 ? 0 : lower.Aggregate(ratio, (product, b) => product / (b + n));
            (sum, greatest) = (sum + (term *= ratio), Math.Max(greatest, Math.Abs(term)));

            // Terms may grow again until n has passed every negative parameter.
            if (term == 0 || (Math.Abs(term) < 1e-17 * (1 - Math.Abs(ratio)) * Math.Abs(sum) && upper.Concat(lower).All(a => a + n > 0)))
            {
                return greatest <= 1e7 * Math.Abs(sum) || sum == 0
                    ? sum
                    : throw Fault.Rejection($"The terms of this hypergeometric series cancel, and too few digits are left.");
            }
        }

        throw Fault.Rejection($"This hypergeometric series does not converge within {MostTerms:N0} terms.");
    }
}
