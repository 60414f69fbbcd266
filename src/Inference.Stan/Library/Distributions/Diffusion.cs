using static Inference.Fn;
using static Inference.Stan.Library.Domain;

namespace Inference.Stan.Library.Distributions;

/// <summary>The time at which a Wiener process with drift first passes its upper boundary.</summary>
internal static class Diffusion
{
    // On its own side of the switch, the first term that each series leaves out is below 1e-20 of its sum.
    private const double Switch = 0.5;
    private const int Terms = 4;

    public static void AddTo(FunctionTable t)
    {
        (string, Domain)[] slots =
            [("value", Positive), ("separation", Positive), ("delay", NonNegative), ("bias", Share), ("drift", Finite)];
        var family = new Univariate(
            "wiener", slots, x => Dist.Custom("wiener", y => LogDensity(y - x[1], x[0], 1 - x[2], -x[3]), new() { Lower = x[1] }))
        {
            IsUnchecked = true,
            HasMovingSupport = true,
        };
        t.Add(family, hasTails: false, hasDraws: false);
        var varying = new Univariate("wiener", [.. slots, ("variability of the drift", NonNegative)], x => Dist.Custom(
            "wiener",
            y => LogDensity(y - x[1], x[0], 1 - x[2], -x[3]) + OverDrifts(y - x[1], x[0] * (1 - x[2]), -x[3], x[4]),
            new() { Lower = x[1] }))
        {
            IsUnchecked = true,
            HasMovingSupport = true,
        };
        t.Add(varying, hasTails: false, hasDraws: false);
        foreach (int count in new[] { 5, 6, 7, 8, 9 })
        {
            string signature = $"{string.Join(", ", Enumerable.Repeat("reals", count))} -> real";
            t.Add($"{(count > 6 ? "wiener_lpdf " : "")}wiener_lcdf_unnorm wiener_lccdf_unnorm", signature, null);
        }
    }

    /// <summary>The log of the factor by which the density changes if the drift is normal with this sd from trial to trial.</summary>
    private static Expr OverDrifts(Expr time, Expr distance, Expr drift, Expr sd) =>
        0.5 * ((Square(sd * (distance + (drift * time))) / (1 + (Square(sd) * time))) - Log1p(Square(sd) * time));

    /// <summary>
    /// The density at the lower boundary, by the series for short times and that for long ones, each over its first term.
    /// </summary>
    private static Expr LogDensity(Expr time, Expr separation, Expr start, Expr drift)
    {
        Expr u = time / Square(separation), early = start, late = Sin(Math.PI * start);
        for (int k = 1; k <= Terms; k++)
        {
            early += ((start + (2 * k)) * Exp(-2 * k * (k + start) / u)) + ((start - (2 * k)) * Exp(-2 * k * (k - start) / u));
            late += (k + 1) * Sin((k + 1) * Math.PI * start) * Exp(-0.5 * k * (k + 2) * Math.PI * Math.PI * u);
        }

        Expr standard = Where(
            u < Switch,
            Log(early) - (0.5 * Square(start) / u) - (1.5 * Log(u)) - (0.5 * Math.Log(2 * Math.PI)),
            Log(Math.PI * late) - (0.5 * Math.PI * Math.PI * u));
        return standard - (2 * Log(separation)) - (drift * separation * start) - (0.5 * Square(drift) * time);
    }
}
