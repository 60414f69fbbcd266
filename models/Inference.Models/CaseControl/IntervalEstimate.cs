namespace Inference.Models.CaseControl;

/// <summary>An odds ratio with its 95% confidence interval. A value that does not exist is NaN.</summary>
public sealed record IntervalEstimate
{
    internal const double NormalQuantile = 1.959963984540054;

    internal IntervalEstimate(double estimate, double lower = double.NaN, double upper = double.NaN) =>
        (Estimate, Lower, Upper) = (estimate, lower, upper);

    /// <summary>The odds ratio. It is 0 or infinite where all discordant sets point one way, and there is then no interval.</summary>
    public double Estimate { get; }

    /// <summary>The lower confidence limit.</summary>
    public double Lower { get; }

    /// <summary>The upper confidence limit.</summary>
    public double Upper { get; }

    /// <summary>The Wald interval.</summary>
    internal static IntervalEstimate OfLog(double logRatio, double variance)
    {
        double reach = NormalQuantile * Math.Sqrt(variance);
        return new(Math.Exp(logRatio), Math.Exp(logRatio - reach), Math.Exp(logRatio + reach));
    }
}
