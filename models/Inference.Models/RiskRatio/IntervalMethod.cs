namespace Inference.Models.RiskRatio;

/// <summary>A way to put an interval round the ratio of two Poisson rates.</summary>
public enum IntervalMethod
{
    /// <summary>The normal approximation to the log of the estimate. It does not exist if a count is 0.</summary>
    Log,

    /// <summary>The ratios that the score test does not reject.</summary>
    Score,

    /// <summary>The ratios that the likelihood-ratio test does not reject.</summary>
    LikelihoodRatio,

    /// <summary>
    /// The ratios that the gradient test does not reject (Meng, Jia and Yan 2020). It needs an event among the unexposed.
    /// </summary>
    Gradient,

    /// <summary>Clopper and Pearson's interval for the exposed share of the events. Its coverage is never below the level.</summary>
    Exact,

    /// <summary>The central posterior interval under Jeffreys' prior for that share.</summary>
    Bayes,
}

/// <summary>An interval for a ratio. It may reach down to 0 and up to infinity.</summary>
public readonly record struct RatioInterval
{
    internal RatioInterval(double lower, double upper) => (Lower, Upper) = (lower, upper);

    /// <summary>The lower end.</summary>
    public double Lower { get; }

    /// <summary>The upper end, which is infinite if there is none.</summary>
    public double Upper { get; }

    internal RatioInterval Times(double factor) => new(Lower * factor, Upper * factor);
}
