using System.Text.Json.Serialization;
using Inference.Models.CaseControl;
using Inference.Results;

namespace Inference.Models.Studies;

/// <summary>A simulation study of the corrected fit of a matched case-control study.</summary>
public sealed record CaseControlStudyPlan : StudyPlan
{
    internal const double UsualPrevalence = 0.3;

    private const double UsualAccuracy = 0.9;

    /// <summary>The numbers of matched sets to try.</summary>
    public IReadOnlyList<int> Sets { get; init; } = [200];

    /// <summary>The numbers of controls in a set, M, to try.</summary>
    public IReadOnlyList<int> Controls { get; init; } = [2];

    /// <summary>The fit's prior for the odds ratio; by default a vague one.</summary>
    public PriorRange? OddsRatioPrior { get; init; }

    /// <summary>The fit's prior for the sensitivity. By default 0.8 to 0.99, or with a fixed truth, 0.05 either side of it.</summary>
    [JsonConverter(typeof(CaseControlAccuracyJson))]
    public PriorRange? SensitivityPrior { get; init; }

    /// <summary>The same for the specificity.</summary>
    [JsonConverter(typeof(CaseControlAccuracyJson))]
    public PriorRange? SpecificityPrior { get; init; }

    /// <summary>The fit's prior for the cases' own sensitivity. By default they have none, or 0.05 either side of a fixed truth.</summary>
    [JsonConverter(typeof(CaseControlAccuracyJson))]
    public PriorRange? CaseSensitivityPrior { get; init; }

    /// <summary>The same for their specificity.</summary>
    [JsonConverter(typeof(CaseControlAccuracyJson))]
    public PriorRange? CaseSpecificityPrior { get; init; }

    /// <summary>
    /// The number of covariates, z1, z2, ...: the odd ones are standard normal, and the even ones yes for half of all people.
    /// </summary>
    public int? Covariates { get; init; }

    /// <summary>The cases in a set; 1 by default.</summary>
    public int? Cases { get; init; }

    /// <summary>The share of people whose true exposure is validated.</summary>
    public double? Validated { get; init; }

    /// <summary>The share of people whose report is blank.</summary>
    public double? BlankReports { get; init; }

    /// <summary>The odds ratio of a fixed truth; 2 by default.</summary>
    public double? OddsRatio { get; init; }

    /// <summary>The share of controls who are truly exposed, in a fixed truth; 0.3 by default.</summary>
    public double? Prevalence { get; init; }

    /// <summary>The true sensitivities to try, in a fixed truth; 0.9 by default.</summary>
    public IReadOnlyList<double>? Sensitivities { get; init; }

    /// <summary>The true specificities to try, in a fixed truth; 0.9 by default.</summary>
    public IReadOnlyList<double>? Specificities { get; init; }

    /// <summary>The cases' true sensitivity, in a fixed truth; by default the controls'.</summary>
    public double? CaseSensitivity { get; init; }

    /// <summary>The cases' true specificity, likewise.</summary>
    public double? CaseSpecificity { get; init; }

    /// <summary>In a fixed truth, each covariate's odds ratio for one unit, both of disease and of exposure; 2 by default.</summary>
    public double? Confounding { get; init; }

    internal bool IsByPerson => this is not { Covariates: null, Cases: null or 1, Validated: null, BlankReports: null };

    private bool AssumesAccuracy => this is { SensitivityPrior: null } or { SpecificityPrior: null }
        or { CaseSensitivity: not null, CaseSensitivityPrior: null } or { CaseSpecificity: not null, CaseSpecificityPrior: null };

    internal override IEnumerable<Finding> Findings() => Truth == StudyTruth.Fixed && AssumesAccuracy
        ? [Found.Input(
            "assumed-accuracy",
            "Where no prior is given for the sensitivity or the specificity, the fit is told the true value to within 0.05.",
            "If the real study will know less, give the ranges that it will use.")]
        : [];

    private protected override IEnumerable<Design> Designs()
    {
        object?[] trueValues = [OddsRatio, Prevalence, Sensitivities, Specificities, CaseSensitivity, CaseSpecificity, Confounding];
        if (Truth == StudyTruth.Prior && Array.Exists(trueValues, value => value is not null))
        {
            throw new InputException(
                "True values are given, but the truth is to be drawn from the priors. Make it fixed, or leave them out.");
        }

        Require.That(Confounding is null || Covariates > 0, "Confounding is given, but there is no covariate. Give their number too.");
        double ratio = OddsRatio ?? 2;
        return from sets in Sets.Distinct()
               from controls in Controls.Distinct()
               from sensitivity in (Sensitivities ?? [UsualAccuracy]).Distinct()
               from specificity in (Specificities ?? [UsualAccuracy]).Distinct()
               let truth = Truth == StudyTruth.Prior ? null : new CaseControlTruth
               {
                   OddsRatio = ratio,
                   Zeta = CaseControlSimulator.ZetaOf(controls, Prevalence ?? UsualPrevalence, ratio),
                   Sensitivity = sensitivity,
                   Specificity = specificity,
                   CaseSensitivity = CaseSensitivity,
                   CaseSpecificity = CaseSpecificity,
               }
               select IsByPerson
                   ? new CaseControlPeopleDesign(this, sets, controls, truth)
                   : new CaseControlDesign(this, sets, controls, truth);
    }
}
