using Inference.Common;
using Inference.Reports.AnyModel;
using Inference.Reports.Pages;
using Inference.Results;

namespace Inference.Reports;

public sealed partial class Report
{
    private const int MostRowsInAnswer = 10;
    private const int MostRowsUnfolded = 40;

    // The table of all values gets half of the 10 MB that a report may take. A row's markup takes about 170 bytes.
    private const int MostTableBytes = 5_000_000;

    /// <summary>The report of any posterior. Of a large model it shows the values that mix worst first.</summary>
    public static Report For(Posterior posterior, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        var report = new Report("Posterior estimates", options, Verdict.Of(posterior));
        IReadOnlyList<ParameterSummary> rows = posterior.Summary().Rows;
        if (posterior.DrawCount == 0 || rows.Count == 0)
        {
            report.Answer.Text("There are no draws of any parameter, and so no estimates.");
            report.Run.AddSettings(posterior.Options);
            return report;
        }

        Section estimates = report.Section("Estimates");
        if (rows.Count <= MostRowsUnfolded)
        {
            report.AnswerWith(posterior, rows);
            estimates.Add(TableOf(posterior, rows));
        }
        else
        {
            report.AnswerWithWorst(posterior, rows, estimates);
        }

        if (rows.Count > Selection.MostPanels)
        {
            estimates.Text("Where a plot has no room for every value, it shows those that mix worst.");
        }

        estimates.Add(Plots.Intervals(posterior)).Add(Plots.Density(posterior));
        report.AddPredictiveChecks(posterior);
        report.AddSampling(posterior);
        if (posterior.Model is Model model)
        {
            report.AddPriorsAndData(model);
        }

        return report;
    }

    /// <summary>Adds a section on how the sampler behaved, and its seed and settings.</summary>
    /// <param name="posterior">The draws.</param>
    /// <param name="names">The variables or elements to plot, by default all. Of more than 12, those that mix worst are shown.</param>
    /// <param name="introduction">A paragraph to open the section.</param>
    /// <param name="seed">The seed that repeats the run, where this fit's own was derived from it.</param>
    internal Section AddSampling(Posterior posterior, IEnumerable<string>? names = null, string? introduction = null, long? seed = null)
    {
        Run.AddSettings(posterior.Options is { } settings ? settings with { Seed = seed ?? settings.Seed } : null);
        Section section = Section("Sampling");
        if (posterior.DrawCount == 0)
        {
            return section;
        }

        ParameterSummary[] rows = [.. Selection.Names(posterior, names ?? [], int.MaxValue).Select(name => posterior.Summary()[name])];
        string[] shown = Selection.Fitting(posterior, rows, Selection.MostPanels), suspects = Selection.Suspects(posterior, rows, 4);
        string?[] sentences =
        [
            introduction,
            .. posterior.Steps.GroupBy(step => step.Value, step => step.Key)
                .Select(step => $"Updated by {step.Key}: {Format.List([.. step], 12)}."),
            .. posterior.Summary().Notes,
            shown.Length < rows.Length ? $"The plots show the {Format.Count(shown.Length)} values that mix worst, the worst first." : null,
        ];
        if (sentences.Any(sentence => sentence is not null))
        {
            section.Text(string.Join(' ', sentences.OfType<string>()));
        }

        section.Add(ChainTable(posterior)).Add(Plots.Trace(posterior, shown));
        if (posterior.Chains.Count > 1)
        {
            section.Add(Plots.Rank(posterior, shown));
        }

        if (suspects.Length > 1)
        {
            section.Add(Plots.Pairs(posterior, suspects));
        }

        if (posterior.Chains.Any(chain => double.IsFinite(chain.EBfmi)))
        {
            section.Add(Plots.Energy(posterior));
        }

        return section;
    }

    private static PageTable TableOf(Posterior posterior, IEnumerable<ParameterSummary> rows, string? foldedAs = null) =>
        PageTable.Of(rows.Select(row => (row.Name, row)), posterior.Chains.Count, foldedAs);

    private static PageTable ChainTable(Posterior posterior)
    {
        bool trajectories = posterior.Chains.Any(chain => chain.Divergent.Count > 0);
        PageTable table = trajectories
            ? new("Chain", "Draws", "Divergent", "At maximum depth", "E-BFMI", "Acceptance", "Step size", "Steps a draw")
            : new("Chain", "Draws");
        foreach ((int c, PosteriorChain chain) in posterior.Chains.Index())
        {
            Cell[] cells =
            [
                Format.Count(c + 1),
                Format.Count(chain.Length),
                new(Format.Count(chain.Divergences), chain.Divergences > 0),
                Format.Count(chain.TreeDepthHits),
                new(Format.Fixed(chain.EBfmi, 2), chain.EBfmi < SamplingLimits.LeastEBfmi),
                Format.Fixed(Mean(chain.Acceptance), 2),
                Format.Number(Mean(chain.StepSize), 2),
                Format.Fixed(Mean(chain.Leapfrogs.Select(steps => (double)steps)), 1),
            ];
            table.Row(cells[..table.Headers.Count]);
        }

        return table;

        static double Mean(IEnumerable<double> values) => values.DefaultIfEmpty(double.NaN).Average();
    }

    private void AddPredictiveChecks(Posterior posterior)
    {
        const int MostChecks = 4;
        Section section = Section("Fit to the data");
        string[] names = [.. posterior.Model?.Observed.OrderByDescending(data => data.Value.Length).Select(data => data.Key) ?? []];
        foreach (string name in names.Take(MostChecks))
        {
            _ = PriorDraws.IfPossible(() => Plots.PredictiveCheck(posterior, name)) is Figure check
                ? section.Add(check)
                : section.Text($"{name} cannot be simulated from these draws, so it has no predictive check.");
        }

        if (names.Length > MostChecks)
        {
            section.Text($"These are the {Format.Count(MostChecks)} largest of the model's {Format.Count(names.Length)} observations.");
        }
    }

    private void AddPriorsAndData(Model model)
    {
        const int MostPriors = 1000;
        IReadOnlyDictionary<string, Distribution> priors = model.Priors;
        var table = new PageTable("Unknown", "Prior")
        {
            Caption = "As declared. Any term given to AddLogDensity comes on top of these.",
            FoldedAs = priors.Count > MostRowsUnfolded
                ? $"{Format.Count(Math.Min(priors.Count, MostPriors))} of {Format.Count(priors.Count)} priors"
                : null,
        };
        foreach ((string name, Distribution prior) in priors.Take(MostPriors))
        {
            table.Row(name, $"{prior}");
        }

        Priors.Add(table);
        if (model.Likelihoods is { Count: > 0 } likelihoods)
        {
            Priors.Add(
                likelihoods.Take(MostRowsUnfolded)
                    .Aggregate(new PageTable("Data", "Distribution"), (rows, data) => rows.Row(data.Key, $"{data.Value}")));
        }

        if (model.Observed is { Count: > 0 } observed)
        {
            Run.AddData(observed.Values.SelectMany(values => values.Prepend(values.Length)));
        }
    }

    private void AnswerWith(Posterior posterior, IReadOnlyList<ParameterSummary> rows)
    {
        IEnumerable<ParameterSummary> shown = rows.Count <= MostRowsInAnswer
            ? rows
            : rows.OrderBy(row => row.Name.EndsWith(']')).ThenBy(row => row.Kind != VariableKind.Tracked).Take(MostRowsInAnswer);
        var table = new PageTable("Name", "Median", "95% interval")
        {
            Caption = $"From {Format.Count(posterior.DrawCount, "draw")} in {Format.Count(posterior.Chains.Count, "chain")}."
                + (rows.Count > MostRowsInAnswer ? $" All {Format.Count(rows.Count)} values are under Estimates." : ""),
        };
        foreach (ParameterSummary row in shown)
        {
            int digits = NumberStyle.DigitsFor(row.Median, row.Upper - row.Lower);
            table.Row(row.Name, Format.Number(row.Median, digits), Format.Range(row.Lower, row.Upper, digits));
        }

        Answer.Add(table);
    }

    private void AnswerWithWorst(Posterior posterior, IReadOnlyList<ParameterSummary> rows, Section estimates)
    {
        ParameterSummary[] ranked = [.. Selection.WorstFirst(posterior, rows)];
        Answer.Text($"The model has {Format.Count(rows.Count)} values. These are the ones that mix worst.");
        Answer.Add(TableOf(posterior, ranked.Take(MostRowsInAnswer)));

        ParameterSummary[] single = [.. rows.Where(row => !row.Name.EndsWith(']'))];
        if (single.Length is > 0 and <= MostRowsUnfolded)
        {
            estimates.Text("The values that are not part of a vector or a matrix:").Add(TableOf(posterior, single));
        }

        long bytes = 0;
        ParameterSummary[] listed = [.. ranked.TakeWhile(row => (bytes += 170 + (3 * row.Name.Length)) < MostTableBytes)];
        string count = listed.Length == rows.Count
            ? $"All {Format.Count(rows.Count)}"
            : $"{Format.Count(listed.Length)} of the {Format.Count(rows.Count)}";
        estimates.Add(TableOf(posterior, listed, $"{count} values, the worst-mixing first"));
    }
}
