using Inference.Models.Household;
using Inference.Models.Studies;
using Inference.Reports.Pages;

namespace Inference.Reports;

public sealed partial class Report
{
    private const int MostProblemsListed = 100;

    private const string RankBasis =
        "Ranks are tested for all parameters together, so that a correct fit fails at most once in 100 times. Passing shows that the "
        + "computation is right as far as these replicates can tell, not that the model suits real data.";

    /// <summary>The report of a check of calibration.</summary>
    public static Report For(Calibration calibration, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(calibration);
        var report =
            new Report("Simulation-based calibration", options, StudyVerdict(calibration.IsUniform, RankBasis, calibration.Findings));
        IReadOnlyList<string> failing = RankTest.Failing(calibration.Ranks);
        report.Answer.Text($"Over {Format.Count(calibration.Replicates - calibration.Failed.Count, "replicate")}, {RankFinding(failing)}.");
        var table = new PageTable(
            "Name", "Rank p-value", "Coverage of 95% intervals")
        { Caption = "A discrete value's intervals cover more than 95%." };
        foreach ((string name, RankTest test) in calibration.Ranks)
        {
            table.Row(name, new Cell(Format.Number(test.PValue, 2), failing.Contains(name)), Format.Percent(calibration.Coverage[name], 1));
        }

        report.Section("Ranks").Add(Plots.CalibrationRanks(calibration)).Add(table);
        report.AddProblems(
        [
            .. calibration.Failed.Select(each => (Format.Count(each.Key), ReplicateStatus.Failed, each.Value)),
            .. calibration.Unconverged.Select(each => (Format.Count(each.Key), ReplicateStatus.Unconverged, each.Value)),
        ]);
        report.Run.Add("Seed", FormattableString.Invariant($"{calibration.Seed}"));
        return report;
    }

    /// <summary>The report of a simulation study.</summary>
    public static Report For(StudyResult study, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        StudyPlan plan = study.Plan;
        bool isFixed = plan.Truth == StudyTruth.Fixed;
        string basis = isFixed
            ? "With a fixed truth even a correct fit is drawn towards its priors, so bias need not be 0 nor coverage 95%. The figures hold "
                + "for this truth, and for data that follow the simulator."
            : RankBasis;
        var report = new Report(
            plan is HouseholdStudyPlan
                ? "Simulation study of household transmission"
                : "Simulation study of a matched case-control analysis",
            options,
            StudyVerdict(study.Designs.All(design => design.NotUniform.Count == 0), basis, study.Findings));
        report.Answer.Text(
            isFixed ? "The truth was the same in every replicate." : "The truth of each replicate was drawn from the fit's priors.");
        if (plan is HouseholdStudyPlan { Config: var config })
        {
            report.Answer.Text(
                $"The fit used the {(config.Fit.Convention == HouseholdConvention.Hhbayes ? "HHBayes" : "default")} convention, and was "
                + (config.Simulation.EpisodeIds
                    ? "told each test's true episode, which a real study would not know."
                    : "not told the true episodes."));
        }

        report.Answer.Add(DesignsTable(study, isFixed));

        DesignResult[] fitted = [.. study.Designs.Where(design => design.Parameters.Count > 0)];
        bool Has(Func<ParameterPerformance, MonteCarloEstimate> select) =>
            fitted.SelectMany(design => design.Parameters.Values).Any(figures => double.IsFinite(select(figures).Value));
        if (Has(figures => figures.Power))
        {
            report.Section("Power").Add(Plots.StudyPower(study));
        }

        if (fitted.Length > 0)
        {
            Section ranks = report.Section("Ranks"), accuracy = report.Section("Coverage and bias").Add(Plots.StudyCoverage(study));
            Array.ForEach(isFixed ? [] : fitted, design => ranks.Add(Plots.CalibrationRanks(design)));
            if (Has(figures => figures.RelativeBias))
            {
                accuracy.Add(Plots.StudyBias(study));
            }

            if (fitted.Length > 1 && Has(figures => figures.MeanWidth))
            {
                accuracy.Add(Plots.StudyWidth(study));
            }

            report.Section("All figures").Add(PerformanceTable(fitted, isFixed));
        }

        report.AddProblems(
        [
            .. from design in study.Designs
               from replicate in design.Replicates
               where replicate.Status != ReplicateStatus.Converged
               select (Format.Count(replicate.Number)
                   + (study.Designs.Count > 1 ? $" of {design.Name}" : ""), replicate.Status, replicate.Problem ?? ""),
        ]);
        report.Run.Add("Seed", FormattableString.Invariant($"{plan.Seed}"))
            .Add(
                "Draws",
                $"{Format.Count(plan.Chains, "chain")} of {Format.Count(plan.Draws, "draw")} "
                + $"after a warm-up of {Format.Count(plan.Warmup)}")
            .Add("Settings", "All are in inference-study.json, in the study's folder.");
        return report;
    }

    private static Verdict StudyVerdict(bool isUniform, string basis, IReadOnlyList<Finding> findings) => isUniform
        ? Verdict.OfCalculation(basis, findings)
        : new(Trust.Unsound, "The fit is not calibrated: its intervals do not mean what they say.", findings, basis);

    private static string RankFinding(IReadOnlyList<string> failing) =>
        failing.Count == 0 ? "the ranks are consistent with a correct fit" : $"the ranks are not uniform for {Format.List(failing)}";

    private static string PercentWithError(MonteCarloEstimate figure) =>
        double.IsNaN(figure.Value) ? Format.Missing : $"{Format.Percent(figure.Value, 1)} ({Format.Fixed(100 * figure.Error, 1)})";

    private static PageTable DesignsTable(StudyResult study, bool isFixed)
    {
        var table = new PageTable("Design", "Replicates", "Failed", "Not converged", "Coverage", isFixed ? "Power" : "Ranks")
        {
            Caption = "Coverage is that of the 95% intervals, from the lowest parameter to the highest"
                + (isFixed ? "; power likewise, over the effects." : "."),
        };
        foreach (DesignResult design in study.Designs)
        {
            string Range(Func<ParameterPerformance, MonteCarloEstimate> select) =>
                design.Parameters.Values.Select(figures => select(figures).Value).Where(double.IsFinite).Order()
                    .ToArray() is [var least, ..] all
                    ? string.Join(" to ", new[] { Format.Percent(least), Format.Percent(all[^1]) }.Distinct())
                    : Format.Missing;
            string ranks = design.Parameters.Count == 0 ? Format.Missing : design.NotUniform.Count == 0 ? "uniform" : "not uniform";
            table.Row(
                design.Name,
                new Cell(Format.Count(design.Replicates.Count), design.Replicates.Count < study.Plan.Replicates),
                Format.Count(design.Failed),
                Format.Count(design.Unconverged),
                Range(figures => figures.Coverage),
                new Cell(isFixed ? Range(figures => figures.Power) : ranks, design.NotUniform.Count > 0));
        }

        return table;
    }

    private static PageTable PerformanceTable(DesignResult[] designs, bool isFixed)
    {
        string[] further = isFixed ? ["Truth", "Relative bias", "Power"] : ["Rank p-value"];
        var table = new PageTable(["Parameter", "Coverage", "Bias", "Mean width", .. further])
        {
            Caption = "Monte Carlo standard errors are in brackets. Bias is the average of the posterior mean less the truth."
                + (isFixed ? " Relative bias is the geometric mean of the posterior median over the truth, less 1. Power is the share of "
                    + "replicates whose interval excludes no effect; where there is none, it is the rate of false alarms." : ""),
        };
        static string WithError(MonteCarloEstimate figure) => $"{Format.Number(figure.Value)} ({Format.Number(figure.Error, 2)})";
        foreach (DesignResult design in designs)
        {
            table.Heading(design.Name);
            foreach ((string name, ParameterPerformance each) in design.Parameters)
            {
                Cell[] rest = isFixed
                    ? [Format.Number(each.Truth!.Value), PercentWithError(each.RelativeBias), PercentWithError(each.Power)]
                    : [new(Format.Number(each.Ranks!.PValue, 2), design.NotUniform.Contains(name))];
                table.Row([name, PercentWithError(each.Coverage), WithError(each.Bias), WithError(each.MeanWidth), .. rest]);
            }
        }

        return table;
    }

    private void AddProblems((string Replicate, ReplicateStatus Status, string Problem)[] problems)
    {
        var table = new PageTable("Replicate", "Outcome", "Reason")
        {
            FoldedAs = Format.Count(problems.Length, "replicate")
                + (problems.Length > MostProblemsListed ? $": the first {MostProblemsListed}" : ""),
        };
        foreach ((string replicate, ReplicateStatus status, string problem) in problems.Take(MostProblemsListed))
        {
            table.Row(replicate, status == ReplicateStatus.Failed ? "failed" : "did not converge", problem);
        }

        if (problems.Length > 0)
        {
            Section("Replicates with problems")
                .Text(
                    "One that failed has no estimates. One that did not converge counts in every figure, "
                    + "since leaving it out would bias them.")
                .Add(table);
        }
    }
}
