namespace Inference.Models.CaseControl;

/// <summary>The true values from which a matched study is simulated.</summary>
public sealed record CaseControlTruth
{
    /// <summary>The odds ratio.</summary>
    public required double OddsRatio { get; init; }

    /// <summary>
    /// For t from 0 to M + 1, the chance that t of a set's people are truly exposed. Its length sets M, the number of controls.
    /// <see cref="CaseControlSimulator.ZetaOf"/> makes one from a prevalence.
    /// </summary>
    public required IReadOnlyList<double> Zeta { get; init; }

    /// <summary>The chance that an exposed person reports it.</summary>
    public double Sensitivity { get; init; } = 1;

    /// <summary>The chance that an unexposed person says so.</summary>
    public double Specificity { get; init; } = 1;

    /// <summary>The cases' sensitivity, if it is not that of the controls.</summary>
    public double? CaseSensitivity { get; init; }

    /// <summary>The cases' specificity, likewise.</summary>
    public double? CaseSpecificity { get; init; }
}
