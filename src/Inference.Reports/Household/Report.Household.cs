using System.Globalization;
using Inference.Models.Household;
using Inference.Reports.Pages;

namespace Inference.Reports;

public sealed partial class Report
{
    private static readonly Dictionary<string, string> HouseholdMeanings = new()
    {
        ["beta1"] = "The daily hazard from one infectious housemate, whatever their viral load.",
        ["beta2"] = "The further daily hazard that follows the housemate's viral load, or the time since their infection.",
        ["alpha"] = "The daily hazard from the community, at the peak of the season.",
        ["vl_midpoint"] = "The viral value at which that further hazard is beta2 (log10 loads) or half of it (Ct values).",
        ["vl_slope"] = "How that further hazard changes with the viral value.",
        ["gen_shape"] = "The shape of the gamma curve of infectiousness over the days since infection.",
        ["gen_rate"] = "The rate of that curve.",
        ["phi"] = "A role's susceptibility, as a multiple of the reference role's.",
        ["kappa"] = "A role's infectivity, as a multiple of the reference role's.",
        ["beta_susc"] = "A covariate's effect on the log of susceptibility.",
        ["beta_inf"] = "A covariate's effect on the log of infectivity.",
        ["infectious_mean"] = "The mean days from an infection to its end, before rounding up to whole days.",
        ["sensitivity"] = "The chance that a test finds an infection that it could find.",
        ["specificity"] = "The chance that a test outside an infection is negative.",
        ["vl_noise"] = "The standard deviation of a measured viral value around the true one.",
        ["vl_spread"] = "The standard deviation of an infection's own level around its role's curve.",
        ["v_p"] = "A role's log10 load on the peak day.",
        ["t_p"] = "The days from infection to that peak.",
        ["lambda_g"] = "The load's daily rate of growth before the peak.",
        ["lambda_d"] = "Its daily rate of decay after the peak.",
        ["c_peak"] = "A role's lowest Ct value.",
        ["t_peak"] = "The days from infection to that value.",
        ["r"] = "The cycles by which the Ct value falls each day before it.",
        ["d"] = "The cycles by which it rises each day after it.",
    };

    /// <summary>The report of a household study.</summary>
    public static Report For(HouseholdFit fit, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        TransmissionChains chains = fit.WhoInfectedWhom();
        var report = new Report("Household transmission", options, Verdict.Of(fit.Posterior, fit.Findings));
        report.AnswerWithTransmission(fit);

        var glossary = new PageTable("Name", "Meaning");
        foreach (string name in fit.Parameters.Keys.Select(name => name.Split('[')[0]).Distinct().Where(HouseholdMeanings.ContainsKey))
        {
            glossary.Row(name, HouseholdMeanings[name]);
        }

        Section estimates = report.Section("Estimates")
            .Add(PageTable.Of(fit.Parameters.Select(row => (row.Key, row.Value)), fit.Posterior.Chains.Count)).Add(glossary);
        if (fit.Roles.Count > 1)
        {
            estimates.Add(Plots.RoleEffects(fit));
        }

        if (fit.SusceptibilityTerms.Count + fit.InfectivityTerms.Count > 0)
        {
            estimates.Add(Plots.CovariateEffects(fit));
        }

        estimates.Add(Plots.ParameterDensities(fit));
        Section infections = report.Section("Infections").Add(Plots.InfectionsByRole(fit)).Add(InfectedTable(fit));
        if (fit.Notes.Count > 0)
        {
            infections.Text(string.Join(' ', fit.Notes));
        }

        string busiest = Plots.Busiest(chains);
        report.Section("Who infected whom")
            .Text($"No household had more spread between its members than {busiest}, which is shown here.")
            .Add(Plots.Timeline(fit, busiest))
            .Add(LinksTable(chains, busiest, fit.Start));
        report.AddSampling(fit.Posterior, fit.Parameters.Keys);

        var priors = new PageTable("Quantity", "Prior");
        foreach ((string name, string prior) in fit.Priors)
        {
            priors.Row(name, prior);
        }

        report.Priors.Add(priors);
        report.Run.AddData(StudyAsNumbers(fit, chains));
        return report;
    }

    private static IEnumerable<double> StudyAsNumbers(HouseholdFit fit, TransmissionChains chains) =>
        chains.Infections.Rows.DistinctBy(row => (row.Household, row.Person))
            .SelectMany(
                row => string.Join('\0', [row.Household, row.Person, row.Role, .. row.Covariates.Values, ""]),
                (_, letter) => (double)letter)
            .Concat(
                fit.Tests.Households.SelectMany(fit.Tests.Of)
                    .SelectMany(test => new[] { test.Day, test.Positive ? 1 : 0, test.Value ?? double.NaN }))
            .Concat(fit.SurveillanceCurve ?? []);

    private static string Shares(HouseholdFigure figure) => figure.Lower == figure.Upper && figure.Estimate is > 0 and < 1
        ? Format.Percent(figure.Estimate)
        : $"{Format.Percent(figure.Estimate)} ({Format.Percent(figure.Lower)} to {Format.Percent(figure.Upper)})";

    private static PageTable InfectedTable(HouseholdFit fit)
    {
        HouseholdFigures figures = fit.Figures();
        var table = new PageTable("Role", "People", "Attack rate")
        {
            Caption = "The share infected at least once, with its 95% interval. People who entered as cases are not counted."
                + (fit.Infections is null ? " Neither is an infection that no test caught." : " Infections that no test caught are."),
        };
        foreach ((string role, HouseholdFigure rate) in figures.AttackRateByRole)
        {
            table.Row(role, Format.Count(figures.PeopleByRole[role]), Shares(rate));
        }

        if (figures.AttackRate is { } all)
        {
            table.Row("Everyone", Format.Count(figures.PeopleByRole.Values.Sum()), Shares(all));
        }

        return table;
    }

    private static PageTable LinksTable(TransmissionChains chains, string household, DateOnly? start)
    {
        var table = new PageTable("Person infected", start is null ? "Day" : "Date", "Source", "Chance")
        {
            FoldedAs = $"Every link in household {household} with a chance of 1% or more",
        };
        foreach (TransmissionLink link in chains.Links().Where(link => link.Household == household).OrderBy(link => link.Day).Take(2000))
        {
            string day = start?.AddDays(link.Day - 1).ToString("O", CultureInfo.InvariantCulture) ?? Format.Count(link.Day);
            table.Row(link.Target, day, link.Source ?? "the community", Format.Percent(link.Probability));
        }

        return table;
    }

    private void AnswerWithTransmission(HouseholdFit fit)
    {
        HouseholdFigures figures = fit.Figures();
        HouseholdFigure count = figures.Infections;
        string later = fit.PrevalentEpisodes == 0 ? "" : " after their first test";
        string infections = fit.Infections is null
            ? $"{Format.Count((long)count.Estimate, "infection")}{later}."
            : $"an estimated {Format.Count((long)count.Estimate)} infections ({Format.Count((long)count.Lower)} to "
                + $"{Format.Count((long)count.Upper)}){later}, "
                + $"of which tests showed {Format.Count(fit.Episodes - fit.PrevalentEpisodes)}.";
        Answer.Text(
            $"{Format.Count(fit.Tests.People, "person", "people")} in {Format.Count(fit.Tests.Households.Count, "household")} had "
            + $"{infections}"
            + (figures.FromHousemates is { } atHome ? $" Of all these, {Shares(atHome)} came from a housemate." : "")
            + (figures.SecondaryAttackRate is { } secondary
                ? $" The secondary attack rate, the chance that a household's first case infects a given housemate, is {Shares(secondary)}."
                : "")
            + (figures.AmongContacts is { Rate: double rate, Lower: double lower, Upper: double upper } crude
                ? $" With no model, {Format.Count(crude.Cases)} of {Format.Count(crude.Susceptible, "contact")} had a positive test: "
                    + $"{Shares(new(rate, lower, upper))}."
                : "")
            + " The ranges are 95% intervals.");

        string Role(string variable, string role) => Format.Estimate(fit.Posterior.Summary()[$"{variable}[{role}]"]);
        string Covariate(string variable, string term) =>
            fit.Parameters.TryGetValue($"{variable}[{term}]", out ParameterSummary? effect)
                && Plots.HazardRatio(effect) is [var median, var lower, var upper]
                ? Format.Estimate(median, lower, upper)
                : Format.Missing;
        var table = new PageTable("Role or covariate", "Susceptibility", "Infectivity")
        {
            Caption = $"Hazard ratios, as medians with 95% intervals; 1 is no difference. Each role is compared with {fit.Roles[0]}.",
        };
        foreach (string role in fit.Roles.Skip(1))
        {
            table.Row(role, Role("phi", role), Role("kappa", role));
        }

        foreach (string term in fit.SusceptibilityTerms.Union(fit.InfectivityTerms))
        {
            table.Row(term, Covariate("beta_susc", term), Covariate("beta_inf", term));
        }

        if (table.Rows.Count > 0)
        {
            Answer.Add(table);
        }
    }
}
