using Inference.Models.CaseControl;
using Inference.Results;

namespace Inference.Models.Studies;

/// <summary>A simulation study of the adjusted fit of a matched case-control study.</summary>
public sealed record CaseControlStudyPlan : StudyPlan
{
    private const double UsualAccuracy = 0.9;

    /// <summary>The numbers of matched sets to try.</summary>
    public IReadOnlyList<int> Sets { get; init; } = [200];

    /// <summary>The numbers of controls in a set, M, to try.</summary>
    public IReadOnlyList<int> Controls { get; init; } = [2];

    /// <summary>The fit's prior for the odds ratio; by default a vague one.</summary>
    public PriorRange? OddsRatioPrior { get; init; }

    /// <summary>The fit's prior for the sensitivity. By default 0.8 to 0.99, or with a fixed truth, 0.05 either side of it.</summary>
    public PriorRange? SensitivityPrior { get; init; }

    /// <summary>The same for the specificity.</summary>
    public PriorRange? SpecificityPrior { get; init; }

    /// <summary>The odds ratio of a fixed truth; 2 by default.</summary>
    public double? OddsRatio { get; init; }

    /// <summary>The share of controls who are truly exposed, in a fixed truth; 0.3 by default.</summary>
    public double? Prevalence { get; init; }

    /// <summary>The true sensitivities to try, in a fixed truth; 0.9 by default.</summary>
    public IReadOnlyList<double>? Sensitivities { get; init; }

    /// <summary>The true specificities to try, in a fixed truth; 0.9 by default.</summary>
    public IReadOnlyList<double>? Specificities { get; init; }

    internal override IEnumerable<Finding> Findings() => Truth == StudyTruth.Fixed && (SensitivityPrior is null || SpecificityPrior is null)
        ? [Found.Input(
            "assumed-accuracy",
            "Where no prior is given for the sensitivity or the specificity, the fit is told the true value to within 0.05.",
            "If the real study will know less, give the ranges that it will use.")]
        : [];

    private protected override IEnumerable<Design> Designs()
    {
        if (Truth == StudyTruth.Prior && this is not { OddsRatio: null, Prevalence: null, Sensitivities: null, Specificities: null })
        {
            throw new InputException(
                "True values are given, but the truth is to be drawn from the priors. Make it fixed, or leave them out.");
        }

        double ratio = OddsRatio ?? 2;
        return from sets in Sets.Distinct()
               from controls in Controls.Distinct()
               from sensitivity in (Sensitivities ?? [UsualAccuracy]).Distinct()
               from specificity in (Specificities ?? [UsualAccuracy]).Distinct()
               select new CaseControlDesign(this, sets, controls, Truth == StudyTruth.Prior ? null : new CaseControlTruth
               {
                   OddsRatio = ratio,
                   Zeta = CaseControlSimulator.ZetaOf(controls, Prevalence ?? 0.3, ratio),
                   Sensitivity = sensitivity,
                   Specificity = specificity,
               });
    }
}
