namespace Inference.Models.CaseControl;

/// <summary>One run of the sampler on one exposure.</summary>
public sealed class SampledFit
{
    internal SampledFit(PlannedFit plan, Posterior posterior)
    {
        (Analysis, Folder, SensitivityPrior, SpecificityPrior) = (plan.Analysis, plan.Folder, plan.Sensitivity, plan.Specificity);
        Posterior = posterior;
        Summary summary = posterior.Summary();
        OddsRatio = summary[MatchedSetsModel.OddsRatio];
        if (SensitivityPrior is not null)
        {
            (Sensitivity, Specificity) = (summary[MatchedSetsModel.Sensitivity], summary[MatchedSetsModel.Specificity]);
        }
    }

    /// <summary>
    /// Which fit it is: <c>crude</c>, <c>informed</c>, <c>adjusted</c>, or in the grid such as <c>adjusted-sn0.5-sp0.9</c>.
    /// </summary>
    public string Analysis { get; }

    /// <summary>The subfolder of <see cref="SampleOptions.OutputFolder"/> for its draws, such as <c>1-smoking/crude</c>.</summary>
    public string Folder { get; }

    /// <summary>The sensitivity's prior; null where reports are taken as true.</summary>
    public PriorRange? SensitivityPrior { get; }

    /// <summary>The specificity's prior; null where reports are taken as true.</summary>
    public PriorRange? SpecificityPrior { get; }

    /// <summary>
    /// The draws of <c>odds_ratio</c>, and in an adjusted fit of <c>sensitivity</c>, <c>specificity</c> and <c>zeta</c>
    /// (<c>zeta_M</c> for each M where sets differ in size).
    /// </summary>
    public Posterior Posterior { get; }

    /// <summary>The odds ratio.</summary>
    public ParameterSummary OddsRatio { get; }

    /// <summary>The sensitivity; null where reports are taken as true.</summary>
    public ParameterSummary? Sensitivity { get; }

    /// <summary>The specificity; null where reports are taken as true.</summary>
    public ParameterSummary? Specificity { get; }
}
