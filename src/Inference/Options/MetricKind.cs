namespace Inference;

/// <summary>The form of the metric (the mass matrix) that warm-up estimates.</summary>
public enum MetricKind
{
    /// <summary>Diagonal, low-rank or dense, whichever warm-up expects to give the most effective draws for the work.</summary>
    Auto,

    /// <summary>The identity: nothing is estimated.</summary>
    Unit,

    /// <summary>A scale for each parameter.</summary>
    Diagonal,

    /// <summary>Scales and all correlations. A step costs the square of the dimension.</summary>
    Dense,

    /// <summary>Scales, and a correction along the few directions in which the posterior is much wider or narrower.</summary>
    LowRank,
}
