using Inference.Models.Epidemics;
using Inference.Reports.Pages;

namespace Inference.Reports;

// Reports of epidemics: fitted, simulated and analysed.
public sealed partial class Report
{
    private const string NoChance = "The model has no chance in it: it follows the average course in a large, evenly mixed population.";

    /// <summary>The report of an epidemic fit.</summary>
    public static Report For(EpidemicFit fit, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        Posterior posterior = fit.Posterior;
        var report = new Report("Epidemic fit", options, Verdict.Of(posterior, fit.Findings));
        report.AnswerIn(fit.Headline(forTool: options?.Command is not null));
        string[] unknowns = [.. fit.Priors.Keys];
        if (posterior.DrawCount > 0)
        {
            report.Section(fit.Misfit is null ? "Fit and forecast" : "Fit").Add(Plots.EpidemicBand(fit)).Add(PredictionTable(fit));
            report.Section("Estimates")
                .Add(PageTable.Of(posterior.Summary().Rows.Select(row => (row.Name, row)), posterior.Chains.Count))
                .Text("final_size is a share of the population. "
                    + "extra_noise, 1 / √dispersion, is how much counts vary beyond Poisson noise, as a share of their mean.")
                .Add(Plots.Density(fit));
        }

        report.AddSampling(posterior, unknowns);
        var priors = new PageTable("Quantity", "Prior", "95% range");
        foreach ((string name, Distribution prior) in fit.Priors)
        {
            priors.Row(name, prior.ToString(), Format.Range(prior.Quantile(0.025), prior.Quantile(0.975)));
        }

        if (fit.Options.EstimateReported)
        {
            priors.Row("reported", "log-uniform from 0.0001 to 1", Format.Range(Math.Pow(1e-4, 0.975), Math.Pow(1e-4, 0.025)));
        }

        report.Priors.Add(priors);
        report.Run.Add("Counts", $"{fit.Options.Observed}, in the column {fit.Counts.Name}")
            .Add("Population", fit.Options.Population is { } people ? Format.Short(people, 12) : "estimated")
            .Add("Infected at the start", fit.Options.Initial is { } initial ? Format.Short(initial, 12) : "estimated")
            .Add("Reported share", fit.Options.EstimateReported ? "estimated" : Format.Short(fit.Options.Reported ?? 1, 12))
            .Add("Changes of transmission", string.Join(", ", fit.Options.Changes.Select(fit.Counts.Label).DefaultIfEmpty("none")))
            .AddData(fit.Counts.Steps.Concat(fit.Counts.Counts));
        return report;
    }

    /// <summary>The report of a simulated epidemic.</summary>
    public static Report For(Trajectory course, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(course);
        var report = new Report("Simulated epidemic", options, Verdict.OfCalculation(NoChance, course.Findings));
        int top = Enumerable.Range(0, course.Times.Count).MaxBy(i => course.Infected[i]);
        report.Answer.Text($"Of the {Format.Count(course.Times.Count, "time")} simulated, "
            + $"the most are infectious at {Format.Short(course.Times[top], 4)}: {Format.Number(course.Infected[top])}. "
            + $"At the last, {Format.Short(course.Times[^1], 4)}, {Format.Number(course.Infected[^1])} are infectious "
            + $"and {Format.Number(course.Susceptible[^1])} are {(course.Recovered is null ? "not" : "susceptible")}.");
        report.Section("Course").Add(Plots.Trajectory(course));
        return report;
    }

    /// <summary>The report of an analysis of the Kermack-McKendrick model.</summary>
    public static Report For(OutbreakAnalysis analysis, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        KermackMcKendrick model = analysis.Model;
        var report = new Report("Analysis of an outbreak", options, Verdict.OfCalculation(NoChance, analysis.Findings));
        report.AnswerIn(analysis.ToString());
        report.Section("Course").Add(Plots.Trajectory(model.Simulate(Trajectory.EvenTimes(analysis.Duration))));
        report.AddValues(
            ("β", model.Beta), ("γ", model.Gamma), ("Population", model.Population), ("Infected at the start", model.InitialInfected),
            ("Immune at the start", model.InitialRecovered), ("Latent period", model.LatentPeriod), ("Waning rate", model.WaningRate),
            ("Seasonal amplitude", model.SeasonalAmplitude), ("Seasonal period", model.SeasonalPeriod));
        return report;
    }

    /// <summary>The report of an analysis of the model with births and deaths.</summary>
    public static Report For(BirthsAndDeathsAnalysis analysis, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        BirthsAndDeaths model = analysis.Model;
        var report = new Report("Analysis of an infection with births and deaths", options, Verdict.OfCalculation(NoChance, []));
        report.AnswerIn(analysis.ToString());
        if (analysis.Endemic is { DampingTime: { } damping } endemic)
        {
            double duration = Math.Min(Math.Min(3 * damping, 20 * (endemic.Period ?? damping)), 1e29);
            BirthsAndDeaths disturbed = model with { InitialInfected = endemic.Infected / 2, InitialRecovered = endemic.Recovered };
            report.Section("Return to the endemic state")
                .Text("This simulation starts at the endemic state, with half its cases taken away.")
                .Add(Plots.Trajectory(disturbed.Simulate(Trajectory.EvenTimes(duration))));
        }

        report.AddValues(("β", model.Beta), ("γ", model.Gamma), ("Death rate", model.DeathRate), ("Births", model.Births));
        return report;
    }

    /// <summary>The report of an analysis of the drift model.</summary>
    public static Report For(DriftAnalysis analysis, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(analysis);
        AntigenicDrift model = analysis.Model;
        var report = new Report("Analysis of antigenic drift", options, Verdict.OfCalculation(NoChance, analysis.Findings));
        report.AnswerIn(analysis.ToString());
        report.Section("Reproduction numbers").Add(Plots.R0ByVaccination(analysis)).Add(Plots.R0OverTime(analysis));
        report.AddValues(
            ("β(0)", model.Beta.At(0)), ("Bound of β(a)", model.Beta.Bound), ("γ", model.Gamma), ("Speed of drift", model.DriftSpeed),
            ("Vaccination rate", model.VaccinationRate), ("Population", model.Population));
        return report;
    }

    /// <summary>The same with a scan over one parameter.</summary>
    /// <param name="analysis">The analysis.</param>
    /// <param name="scan">The scan.</param>
    /// <param name="parameter">The name of what was varied.</param>
    /// <param name="options">What else the report says.</param>
    public static Report For(DriftAnalysis analysis, DriftScan scan, string parameter, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(scan);
        Report report = For(analysis, options);
        report.Answer.Text($"Along the scan of {parameter}: "
            + (scan.Thresholds.Count == 0 ? "the outcome is the same at every value." : string.Join(' ', scan.Thresholds)));
        report.Section("Scan").Add(Plots.StabilityScan(scan, parameter));
        return report;
    }

    private static PageTable PredictionTable(EpidemicFit fit)
    {
        var table = new PageTable(fit.Counts.TimeName, "Count", "Fitted curve", "Predicted count")
        {
            FoldedAs = "The fit and the forecast at each step",
            Caption = "Medians, with 95% intervals.",
        };
        foreach (CountPrediction point in Plots.Shown(fit))
        {
            (CountBand curve, CountBand count) = (point.Expected, point.Predicted);
            table.Row(
                point.Label, Format.Fixed(point.Observed ?? double.NaN, 0), Format.Estimate(curve.Median, curve.Lower, curve.Upper),
                $"{Format.Fixed(count.Median, 0)} ({Format.Fixed(count.Lower, 0)} to {Format.Fixed(count.Upper, 0)})");
        }

        return table;
    }

    private void AnswerIn(string lines) => Array.ForEach(lines.Split('\n'), line => Answer.Text(line));

    private void AddValues(params (string Name, double Value)[] values) =>
        Array.ForEach(values, x => Run.Add(x.Name, Format.Short(x.Value, 12)));
}
