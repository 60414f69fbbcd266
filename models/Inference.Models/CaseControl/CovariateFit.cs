namespace Inference.Models.CaseControl;

/// <summary>The odds ratio of a covariate for one of its own units, given the exposure and the other covariates.</summary>
public sealed record CovariateFit
{
    internal CovariateFit(CovariateTerm term, IntervalEstimate conditionalLogistic, ParameterSummary crude, ParameterSummary? adjusted) =>
        (Name, Reference, ConditionalLogistic, Crude, Adjusted) = (term.Name, term.Reference, conditionalLogistic, crude, adjusted);

    /// <summary>The column, and for a category the level, as in <c>race[2]</c>.</summary>
    public string Name { get; }

    /// <summary>For a level of a category, the level that it is compared with.</summary>
    public string? Reference { get; }

    /// <summary>By conditional logistic regression on the exposure as reported.</summary>
    public IntervalEstimate ConditionalLogistic { get; }

    /// <summary>The posterior under that same likelihood.</summary>
    public ParameterSummary Crude { get; }

    /// <summary>The posterior with the exposure corrected for misreporting, averaged over the grid. Null for a graded exposure.</summary>
    public ParameterSummary? Adjusted { get; }
}
