using Inference.Models.CaseControl;
using static System.FormattableString;

namespace Inference.Models.Studies;

/// <summary>A design with covariates, several cases, validated people or blank reports, which the model of people fits.</summary>
internal sealed class CaseControlPeopleDesign : CaseControlDesign
{
    private const int MostCovariates = 20;

    private readonly PopulationTruth population;

    public CaseControlPeopleDesign(CaseControlStudyPlan plan, int sets, int controls, CaseControlTruth? fixedTruth)
        : base(plan, sets, controls, fixedTruth)
    {
        int covariates = plan.Covariates ?? 0;
        Require.That(covariates is >= 0 and <= MostCovariates, covariates, "The number of covariates", "from 0 to 20");
        double confounding = plan.Confounding ?? 2;
        population = new()
        {
            OddsRatio = fixedTruth?.OddsRatio ?? 1,
            Prevalence = plan.Prevalence ?? CaseControlStudyPlan.UsualPrevalence,
            Covariates = [.. Enumerable.Range(1, covariates).Select(number => new SimulatedCovariate
            {
                Name = Invariant($"z{number}"),
                OddsRatio = confounding,
                ExposureOddsRatio = confounding,
                Prevalence = number % 2 == 0 ? 0.5 : null,
            })],
            Cases = plan.Cases ?? 1,
            Controls = controls,
            Sensitivity = fixedTruth?.Sensitivity ?? 1,
            Specificity = fixedTruth?.Specificity ?? 1,
            CaseSensitivity = fixedTruth?.CaseSensitivity,
            CaseSpecificity = fixedTruth?.CaseSpecificity,
            Validated = plan.Validated ?? 0,
            BlankReports = plan.BlankReports ?? 0,
        };
        Population.Check(population, sets);
    }

    protected override string Members => (population.Cases > 1 ? $"{Count(population.Cases, "case")} and " : "") + base.Members
        + (population.Covariates.Count > 0 ? $", {Count(population.Covariates.Count, "covariate")}" : "");

    protected override (Dictionary<string, double> Truth, Exposure Data) Simulate(RandomStream random)
    {
        if (FixedTruth is null)
        {
            (Dictionary<string, double> drawn, MatchedPeople people) = PriorStudy.Draw(population, Sets, Priors, random);
            return (drawn, new Exposure("exposure", people));
        }

        Dictionary<string, double> truth = ValuesOf(FixedTruth);
        foreach (SimulatedCovariate covariate in population.Covariates)
        {
            truth[$"{PeopleModel.CovariateOddsRatio}[{covariate.Name}]"] = covariate.OddsRatio;
        }

        return (truth, CaseControlSimulator.SimulatePeople(population, Sets, random).ToExposure());
    }
}
