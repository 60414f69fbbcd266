namespace Inference.Models.CaseControl;

/// <summary>One run of the sampler on one exposure.</summary>
public sealed class SampledFit
{
    internal SampledFit(PlannedFit plan, Posterior posterior)
    {
        (Analysis, Folder, Priors, Posterior) = (plan.Analysis, plan.Folder, plan.Priors, posterior);
        Summary summary = posterior.Summary();
        ParameterSummary? Of(string name, Accuracy? prior) => prior switch
        {
            null => null,
            { Beta: null, Range.Lower: var x } =>
                new() { Name = name, Mean = x, Sd = 0, Lower = x, Median = x, Upper = x, IsConstant = true },
            _ => summary[name],
        };

        OddsRatio = summary[MatchedSetsModel.OddsRatio];
        Sensitivity = Of(MatchedSetsModel.Sensitivity, Priors?.Sensitivity);
        Specificity = Of(MatchedSetsModel.Specificity, Priors?.Specificity);
        CaseSensitivity = Of(ReportAccuracy.CaseSensitivity, Priors?.CaseSensitivity) ?? Sensitivity;
        CaseSpecificity = Of(ReportAccuracy.CaseSpecificity, Priors?.CaseSpecificity) ?? Specificity;
    }

    /// <summary>
    /// Which fit it is: <c>crude</c>, <c>informed</c>, <c>adjusted</c>, or in the grid such as <c>adjusted-sn0.5-sp0.9</c>.
    /// </summary>
    public string Analysis { get; }

    /// <summary>The subfolder of <see cref="SampleOptions.OutputFolder"/> for its draws, such as <c>1-smoking/crude</c>.</summary>
    public string Folder { get; }

    /// <summary>The sensitivity's prior; null where reports are taken as true.</summary>
    public PriorRange? SensitivityPrior => Priors?.Sensitivity.Range;

    /// <summary>The specificity's prior; null where reports are taken as true.</summary>
    public PriorRange? SpecificityPrior => Priors?.Specificity.Range;

    /// <summary>The prior of the cases' sensitivity; null unless they have their own.</summary>
    public PriorRange? CaseSensitivityPrior => Priors?.CaseSensitivity?.Range;

    /// <summary>The prior of the cases' specificity; null unless they have their own.</summary>
    public PriorRange? CaseSpecificityPrior => Priors?.CaseSpecificity?.Range;

    /// <summary>
    /// The draws of <c>odds_ratio</c>, and in a corrected fit of each accuracy that is not fixed. The model of counts adds <c>zeta</c>
    /// (<c>zeta_M</c> for each M where sets differ in size). That of people adds <c>covariate_odds_ratio</c>, and when corrected
    /// <c>exposure_log_odds</c>, <c>exposure_spread</c> and <c>exposure_slope</c>.
    /// </summary>
    public Posterior Posterior { get; }

    /// <summary>The odds ratio.</summary>
    public ParameterSummary OddsRatio { get; }

    /// <summary>The sensitivity, which is the controls' if the cases have their own; null where reports are taken as true.</summary>
    public ParameterSummary? Sensitivity { get; }

    /// <summary>The specificity, likewise.</summary>
    public ParameterSummary? Specificity { get; }

    /// <summary>The cases' sensitivity, which is <see cref="Sensitivity"/> unless they have their own.</summary>
    public ParameterSummary? CaseSensitivity { get; }

    /// <summary>The cases' specificity, likewise.</summary>
    public ParameterSummary? CaseSpecificity { get; }

    internal AccuracyPriors? Priors { get; }

    /// <summary>The odds ratio, and each accuracy once.</summary>
    internal IEnumerable<ParameterSummary> Estimates =>
        new[] { OddsRatio, Sensitivity, Specificity, CaseSensitivity, CaseSpecificity }.OfType<ParameterSummary>()
            .DistinctBy(each => each.Name);

    internal ParameterSummary Covariate(int index) =>
        Posterior.Summary()[Posterior.Variable(PeopleModel.CovariateOddsRatio).ElementName(index)];
}
