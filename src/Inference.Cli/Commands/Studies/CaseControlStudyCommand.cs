using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.CaseControl;
using Inference.Models.Studies;

namespace Inference.Cli.Commands;

/// <summary><c>inference case-control study</c>.</summary>
internal sealed class CaseControlStudyCommand : StudyCommand
{
    private readonly Option<int[]?> sets = Counts("--sets", "The numbers of matched sets to try. [default: 200]");
    private readonly Option<int[]?> controls = Counts("--controls", "The numbers of controls in a set to try. [default: 2]");
    private readonly Option<int?> cases = Flag.Integer("--cases", "The cases in a set. [default: 1]", least: 1);
    private readonly Option<int?> covariates =
        Flag.Integer("--covariates", "The number of confounders: a normal one, a yes or no, and so on in turn. [default: 0]");

    private readonly Option<double?> validated = Flag.Number("--validated", "The share of people whose true exposure is known.", "SHARE");
    private readonly Option<double?> blank = Flag.Number("--blank-reports", "The share of people whose report is blank.", "SHARE");
    private readonly Option<double[]?> ratioPrior =
        Flag.Numbers("--or-prior", "LOW,HIGH", "The fit's 95% range for the odds ratio. [default: vague]", count: 2);

    private readonly Option<PriorRange?> sensitivityPrior =
        AccuracyFlag.Create(
            "--sensitivity", "The fit's prior for the sensitivity. [default: 0.8,0.99, or a fixed truth give or take 0.05]");

    private readonly Option<PriorRange?> specificityPrior = AccuracyFlag.Create("--specificity", "The same for the specificity.");
    private readonly Option<PriorRange?> caseSensitivityPrior =
        AccuracyFlag.Create("--case-sensitivity", "The fit's prior for the cases' own sensitivity.");

    private readonly Option<PriorRange?> caseSpecificityPrior =
        AccuracyFlag.Create("--case-specificity", "The same for their specificity.");
    private readonly Option<double?> ratio = Flag.Number("--odds-ratio", "Fixes the truth: its odds ratio. [default: 2]");
    private readonly Option<double?> prevalence =
        Flag.Number("--prevalence", "Fixes the truth: the share of controls exposed. [default: 0.3]");
    private readonly Option<double[]?> sensitivities =
        Flag.Numbers("--true-sensitivity", "X,X,...", "Fixes the truth: the sensitivities to try. [default: 0.9]");

    private readonly Option<double[]?> specificities =
        Flag.Numbers("--true-specificity", "X,X,...", "Fixes the truth: the specificities to try. [default: 0.9]");

    private readonly Option<double?> caseSensitivity =
        Flag.Number("--true-case-sensitivity", "Fixes the truth: the cases' sensitivity. [default: the controls']");

    private readonly Option<double?> caseSpecificity = Flag.Number("--true-case-specificity", "Fixes the truth: their specificity.");
    private readonly Option<double?> confounding =
        Flag.Number("--confounding", "Fixes the truth: each covariate's odds ratio, both of disease and of exposure. [default: 2]");

    public CaseControlStudyCommand()
        : base(
            "Simulate and refit many times, to check calibration or to plan a study's size.",
            "inference case-control study --replicates 500 --out calibration",
            "inference case-control study --replicates 200 --odds-ratio 2 --sets 100,200,400 --controls 1,2 --out plan",
            "inference case-control study --replicates 200 --covariates 2 --true-case-sensitivity 0.98 --out recall") =>
        Array.ForEach([sets, controls, cases, covariates, validated, blank, .. PriorFlags, .. TruthFlags], Add);

    private Option[] PriorFlags => [ratioPrior, sensitivityPrior, specificityPrior, caseSensitivityPrior, caseSpecificityPrior];

    private Option[] TruthFlags => [ratio, prevalence, sensitivities, specificities, caseSensitivity, caseSpecificity, confounding];

    protected override StudyPlan ReadPlan(Invocation call)
    {
        var defaults = new CaseControlStudyPlan();
        return defaults with
        {
            Truth = TruthFlags.Any(call.Has) ? StudyTruth.Fixed : StudyTruth.Prior,
            Sets = call.Get(sets) ?? defaults.Sets,
            Controls = call.Get(controls) ?? defaults.Controls,
            Cases = call.Get(cases),
            Covariates = call.Get(covariates),
            Validated = call.Get(validated),
            BlankReports = call.Get(blank),
            OddsRatioPrior = call.Get(ratioPrior) is [var lower, var upper] ? new PriorRange(lower, upper) : null,
            SensitivityPrior = call.Get(sensitivityPrior),
            SpecificityPrior = call.Get(specificityPrior),
            CaseSensitivityPrior = call.Get(caseSensitivityPrior),
            CaseSpecificityPrior = call.Get(caseSpecificityPrior),
            OddsRatio = call.Get(ratio),
            Prevalence = call.Get(prevalence),
            Sensitivities = call.Get(sensitivities),
            Specificities = call.Get(specificities),
            CaseSensitivity = call.Get(caseSensitivity),
            CaseSpecificity = call.Get(caseSpecificity),
            Confounding = call.Get(confounding),
        };
    }
}
