namespace Inference.Results;

/// <summary>The thresholds of the checks on sampling. Those of R-hat and the ESS are from Vehtari and others (2021).</summary>
internal static class SamplingLimits
{
    public const double HighestRHat = 1.01;
    public const double LeastEssPerChain = 100;
    public const double LeastEBfmi = 0.3;

    /// <summary>A trajectory cut short costs efficiency and not correctness, so a few are not worth a warning.</summary>
    public const double MostTreeDepthShare = 0.01;

    /// <summary>Beyond these, even the rough size of an estimate is in doubt.</summary>
    public const double GraveRHat = 1.05, GraveEss = 100, GraveDivergentShare = 0.01;
}
