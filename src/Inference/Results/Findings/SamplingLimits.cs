namespace Inference.Results;

/// <summary>The thresholds of the checks on sampling. Those of R-hat and the ESS are from Vehtari and others (2021).</summary>
internal static class SamplingLimits
{
    public const double HighestRHat = 1.01;
    public const double LeastEssPerChain = 100;
    public const double LeastEBfmi = 0.3;

    /// <summary>A trajectory cut short costs efficiency and not correctness, so a few are not worth a warning.</summary>
    public const double MostTreeDepthShare = 0.01;

    /// <summary>Pareto k from which a tail gets a note, and a warning. The estimate's own error is about 0.1.</summary>
    public const double NotedTailShape = 0.5, HeavyTailShape = 0.6;

    /// <summary>From here on the error of a mean shrinks too slowly for any run to settle it.</summary>
    public const double MeanlessTailShape = 0.7;

    /// <summary>A tail is fitted only to so many draws, of which one has this share of the sum of squares.</summary>
    public const double LeastDrawsForTails = 400, LeastShareOfOneDraw = 0.05;

    /// <summary>Chance takes a few of many values past <see cref="HighestRHat"/>, but not more than this share of them.</summary>
    public const double MostShareAboveRHat = 0.02;

    /// <summary>Beyond these, even the rough size of an estimate is in doubt.</summary>
    public const double GraveRHat = 1.05, GraveEss = 100, GraveDivergentShare = 0.01;

    /// <summary>The highest R-hat that is put down to chance among so many values.</summary>
    /// <remarks>R-hat less 1 is about a multiple of a chi-square, and the largest of n of those grows as 2 log n.</remarks>
    public static double RHatAmong(int values) => HighestRHat + (0.001 * Multiplicity(values));

    /// <summary>The same for the largest of many estimates of Pareto k.</summary>
    public static double TailShapeAmong(double limit, int values) => limit + (0.03 * Multiplicity(values));

    private static double Multiplicity(int values) => Math.Log(Math.Max(1, values / 20.0));
}
