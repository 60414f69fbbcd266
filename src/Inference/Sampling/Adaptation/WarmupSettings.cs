namespace Inference.Sampling.Adaptation;

/// <summary>The constants of warm-up, each with its reason. The draws of a seed depend on all of them.</summary>
internal static class WarmupSettings
{
    /// <summary>A shorter warm-up may not leave the starting point behind, and is warned of.</summary>
    public const int ShortestAdvised = 100;

    /// <summary>Fewer draws than this would give a worse metric than none.</summary>
    public const int ShortestWithMetric = 20;

    /// <summary>In this first share of warm-up the scales come from short windows, so that draws from far out are soon forgotten.</summary>
    public const double EarlyShare = 0.3;

    /// <summary>The length of those windows: enough for a ratio of variances.</summary>
    public const int EarlyWindow = 10;

    /// <summary>In this last share the metric is frozen, so that the step is tuned for the metric that sampling will use.</summary>
    public const double FrozenShare = 0.15;

    /// <summary>Correlations are last estimated here, which leaves time to see how sharply the corrected posterior curves.</summary>
    public const double LastRefitShare = 0.75;

    /// <summary>The earliest refit, once there are draws enough to hold some out.</summary>
    public const int FirstRefit = 14;

    /// <summary>Refits are this factor apart, so that all of them cost a few times the last.</summary>
    public const double RefitSpacing = 1.35;

    /// <summary>The tree depth at the start. Until the metric is roughly right, long trajectories cost much and teach little.</summary>
    public const int ShallowDepth = 5;

    /// <summary>The share of warm-up over which that limit is lifted.</summary>
    public const double ShallowShare = 0.5;

    /// <summary>A divergent trajectory's draw that is nearer its start is too close to the trouble to learn from.</summary>
    public const int NearestUsableOffset = 5;

    /// <summary>Two draws give a normal's scale exactly, and a third steadies it for other densities.</summary>
    public const int LeastDrawsForScales = 3;

    /// <summary>Hoffman and Gelman's γ: how hard dual averaging holds the step near its anchor.</summary>
    public const double AveragingShrinkage = 0.05;

    /// <summary>Their t₀, which damps the first updates.</summary>
    public const double AveragingDelay = 10;

    /// <summary>The average of fewer steps still shows their deliberately large start.</summary>
    public const int LeastAveragedSteps = 10;

    /// <summary>Ends the search for a step on a density that accepts none.</summary>
    public const double SmallestStep = 1e-100;

    /// <summary>One leapfrog's acceptance is noisy, so the search judges a step by several.</summary>
    public const int SearchTrials = 4;

    /// <summary>Few are needed, since each draw's power iteration goes on from the last one's direction.</summary>
    public const int PowerIterations = 2;

    /// <summary>Just above the step that a normal posterior gets, in units of 1 / sqrt(curvature), so that it is left alone.</summary>
    public const double StableStepMargin = 1.5;

    /// <summary>Uneven curvature cuts the step to no less than this share, since in a funnel no step is small enough.</summary>
    public const double LeastStepShare = 0.45;

    /// <summary>With fewer draws, some coordinate would look slow by chance.</summary>
    public const int FewestDrawsForMixing = 100;

    /// <summary>With this correlation from one draw to the next, a draw is worth a quarter of an independent one.</summary>
    public const double SlowCorrelation = 0.6;

    /// <summary>Lengthened trajectories reach sharper places, so they take this share of the step.</summary>
    public const double LengthenedStepShare = 0.8;

    /// <summary>Holds a chain's store of draws and gradients to 64 MB.</summary>
    public const int MostStoredValues = 8_000_000;

    /// <summary>The latest share of the draws from which correlations are estimated. Earlier ones predate the chain's settling.</summary>
    public const double WindowShare = 0.6;

    /// <summary>Below this, an estimate from fewer draws would save little and show nothing.</summary>
    public const int FewestDrawsWorthCutting = 24;

    /// <summary>Estimating correlations may cost this share of the work of all leapfrog steps.</summary>
    public const double ShareOfAllWork = 0.05;

    /// <summary>It may also cost this share of the steps that a perfect metric would save.</summary>
    public const double ShareOfAvoidableWork = 0.5;

    /// <summary>The forecast of a correction's gain is rough, so it must promise this factor to displace the diagonal metric.</summary>
    public const double LeastGain = 1.15;

    /// <summary>log 2: a low-rank metric corrects the directions whose variance is off by more than a factor of two.</summary>
    public const double LowRankCutOff = 0.6931471805599453;

    /// <summary>Varying the step by this share keeps trajectories from locking on to a period of the motion.</summary>
    public const double StepJitter = 0.1;
}
