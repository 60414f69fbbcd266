namespace Inference.Models.Epidemics;

/// <summary>What the fitted model says about the count at one step.</summary>
public sealed class CountPrediction
{
    internal CountPrediction(double step, string label, double? observed, bool isForecast, CountBand expected, CountBand predicted) =>
        (Step, Label, Observed, IsForecast, Expected, Predicted) = (step, label, observed, isForecast, expected, predicted);

    /// <summary>The step.</summary>
    public double Step { get; }

    /// <summary>Its date or number, as the table would write it.</summary>
    public string Label { get; }

    /// <summary>The count, or null if there is none at this step.</summary>
    public double? Observed { get; }

    /// <summary>The steps whose events the count and the bands hold: 1, but more for the difference of two totals across a gap.</summary>
    public double StepsCovered { get; internal init; } = 1;

    /// <summary>Whether the step is beyond the last count.</summary>
    public bool IsForecast { get; }

    /// <summary>The model's curve, without the noise of counting.</summary>
    public CountBand Expected { get; }

    /// <summary>A new count, with that noise.</summary>
    public CountBand Predicted { get; }
}

/// <summary>Posterior quantiles of a count or of its mean.</summary>
public sealed record CountBand
{
    internal CountBand(Func<double, double> quantile) =>
        (Lower, LowerQuartile, Median, UpperQuartile, Upper) =
            (quantile(0.025), quantile(0.25), quantile(0.5), quantile(0.75), quantile(0.975));

    /// <summary>The 2.5% point.</summary>
    public double Lower { get; }

    /// <summary>The 25% point.</summary>
    public double LowerQuartile { get; }

    /// <summary>The 50% point.</summary>
    public double Median { get; }

    /// <summary>The 75% point.</summary>
    public double UpperQuartile { get; }

    /// <summary>The 97.5% point.</summary>
    public double Upper { get; }
}
