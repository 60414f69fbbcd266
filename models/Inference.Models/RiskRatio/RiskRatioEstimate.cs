using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.RiskRatio;

/// <summary>A risk ratio and its intervals. Nothing is ever added to a count of 0.</summary>
public sealed class RiskRatioEstimate
{
    private const int FewEvents = 10;

    internal RiskRatioEstimate(EventCounts counts, double level)
    {
        var odds = new OddsIntervals(level);
        (double x1, double x0, double times) = (counts.ExposedEvents, counts.UnexposedEvents, counts.UnexposedTime / counts.ExposedTime);
        (Counts, Level, Estimate) = (counts, level, x1 / x0 * times);
        Intervals = OddsIntervals.Methods.ToDictionary(method => method, method => odds.Of(method, x1, x0)?.Times(times));
        Findings = [.. Warn(x1, x0, odds.Q)];
    }

    /// <summary>The data.</summary>
    public EventCounts Counts { get; }

    /// <summary>The level of the intervals, such as 0.95.</summary>
    public double Level { get; }

    /// <summary>(x1 / n1) / (x0 / n0): infinite if only the exposed had events, and NaN if nobody did.</summary>
    public double Estimate { get; }

    /// <summary>Each method's interval, or null where it does not exist.</summary>
    public IReadOnlyDictionary<IntervalMethod, RatioInterval?> Intervals { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Reasons to read the result with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    private static IEnumerable<Finding> Warn(double x1, double x0, double q)
    {
        if (x1 == 0 && x0 == 0)
        {
            yield return Found.Model(
                "no-events",
                "Neither group had an event, so the data say nothing about the ratio, and the bayes interval is that of its prior.");
        }
        else if (x0 == 0)
        {
            yield return Found.Model(
                "no-events",
                "The unexposed had no event, so the estimate is infinite and the log and gradient intervals do not exist. "
                + "The upper end of the bayes interval comes from its prior.");
        }
        else if (x1 == 0)
        {
            yield return Found.Model(
                "no-events",
                "The exposed had no event, so the estimate is 0 and the log interval does not exist. "
                + "The lower end of the bayes interval comes from its prior.");
        }
        else if (Math.Min(x1, x0) < FewEvents)
        {
            yield return Found.Model(
                "few-events",
                Invariant($"With fewer than {FewEvents} events in a group, only the exact interval is sure to keep its level."));
        }

        if (x0 > 0 && x0 <= q)
        {
            yield return Found.Model(
                "few-events",
                Invariant(
                $"The gradient interval has no upper end: at this level it needs more than {q:G3} events among the unexposed."));
        }
    }
}
