namespace Inference.Models.CaseControl;

/// <summary>The average of the adjusted fits' summaries, with the worst R-hat and effective sample sizes of any of them.</summary>
public sealed class AdjustedEstimates
{
    internal AdjustedEstimates(IReadOnlyList<SampledFit> fits)
    {
        OddsRatio = Average([.. fits.Select(fit => fit.OddsRatio)]);
        Sensitivity = Average([.. fits.Select(fit => fit.Sensitivity!)]);
        Specificity = Average([.. fits.Select(fit => fit.Specificity!)]);
    }

    /// <summary>The odds ratio. Quote its median: without an odds-ratio prior, its mean may not exist.</summary>
    public ParameterSummary OddsRatio { get; }

    /// <summary>The chance that an exposed person reports it.</summary>
    public ParameterSummary Sensitivity { get; }

    /// <summary>The chance that an unexposed person says so.</summary>
    public ParameterSummary Specificity { get; }

    // Math.Max and Math.Min pass on a NaN, so that one undefined diagnostic cannot hide behind the others.
    private static ParameterSummary Average(ParameterSummary[] cells) => cells is [var only] ? only : new()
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
