using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Household;

namespace Inference.Cli.Commands;

/// <summary><c>inference household fit</c>.</summary>
internal sealed class HouseholdFitCommand() : TestsFitCommand(
    "fit",
    "Estimate the rates of infection from the community and within households.",
    "inference household fit tests.csv --surveillance cases.csv --start 2024-07-01 --out fit",
    "inference household fit tests.csv --viral-load copies_per_ml --susceptibility vaccinated")
{
    protected override CommandOutput Fit(FitRun run)
    {
        HouseholdFit fit = Sample(run);
        var output = new CommandOutput
        {
            Json =
            {
                ["households"] = fit.Tests.Households.Count,
                ["people"] = fit.Tests.People,
                ["episodes"] = fit.Episodes,
                ["prevalent_episodes"] = fit.PrevalentEpisodes,
                ["reference_role"] = fit.Roles[0],
                ["parameters"] = Json.Map(fit.Parameters, entry => entry.Key, entry => Json.Summary(entry.Value)),
                ["notes"] = Json.List(
                    fit.Findings.Where(finding => finding is { Severity: FindingSeverity.Note, Subject: not FindingSubject.Sampling }),
                    note => note.ForTool().Text),
            },
        };
        return output
            .Text($"{Format.Count(fit.Tests.Households.Count, "household")}, {Format.Count(fit.Tests.People, "person", "people")}, "
                + $"{Format.Count(fit.Episodes, "episode")} ({fit.PrevalentEpisodes} under way at the first test).")
            .Table(SummaryTable.Of(fit.Parameters.Select(entry => (entry.Key, entry.Value))))
            .Text("alpha is the daily hazard from the community, and beta1 + beta2 f that from an infectious housemate. "
                + $"phi is susceptibility and kappa infectivity, relative to the role {fit.Roles[0]}."
                + (fit.SusceptibilityTerms.Count + fit.InfectivityTerms.Count > 0 ? " beta_susc and beta_inf are log hazard ratios." : ""))
            .With(fit.Findings);
    }
}
