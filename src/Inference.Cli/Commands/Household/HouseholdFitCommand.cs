using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Household;

namespace Inference.Cli.Commands;

/// <summary><c>inference household fit</c>.</summary>
internal sealed class HouseholdFitCommand : TestsFitCommand
{
    private readonly Option<bool> loo =
        Flag.Switch("--loo", "Also work out each household's log likelihood, and how well the others predict it.");

    public HouseholdFitCommand()
        : base(
            "fit",
            "Estimate the rates of infection from the community and within households.",
            "inference household fit tests.csv --surveillance cases.csv --start 2024-07-01 --out fit",
            "inference household fit weekly.csv --infections hidden --viral-load copies_per_ml --susceptibility vaccinated",
            "inference household fit swabs.csv --people members.csv --result pcr --age age --age-bands 5,18,65 --index is_index")
    {
        Add(loo);
    }

    protected override CommandOutput Fit(FitRun run)
    {
        HouseholdFit fit = Sample(run);
        HouseholdFigures figures = fit.Figures();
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
                ["recruited_through_cases"] = fit.IsRecruitedThroughCases,
                ["share_from_housemates"] = ToJson(figures.FromHousemates),
                ["attack_rate"] = ToJson(figures.AttackRate),
                ["attack_rate_by_role"] = Json.Map(figures.AttackRateByRole, entry => entry.Key, entry => ToJson(entry.Value)),
                ["secondary_attack_rate"] = ToJson(figures.SecondaryAttackRate),
                ["contacts_positive"] = figures.AmongContacts is { } crude ? Json.Interval(crude.Rate, crude.Lower, crude.Upper) : null,
                ["notes"] = Json.List(
                    fit.Findings.Where(finding => finding is { Severity: FindingSeverity.Note, Subject: not FindingSubject.Sampling }),
                    note => note.ForTool().Text),
            },
        };
        if (fit.Infections is { } infections)
        {
            output.Json["infections"] = Json.Summary(infections);
        }

        output
            .Text($"{Format.Count(fit.Tests.Households.Count, "household")}, {Format.Count(fit.Tests.People, "person", "people")}, "
                + $"{Format.Count(fit.Episodes, "episode")}{(fit.Infections is null ? "" : " seen")} "
                + $"({fit.PrevalentEpisodes} under way at the first test).")
            .Table(SummaryTable.Of(fit.Parameters.Select(entry => (entry.Key, entry.Value))))
            .Text("alpha is the daily hazard from the community, and beta1 + beta2 f that from an infectious housemate. "
                + $"phi is susceptibility and kappa infectivity, relative to the role {fit.Roles[0]}."
                + (fit.SusceptibilityTerms.Count + fit.InfectivityTerms.Count > 0 ? " beta_susc and beta_inf are log hazard ratios." : ""))
            .With(fit.Findings);
        if (fit.Infections is not null || figures.AttackRate is not null || figures.AmongContacts?.Rate is not null)
        {
            output.Table(Headlines(fit, figures));
        }

        return run.Call.Get(loo) ? WithAccuracy(output, run, fit) : output;
    }

    private static JsonObject? ToJson(HouseholdFigure? figure) =>
        figure is null ? null : Json.Interval(figure.Estimate, figure.Lower, figure.Upper);

    private static TextTable Headlines(HouseholdFit fit, HouseholdFigures figures)
    {
        var table = new TextTable("figure", "estimate", "2.5%", "97.5%");
        void Share(string name, HouseholdFigure? figure) => _ = figure is null
            ? table
            : table.Row(name, Format.Percent(figure.Estimate), Format.Percent(figure.Lower), Format.Percent(figure.Upper));
        if (fit.Infections is { } count)
        {
            table.Row("infections, seen or not", Format.Fixed(count.Median, 0), Format.Fixed(count.Lower, 0), Format.Fixed(count.Upper, 0));
        }

        Share("infections that came from a housemate", figures.FromHousemates);
        Share("attack rate, without those who entered as cases", figures.AttackRate);
        Share("secondary attack rate, by the model", figures.SecondaryAttackRate);
        if (figures.AmongContacts is { Rate: not null } crude)
        {
            table.Row(
                $"contacts ever positive, {crude.Cases} of {crude.Susceptible}", Format.Percent(crude.Rate), Format.Percent(crude.Lower),
                Format.Percent(crude.Upper));
        }

        return table;
    }

    private static CommandOutput WithAccuracy(CommandOutput output, FitRun run, HouseholdFit fit)
    {
        HouseholdLikelihood likelihood = fit.LogLikelihood(cancellationToken: fit.Posterior.Options?.CancellationToken ?? default);
        run.Folder?.Write("loo.csv", likelihood.Write);
        run.Folder?.WriteMany("log-lik", folder => likelihood.Draws.WriteStanCsv(folder));
        run.Call.Terminal.Notes(likelihood.Findings);
        Loo accuracy = likelihood.Loo;
        output.Json["loo"] = new JsonObject
        {
            ["elpd"] = Json.Number(accuracy.Elpd),
            ["se"] = Json.Number(accuracy.StandardError),
            ["p_loo"] = Json.Number(accuracy.EffectiveParameters),
            ["households"] = Json.List(likelihood.Households, id => id),
            ["pareto_k"] = Json.Numbers(accuracy.ParetoK),
            ["noise"] = Json.Numbers(likelihood.Noise),
        };
        return output
            .Text($"Leaving out a household at a time, the elpd is {Format.Fixed(accuracy.Elpd, 1)}, with a standard error of "
                + $"{Format.Fixed(accuracy.StandardError, 1)}. The largest Pareto k is {Format.Fixed(accuracy.ParetoK.Max(), 2)}.")
            .With(likelihood.Findings);
    }
}
