namespace Inference.Models.Household;

/// <summary>The four numbers of an empirical curve, on either scale.</summary>
internal readonly record struct CurveShape(bool IsCt, double Peak, double PeakDay, double Growth, double Decay)
{
    public const int Size = 4;

    public double this[int part] => part switch { 0 => Peak, 1 => PeakDay, 2 => Growth, _ => Decay };

    public static CurveShape Configured(ViralCurves curves, ViralScale? scale, string role)
    {
        CtCurve ct = ByRole.Entry(curves.Ct, role) ?? new();
        Log10Curve log10 = ByRole.Entry(curves.Log10, role) ?? new();
        return scale == ViralScale.Ct
            ? new(true, ct.Peak, ct.PeakDay, ct.Growth, ct.Decay)
            : new(false, log10.Peak, log10.PeakDay, log10.Growth, log10.Decay);
    }

    /// <summary>The value at u days since infection. A log10 load is not cut at 0, only kept finite.</summary>
    public double At(int u)
    {
        double fromPeak = u - PeakDay;
        return IsCt
            ? Peak + (u <= PeakDay ? Growth * (PeakDay - u) : Decay * fromPeak)
            : Math.Max(-300, Peak + Math.Log10(2 / (Math.Exp(-Growth * fromPeak) + Math.Exp(Decay * fromPeak))));
    }
}
