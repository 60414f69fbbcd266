using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.CaseControl;

/// <summary>
/// Where few controls report an exposure, the data fix only the sum of the odds of a true and of a false report, which bends the
/// posterior of their logs into an L. The logs of that sum and of their ratio straighten it, with a Jacobian of 1.
/// </summary>
internal sealed class RareExposure
{
    // Which unknowns are used changes how well the chains mix, and never the posterior.
    public const double LargestShare = 0.2;

    private readonly Expr _logTrueToFalse;

    private RareExposure(Model model)
    {
        LogOddsOfReport = model.Parameter("log_odds_of_report", Flat(), keep: false);
        _logTrueToFalse = model.Parameter("log_true_to_false", Flat(), keep: false);
    }

    public Expr LogOddsOfReport { get; }

    public Expr FreeSpecificity => Log1pExp(_logTrueToFalse) - LogOddsOfReport;

    /// <summary>The two unknowns, or null if they would not help.</summary>
    public static RareExposure? Declare(Model model, double shareOfControls, AccuracyPriors priors) =>
        shareOfControls < LargestShare && priors.Specificity.Beta is not null ? new(model) : null;

    public Expr LogOddsOfExposure(GroupAccuracy controls) => LogOddsOfReport - Log1pExp(-_logTrueToFalse) - Log(controls.Sensitivity.Value);
}
