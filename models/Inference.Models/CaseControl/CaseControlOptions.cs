namespace Inference.Models.CaseControl;

/// <summary>The priors of a case-control analysis.</summary>
public sealed record CaseControlOptions
{
    /// <summary>The odds-ratio prior of every exposure, in place of any that an exposure has itself.</summary>
    public PriorRange? OddsRatioPrior { get; init; }

    /// <summary>
    /// The chance that an exposed person reports it. Give it together with <see cref="Specificity"/> for one corrected fit; without
    /// them, 25 fits are averaged, in which each lower end runs from 0.5 to 0.9 and the upper ends are 0.99.
    /// </summary>
    public PriorRange? Sensitivity { get; init; }

    /// <summary>The chance that an unexposed person says so.</summary>
    public PriorRange? Specificity { get; init; }

    /// <summary>The cases' own sensitivity, for recall bias. <see cref="Sensitivity"/> is then that of the controls alone.</summary>
    public PriorRange? CaseSensitivity { get; init; }

    /// <summary>The cases' own specificity, likewise.</summary>
    public PriorRange? CaseSpecificity { get; init; }

    /// <summary>Given each fit's posterior as it finishes, from that fit's thread.</summary>
    public IProgress<Posterior>? Progress { get; init; }
}
