using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Says what a study's design keeps it from telling, whichever infections are fitted.</summary>
internal static class DesignChecks
{
    public static void Run(StudyFrame study)
    {
        HouseholdTests tests = study.Tests;
        if (tests.Households.Count == tests.People)
        {
            study.Findings.Add(Found.Model(
                "rests-on-prior",
                "Every household has one person, so the rates within households are their priors.",
                "Is hh_id the right column?"));
        }

        Recruitment recruitment = study.Recruitment;
        if (recruitment.IsThroughCases)
        {
            string sign = recruitment.IsMarked ? "a marked index case" : "a member whose first test is positive";
            Finding finding = Found.Model(
                "index-recruited",
                Invariant($"{recruitment.WithCase} of {tests.Households.Count} households have {sign}, so they were ")
                + (recruitment.IsMarked ? "" : "probably ")
                + "recruited through a case. Hardly anyone is followed without a case at home, so alpha rests on its prior, "
                + "and with it the share of infections put down to the community. Index cases are not counted in the attack rates.")
                .About(ParameterSet.Alpha);
            study.Findings.Add(finding.Advising(
                "--index COLUMN", "HouseholdColumns.Index",
                how => "Set fit.priors.log_alpha from what is known of the community's incidence."
                    + (recruitment.IsMarked ? "" : $" If a column marks the cases, name it with {how}.")));
        }

        HouseholdFitOptions fit = study.Options.Fit;
        string[] unused = [.. fit.Categories.Where(
            name => !fit.Susceptibility.Concat(fit.Infectivity).Select(Tables.Names.Key).Contains(Tables.Names.Key(name)))];
        Require.That(
            unused.Length == 0,
            $"{unused.FirstOrDefault()} is named as a category, but not as a covariate. "
            + "Name it with --susceptibility or --infectivity too.");
    }
}
