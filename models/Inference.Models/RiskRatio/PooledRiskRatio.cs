using Inference.Results;
using MathNet.Numerics;
using static System.FormattableString;

namespace Inference.Models.RiskRatio;

/// <summary>One ratio that is common to several strata, each with a rate of its own.</summary>
public sealed class PooledRiskRatio
{
    internal PooledRiskRatio(IReadOnlyList<EventCounts> strata, double level)
    {
        double q = new OddsIntervals(level).Q;
        (Strata, Level) = (strata, level);
        double Sum(Func<EventCounts, double> term) => strata.Sum(each => term(each) / (each.ExposedTime + each.UnexposedTime));
        double above = Sum(each => each.ExposedEvents * each.UnexposedTime), below = Sum(each => each.UnexposedEvents * each.ExposedTime);
        double spread = Sum(each => (each.ExposedEvents + each.UnexposedEvents) / ((1 / each.ExposedTime) + (1 / each.UnexposedTime)));
        double factor = Math.Exp(Math.Sqrt(q * spread / above / below));
        MantelHaenszel = above / below;
        MantelHaenszelInterval = above > 0 && below > 0 ? new RatioInterval(MantelHaenszel / factor, MantelHaenszel * factor) : null;
        Crude = strata.Sum(each => (double)each.ExposedEvents) / strata.Sum(each => each.ExposedTime)
            / (strata.Sum(each => (double)each.UnexposedEvents) / strata.Sum(each => each.UnexposedTime));

        var split = new EventSplit(strata);
        (Estimate, ExactInterval) = (split.MostLikelyRatio(), split.ExactInterval((1 - level) / 2));
        (double statistic, int freedom, double leastExpected) = split.Pearson(Estimate);
        HomogeneityP = freedom > 0 && MantelHaenszelInterval is not null
            ? SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2)
            : double.NaN;
        Findings = [.. Warn(leastExpected)];
    }

    /// <summary>The data.</summary>
    public IReadOnlyList<EventCounts> Strata { get; }

    /// <summary>The level of the intervals, such as 0.95.</summary>
    public double Level { get; }

    /// <summary>Σ x1 n0 / n over Σ x0 n1 / n, with n = n0 + n1.</summary>
    public double MantelHaenszel { get; }

    /// <summary>Greenland and Robins's interval, or null if a group has no event in any stratum.</summary>
    public RatioInterval? MantelHaenszelInterval { get; }

    /// <summary>The maximum likelihood estimate, given each stratum's events: 0, infinite or NaN if a group has none.</summary>
    public double Estimate { get; }

    /// <summary>The exact interval, from the distribution of all exposed events given each stratum's total.</summary>
    public RatioInterval ExactInterval { get; }

    /// <summary>The ratio of the strata added together, which ignores them.</summary>
    public double Crude { get; }

    /// <summary>The p-value of Pearson's test that the strata share one ratio; NaN where there is nothing to compare.</summary>
    public double HomogeneityP { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Reasons to read the result with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    private IEnumerable<Finding> Warn(double leastExpected)
    {
        if (MantelHaenszelInterval is null)
        {
            yield return Found.Model("no-events", "A group has no event in any stratum, so the pooled ratio has only its exact interval.");
        }
        else if (Math.Min(Strata.Sum(each => (double)each.ExposedEvents), Strata.Sum(each => (double)each.UnexposedEvents)) < 10)
        {
            yield return Found.Model(
                "few-events", "With fewer than 10 events in a group, only the exact pooled interval is sure to keep its level.");
        }

        if (HomogeneityP < 0.05)
        {
            yield return Found.Model(
                "strata-differ",
                Invariant($"The strata's ratios differ by more than chance explains (p = {HomogeneityP:G2}), ")
                + "so one ratio may not describe them.",
                "Report each stratum's own.");
        }

        if (!double.IsNaN(HomogeneityP) && leastExpected < 5)
        {
            yield return Found.Model("few-events", "Some strata expect under 5 events in a group, so the test of homogeneity is rough.")
                .AsNote();
        }
    }
}
