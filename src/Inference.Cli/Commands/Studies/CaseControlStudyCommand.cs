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
    private readonly Option<double[]?> ratioPrior = Range("--or-prior", "The fit's 95% range for the odds ratio. [default: vague]");
    private readonly Option<double[]?> sensitivityPrior =
        Range("--sensitivity", "The fit's 95% range for the sensitivity. [default: 0.8,0.99, or a fixed truth give or take 0.05]");

    private readonly Option<double[]?> specificityPrior = Range("--specificity", "The same for the specificity.");
    private readonly Option<double?> ratio = Flag.Number("--odds-ratio", "Fixes the truth: its odds ratio. [default: 2]");
    private readonly Option<double?> prevalence =
        Flag.Number("--prevalence", "Fixes the truth: the share of controls exposed. [default: 0.3]");
    private readonly Option<double[]?> sensitivities =
        Flag.Numbers("--true-sensitivity", "X,X,...", "Fixes the truth: the sensitivities to try. [default: 0.9]");

    private readonly Option<double[]?> specificities =
        Flag.Numbers("--true-specificity", "X,X,...", "Fixes the truth: the specificities to try. [default: 0.9]");

    public CaseControlStudyCommand()
        : base(
            "Simulate and refit many times, to check calibration or to plan a study's size.",
            "inference case-control study --replicates 500 --out calibration",
            "inference case-control study --replicates 200 --odds-ratio 2 --sets 100,200,400 --controls 1,2 --out plan") =>
        Array.ForEach([sets, controls, ratioPrior, sensitivityPrior, specificityPrior, .. TruthFlags], Add);

    private Option[] TruthFlags => [ratio, prevalence, sensitivities, specificities];

    protected override StudyPlan ReadPlan(Invocation call)
    {
        PriorRange? Prior(Option<double[]?> flag) => call.Get(flag) is [var lower, var upper] ? new PriorRange(lower, upper) : null;
        var defaults = new CaseControlStudyPlan();
        return defaults with
        {
            Truth = TruthFlags.Any(call.Has) ? StudyTruth.Fixed : StudyTruth.Prior,
            Sets = call.Get(sets) ?? defaults.Sets,
            Controls = call.Get(controls) ?? defaults.Controls,
            OddsRatioPrior = Prior(ratioPrior),
            SensitivityPrior = Prior(sensitivityPrior),
            SpecificityPrior = Prior(specificityPrior),
            OddsRatio = call.Get(ratio),
            Prevalence = call.Get(prevalence),
            Sensitivities = call.Get(sensitivities),
            Specificities = call.Get(specificities),
        };
    }

    private static Option<double[]?> Range(string name, string description) => Flag.Numbers(name, "LOW,HIGH", description, count: 2);
}
