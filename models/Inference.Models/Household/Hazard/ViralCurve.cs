namespace Inference.Models.Household;

/// <summary>One role's viral value on each whole day since infection, worked out as far as it is asked for.</summary>
internal sealed class ViralCurve
{
    /// <summary>The Ct value of a test that finds nothing.</summary>
    public const double NegativeCt = 45;

    private readonly Func<int, double[]> tabulate;
    private readonly double floor;
    private double[] values = [];

    private ViralCurve(Func<int, double[]> tabulate, double floor = 0) => (this.tabulate, this.floor) = (tabulate, floor);

    public double this[int daysSinceInfection] => Math.Max(floor, Uncut(daysSinceInfection));

    /// <summary>The value of a test that finds nothing.</summary>
    public static double DetectionLimit(ViralScale? scale) => scale == ViralScale.Ct ? NegativeCt : 0;

    public static ViralCurve ForFit(ViralCurves curves, ViralScale? scale, string role)
    {
        if (curves.Model == CurveModel.Ode)
        {
            Require.That(
                scale != ViralScale.Ct, "The within-host model gives log10 loads, not Ct values. Set curves.model to \"empirical\".");
            WithinHostCurve rates = ByRole.Entry(curves.WithinHost, role) ?? new();
            return new(days => SolveWithinHost(rates, days));
        }

        var shape = CurveShape.Configured(curves, scale, role);
        return new(days => [.. Enumerable.Range(0, days).Select(shape.At)], floor: shape.IsCt ? double.NegativeInfinity : 0);
    }

    /// <summary>The curves with the simulator's own for each role that has none.</summary>
    public static ViralCurves WithSimulatorDefaults(ViralCurves curves, IReadOnlyList<string> roles) => curves with
    {
        Log10 = roles.ToDictionary(role => role, role => ByRole.Entry(curves.Log10, role) ?? role.ToLowerInvariant() switch
        {
            "infant" or "toddler" => new Log10Curve { Peak = 5.84, PeakDay = 4.09, Growth = 2.82, Decay = 1.01 },
            "elderly" => new Log10Curve { Peak = 2.95, PeakDay = 5.1, Growth = 3.15, Decay = 0.87 },
            _ => new Log10Curve { Peak = 4.14, PeakDay = 5.09, Growth = 2.31, Decay = 2.71 },
        }),
        Ct = roles.ToDictionary(role => role, role => ByRole.Entry(curves.Ct, role) ?? role.ToLowerInvariant() switch
        {
            "infant" => new CtCurve { Peak = 33.3, Growth = 2.11, Decay = 1.38, PeakDay = 5.06 },
            "toddler" => new CtCurve { Peak = 34, Growth = 1.26, Decay = 1.27, PeakDay = 4.75 },
            _ => new CtCurve { Peak = 33, Growth = 1.49, Decay = 1.22, PeakDay = 5.14 },
        }),
    };

    /// <summary>The value, which for a log10 load may be below 0.</summary>
    public double Uncut(int daysSinceInfection)
    {
        if (daysSinceInfection >= values.Length)
        {
            // Days that were handed out keep their values, whatever steps a longer solve takes.
            values = [.. values, .. tabulate(Math.Max(32, 2 * daysSinceInfection))[values.Length..]];
        }

        return values[daysSinceInfection];
    }

    private static double[] SolveWithinHost(WithinHostCurve rates, int days)
    {
        // The rates jump at tau, so each side of it is solved by itself.
        var tolerance = new OdeOptions { RelativeTolerance = 1e-8, AbsoluteTolerance = 1e-10 };
        double[] all = [.. Enumerable.Range(0, days).Select(day => (double)day)];
        double turn = Math.Min(rates.Tau, days);
        double[] early = [.. all.Where(day => day <= turn), turn], late = [.. all.Where(day => day > turn)];
        double[,] before = Ode.Solve((t, y, dy) => Change(rates, false, t, y, dy), [1e7, 0, 0, 1.0 / 30, 0, 0], early, 0, tolerance);
        double[] atTurn = [.. Enumerable.Range(0, 6).Select(state => before[early.Length - 1, state])];
        double[,] after = late.Length == 0 ? before : Ode.Solve((t, y, dy) => Change(rates, true, t, y, dy), atTurn, late, turn, tolerance);
        int split = early.Length - 1;
        return [.. Enumerable.Range(0, days).Select(u => Math.Log10(Math.Max(1, u < split ? before[u, 4] : after[u - split, 4])))];
    }

    private static void Change(WithinHostCurve c, bool adaptive, double time, ReadOnlySpan<double> state, Span<double> rate)
    {
        (double target, double refractory, double latent, double productive) = (state[0], state[1], state[2], state[3]);
        (double virus, double interferon) = (state[4], state[5]);
        double exponent = adaptive ? c.B0 * Math.Exp(-c.SigmaB * (time - c.Tau)) : c.B0;
        double infections = c.Beta * c.A * Math.Pow(Math.Max(0, virus), exponent) * target;
        double protection = (c.PhiR * interferon * target) - (c.RhoR * refractory);
        rate[0] = -infections - protection;
        rate[1] = protection;
        rate[2] = infections - (c.K1 * latent);
        rate[3] = (c.K1 * latent) - ((adaptive ? c.Delta1 : c.Delta0) * productive);
        rate[4] = (c.PI * productive * c.ThetaF / (interferon + c.ThetaF)) - (c.DeltaV * virus);
        rate[5] = productive - (c.DeltaF * interferon);
    }
}
