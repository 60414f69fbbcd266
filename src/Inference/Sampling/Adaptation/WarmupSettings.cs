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

    /// <summary>Where steps are split as needed, the sharpest places no longer set the step.</summary>
    public const double LeastSplitStepShare = 0.7;

    /// <summary>With fewer draws, some coordinate would look slow by chance.</summary>
    public const int FewestDrawsForMixing = 100;

    /// <summary>With this correlation from one draw to the next, a draw is worth a quarter of an independent one.</summary>
    public const double SlowCorrelation = 0.6;

    /// <summary>
    /// The log density's own correlation is about 0.4 on a normal posterior. From this on, it is what holds the chain back.
    /// </summary>
    public const double FunnelCorrelation = 0.8;

    /// <summary>
    /// More directions than this swing in step, so a trajectory that is forced past one U-turn misses the next few, at many times the cost.
    /// </summary>
    public const int MostDimensionsLengthened = 50;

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

    /// <summary>Recentring is weighed at these shares of warm-up. The last only reviews an earlier choice.</summary>
    public const double FirstRecentringShare = 0.3, SecondRecentringShare = 0.5, LastRecentringShare = 0.7;

    /// <summary>It is weighed on the draws of this share of warm-up, up to a number that tells a gain of a factor of two.</summary>
    public const double RecentringWindowShare = 0.18, MostRecentringDraws = 150;

    /// <summary>With less correlation from one draw to the next, a scale is not holding the chain back.</summary>
    public const double SlowScaleCorrelation = 0.35;

    /// <summary>The most correlation from one draw to the next that so short a window can show.</summary>
    public const double MostWindowCorrelation = 0.97;

    /// <summary>A recentred chain that needs this many times the leapfrogs of a standard normal is not being helped.</summary>
    public const double FailingWork = 8;

    /// <summary>A recentring that leaves some coordinate this confined has missed the posterior's shape.</summary>
    public const double MostConfinementLeft = 30;

    /// <summary>Uneven widths may make up for a forecast loss of at most this factor.</summary>
    public const double MostUnevennessCredit = 5;

    /// <summary>A log scale with a smaller sd is as good as constant.</summary>
    public const double LeastScaleSpread = 0.05;

    /// <summary>Scales are among the slowest coordinates, so the search for them ends after this many that are not.</summary>
    public const int MostScaleMisses = 24;

    /// <summary>Once a scale is found, the search goes on for this many, since one that is left out spoils the others' gain.</summary>
    public const int MostLaterScaleMisses = 200;

    /// <summary>
    /// A scale is in a funnel if its variance is this many times that given its effects, or their widths are as uneven as a log sd that
    /// has an sd of 0.3 makes them. Without a funnel, a metric gains as much and risks less.
    /// </summary>
    public const double FunnelConfinement = 2.5, FunnelUnevenness = 1.4;

    /// <summary>A recentring that leaves out more of the data's weak ties must promise this factor.</summary>
    public const double LeastGainOfFewerTies = 1.4;

    /// <summary>A fit takes about so many gradients a coordinate, and may cost as much as so many effective draws do without it.</summary>
    public const double GradientsToFitEach = 8, EffectiveDrawsWorthAFit = 100;

    /// <summary>Bounds the time and memory that setting up a recentring takes.</summary>
    public const double MostEliminationProducts = 2e6;

    /// <summary>Where the sharper places curve this many times more than the average one, steps are split.</summary>
    public const double UnevenCurvature = 1.1;

    /// <summary>A chain that is forecast under half this ESS gets transitions enough for it, which leaves R-hat room to pass.</summary>
    public const double WantedEss = 400;

    /// <summary>The ESS is estimated for coordinates whose correlation from one draw to the next is surely above this.</summary>
    public const double SuspectCorrelation = 0.2;

    /// <summary>It is estimated for so many of the slowest, from so many of the latest draws.</summary>
    public const int MostTracedCoordinates = 8, TracedDraws = 200;

    /// <summary>The most transitions in an iteration, and the most leapfrogs that they may take. Beyond them, the user is asked.</summary>
    public const int MostTransitions = 10, MostLeapfrogsPerIteration = 2048;

    /// <summary>Draws from a normal mode lie about d / 2 below its top, so one that is this far below another is not among them.</summary>
    public static double UsualDepth(int dimension) => 20 + (2.0 * dimension);

    /// <summary>The leapfrogs that NUTS takes on a standard normal.</summary>
    public static double IdealLeapfrogs(int dimension) => 3.5 * Math.Sqrt(Math.Sqrt(dimension));

    /// <summary>The arithmetic of a leapfrog step under a diagonal metric, given that of a gradient, or 0 if that is unknown.</summary>
    public static double StepOperations(int dimension, double gradientOperations) =>
        Math.Max(gradientOperations, 200 + (10.0 * dimension)) + 400 + (10.0 * dimension);
}
