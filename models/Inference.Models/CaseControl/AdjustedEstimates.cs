namespace Inference.Models.CaseControl;

/// <summary>The average of the corrected fits' summaries, with the worst R-hat and effective sample sizes of any of them.</summary>
public sealed class AdjustedEstimates
{
    internal AdjustedEstimates(IReadOnlyList<SampledFit> fits)
    {
        OddsRatio = Average([.. fits.Select(fit => fit.OddsRatio)]);
        Sensitivity = Average([.. fits.Select(fit => fit.Sensitivity!)]);
        Specificity = Average([.. fits.Select(fit => fit.Specificity!)]);
        CaseSensitivity = Average([.. fits.Select(fit => fit.CaseSensitivity!)]);
        CaseSpecificity = Average([.. fits.Select(fit => fit.CaseSpecificity!)]);
        Accuracies = fits.Count == 0 ? [] : [.. Labelled(Sensitivity, CaseSensitivity), .. Labelled(Specificity, CaseSpecificity)];
    }

    /// <summary>The odds ratio. Quote its median: without an odds-ratio prior, its mean may not exist.</summary>
    public ParameterSummary OddsRatio { get; }

    /// <summary>The chance that an exposed person reports it. It is the controls' if the cases have their own.</summary>
    public ParameterSummary Sensitivity { get; }

    /// <summary>The chance that an unexposed person says so.</summary>
    public ParameterSummary Specificity { get; }

    /// <summary>The cases' sensitivity, which is <see cref="Sensitivity"/> unless they have their own.</summary>
    public ParameterSummary CaseSensitivity { get; }

    /// <summary>The cases' specificity, likewise.</summary>
    public ParameterSummary CaseSpecificity { get; }

    /// <summary>Each accuracy once, under a plain label such as "sensitivity" or "sensitivity of cases".</summary>
    public IReadOnlyList<(string Label, ParameterSummary Summary)> Accuracies { get; }

    internal static ParameterSummary Average(ParameterSummary[] cells) => cells switch
    {
        [] => new(),
        [_] or [{ IsConstant: true }, ..] => cells[0],
        _ => Pooled(cells),
    };

    private static (string, ParameterSummary)[] Labelled(ParameterSummary controls, ParameterSummary cases) => controls.Name == cases.Name
        ? [(controls.Name, controls)]
        : [($"{controls.Name} of cases", cases), ($"{controls.Name} of controls", controls)];

    // Math.Max and Math.Min pass on a NaN, so that one undefined diagnostic cannot hide behind the others.
    private static ParameterSummary Pooled(ParameterSummary[] cells) => new()
    {
        Name = cells[0].Name,
        Kind = cells[0].Kind,
        Mean = cells.Average(cell => cell.Mean),
        Sd = cells.Average(cell => cell.Sd),
        Lower = cells.Average(cell => cell.Lower),
        Median = cells.Average(cell => cell.Median),
        Upper = cells.Average(cell => cell.Upper),
        RHat = cells.Select(cell => cell.RHat).Aggregate(Math.Max),
        EssBulk = cells.Select(cell => cell.EssBulk).Aggregate(Math.Min),
        EssTail = cells.Select(cell => cell.EssTail).Aggregate(Math.Min),

        // The fits have independent seeds.
        McseMean = Math.Sqrt(cells.Sum(cell => cell.McseMean * cell.McseMean)) / cells.Length,
    };
}
