using System.Text.Json;
using Inference.Models.Tables;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Studies;

/// <summary>The figures of a simulation study, from the replicates that have finished.</summary>
public sealed class StudyResult
{
    internal StudyResult(StudyPlan plan, IReadOnlyList<DesignResult> designs)
    {
        (Plan, Designs) = (plan, designs);
        Missing = designs.Sum(design => plan.Replicates - design.Replicates.Count);
        Finding[] incomplete = Missing == 0 ? [] : [Found.Sampling(
            "incomplete-study",
            Invariant($"The study is incomplete: {Missing} of {plan.Replicates * designs.Count} replicates are still to run. ")
            + "Quick ones finish first, so these figures may be biased.")];
        Findings = [.. incomplete, .. plan.Findings(),
            .. designs.SelectMany(design => design.Findings(designs.Count > 1 ? $"With {design.Name}: " : ""))];
    }

    /// <summary>The settings.</summary>
    public StudyPlan Plan { get; }

    /// <summary>A result for each point of the grid. The last setting varies fastest.</summary>
    public IReadOnlyList<DesignResult> Designs { get; }

    /// <summary>The replicates, of all designs, that have not been run.</summary>
    public int Missing { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Every reason to doubt the figures or the fits.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Writes CSV with a row for each design and parameter.</summary>
    public void WriteSummary(string path)
    {
        string[] figures = ["coverage", "bias", "relative_bias", "mean_width", "power"];
        using var csv = CsvWriter.Create(
            path,
            [.. Designs[0].Settings.Keys, "replicates", "failed", "unconverged", "parameter", "truth",
                .. figures.SelectMany(name => new[] { name, name + "_mcse" }), "rank_p_value"]);
        foreach (DesignResult design in Designs)
        {
            foreach ((string name, ParameterPerformance each) in design.Parameters)
            {
                MonteCarloEstimate[] values = [each.Coverage, each.Bias, each.RelativeBias, each.MeanWidth, each.Power];
                csv.WriteRow([.. design.Settings.Values, design.Replicates.Count, design.Failed, design.Unconverged, name, each.Truth,
                    .. values.SelectMany(figure => new[] { figure.Value, figure.Error }), each.Ranks?.PValue]);
            }
        }
    }

    /// <summary>Writes CSV with a row for each replicate and parameter. A replicate that failed has one row, which says why.</summary>
    public void WriteReplicates(string path)
    {
        using var csv = CsvWriter.Create(
            path,
            [.. Designs[0].Settings.Keys, "replicate", "status", "parameter", "truth", "mean", "lower", "median", "upper", "rank",
                "problem"]);
        foreach (DesignResult design in Designs)
        {
            foreach (ReplicateResult replicate in design.Replicates)
            {
                string status = JsonNamingPolicy.KebabCaseLower.ConvertName(replicate.Status.ToString());
                foreach ((string? name, ReplicateEstimate? fit) in replicate.Estimates.DefaultIfEmpty())
                {
                    csv.WriteRow([.. design.Settings.Values, replicate.Number, status, name,
                        fit?.Truth, fit?.Mean, fit?.Lower, fit?.Median, fit?.Upper, fit?.Rank, replicate.Problem]);
                }
            }
        }
    }
}

/// <summary>The figures of one design.</summary>
public sealed class DesignResult
{
    private const double LeastCoverage = 0.9;

    internal DesignResult(Design design, StudyTruth truth, IReadOnlyList<ReplicateResult> replicates)
    {
        (Name, Settings, Replicates) = (design.Name, design.Settings, replicates);
        Failed = replicates.Count(replicate => replicate.Status == ReplicateStatus.Failed);
        Unconverged = replicates.Count(replicate => replicate.Status == ReplicateStatus.Unconverged);
        Parameters = replicates.SelectMany(replicate => replicate.Estimates).GroupBy(each => each.Key, each => each.Value)
            .ToDictionary(
                fits => fits.Key, fits => new ParameterPerformance([.. fits], replicates.Count, truth, design.NoEffect(fits.Key)));
        NotUniform = truth == StudyTruth.Prior
            ? RankTest.Failing(Parameters.ToDictionary(each => each.Key, each => each.Value.Ranks!))
            : [];
    }

    /// <summary>The design in words, such as "50 households, tested daily".</summary>
    public string Name { get; }

    /// <summary>
    /// Its place in the grid: households and test_interval; or sets, controls and, if fixed, sensitivity and specificity.
    /// </summary>
    public IReadOnlyDictionary<string, double> Settings { get; }

    /// <summary>The replicates that have finished, those that failed included, in order.</summary>
    public IReadOnlyList<ReplicateResult> Replicates { get; }

    /// <summary>How many of them have no fit.</summary>
    public int Failed { get; }

    /// <summary>How many have a fit that did not converge.</summary>
    public int Unconverged { get; }

    /// <summary>The figures of each parameter, under the fit's names.</summary>
    public IReadOnlyDictionary<string, ParameterPerformance> Parameters { get; }

    /// <summary>The parameters whose ranks fail <see cref="RankTest.Failing"/>. Empty with a fixed truth.</summary>
    public IReadOnlyList<string> NotUniform { get; }

    internal IEnumerable<Finding> Findings(string prefix)
    {
        string First(ReplicateStatus status) =>
            Replicates.Where(each => each.Status == status).Select(each => Invariant($"Number {each.Number}: {each.Problem}")).First();
        if (NotUniform.Count > 0)
        {
            yield return Found.Sampling(
                "not-calibrated",
                $"{prefix}The ranks are not uniform for {string.Join(", ", NotUniform)}: the fit is not calibrated for this design.")
                .About(NotUniform).Grave();
        }

        string[] missed = [.. Parameters.Where(each => each.Value.Coverage is var share && share.Value + (3 * share.Error) < LeastCoverage)
            .Select(each => Invariant($"{each.Key} ({100 * each.Value.Coverage.Value:F0}%)"))];
        if (missed.Length > 0)
        {
            yield return Found.Model(
                "low-coverage",
                $"{prefix}The 95% intervals hold the truth clearly less than 9 times in 10 for {string.Join(", ", missed)}.");
        }

        if (Failed > 0)
        {
            yield return Found.Sampling(
                "failed-replicates",
                Invariant($"{prefix}{Failed} of {Replicates.Count} replicates failed. They count against power, and in no other figure. ")
                + First(ReplicateStatus.Failed));
        }

        if (Unconverged > 0)
        {
            yield return Found.Sampling(
                "unconverged-replicates",
                Invariant($"{prefix}{Unconverged} of {Replicates.Count} replicates did not converge, and count in every figure. ")
                + First(ReplicateStatus.Unconverged),
                "More draws, or a higher target acceptance, may help.");
        }
    }
}
