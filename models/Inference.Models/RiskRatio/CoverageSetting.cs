namespace Inference.Models.RiskRatio;

/// <summary>One point of a coverage study's grid, and how each method does there.</summary>
public sealed record CoverageSetting
{
    internal CoverageSetting(double exposedTime, double unexposedTime, double rate, double ratio) =>
        (ExposedTime, UnexposedTime, Rate, Ratio) = (exposedTime, unexposedTime, rate, ratio);

    /// <summary>n1.</summary>
    public double ExposedTime { get; }

    /// <summary>n0.</summary>
    public double UnexposedTime { get; }

    /// <summary>λ0, the rate among the unexposed.</summary>
    public double Rate { get; }

    /// <summary>The true ratio R.</summary>
    public double Ratio { get; }

    /// <summary>The expected number of events among the exposed, n1 R λ0.</summary>
    public double ExposedMean => ExposedTime * Ratio * Rate;

    /// <summary>The expected number of events among the unexposed, n0 λ0.</summary>
    public double UnexposedMean => UnexposedTime * Rate;

    /// <summary>The share of studies in which both groups have an event.</summary>
    public double BothPositive { get; internal init; }

    /// <summary>How each method does.</summary>
    public IReadOnlyDictionary<IntervalMethod, MethodCoverage> Methods { get; internal init; } = new Dictionary<IntervalMethod,
    MethodCoverage>();
}

/// <summary>
/// How one method does at one setting. So that methods compare fairly, coverage and widths are over the studies in which both groups
/// have an event, where every interval exists. They are NaN if a simulation had no such study.
/// </summary>
public sealed class MethodCoverage
{
    internal MethodCoverage()
    {
    }

    /// <summary>The share of intervals that hold the true ratio.</summary>
    public double Coverage { get; internal init; }

    /// <summary>The Monte Carlo standard error of <see cref="Coverage"/>; 0 for an exact sum.</summary>
    public double CoverageError { get; internal init; }

    /// <summary>The mean width, which is infinite if any interval has no upper end.</summary>
    public double MeanWidth { get; internal init; }

    /// <summary>The mean width of the intervals that have an upper end.</summary>
    public double MeanBoundedWidth { get; internal init; }

    /// <summary>The median width.</summary>
    public double MedianWidth { get; internal init; }

    /// <summary>The share of all studies, those with a count of 0 included, that get an interval which holds the true ratio.</summary>
    public double OverallCoverage { get; internal init; }

    /// <summary>The share of all studies in which the interval does not exist.</summary>
    public double Missing { get; internal init; }

    /// <summary>The share of all studies in which it exists but has no upper end.</summary>
    public double Unbounded { get; internal init; }
}
