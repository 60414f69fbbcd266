using Inference.Results;

namespace Inference.Models.CaseControl;

/// <summary>The analyses of every exposure of a matched case-control study.</summary>
public sealed partial class CaseControlFit
{
    internal CaseControlFit(IReadOnlyList<ExposureFit> exposures, IReadOnlyList<Finding> findings, long seed) =>
        (Exposures, Findings, Seed) = (exposures, findings, seed);

    /// <summary>The results for each exposure, in the order given.</summary>
    public IReadOnlyList<ExposureFit> Exposures { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Every reason to doubt a result or to read it with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>The seed that repeats the whole analysis. Each fit's own seed is derived from it.</summary>
    public long Seed { get; }

    /// <summary>Every sampled fit: for each exposure the crude, the informed and the adjusted ones.</summary>
    public IReadOnlyList<SampledFit> Fits => [.. Exposures.SelectMany(exposure => exposure.Fits)];
}

/// <summary>The five analyses of one exposure.</summary>
public sealed class ExposureFit
{
    internal ExposureFit(Exposure data, IReadOnlyList<SampledFit> fits)
    {
        Data = data;
        Fits = fits;
        ConditionalLogistic = ClassicalEstimates.ConditionalLogistic(data);
        MantelHaenszel = ClassicalEstimates.MantelHaenszel(data);
        Grid = [.. fits.Skip(2)];
        Adjusted = new AdjustedEstimates(Grid);
    }

    /// <summary>The exposure's name.</summary>
    public string Name => Data.Name;

    /// <summary>The counts, and the odds-ratio prior that was used.</summary>
    public Exposure Data { get; }

    /// <summary>The odds ratio by conditional logistic regression, with its Wald interval.</summary>
    public IntervalEstimate ConditionalLogistic { get; }

    /// <summary>The Mantel-Haenszel odds ratio, with the interval of Robins, Breslow and Greenland.</summary>
    public IntervalEstimate MantelHaenszel { get; }

    /// <summary>The odds ratio if all reports are true, without the odds-ratio prior.</summary>
    public ParameterSummary Crude => Fits[0].OddsRatio;

    /// <summary>The odds ratio if all reports are true, with the odds-ratio prior.</summary>
    public ParameterSummary Informed => Fits[1].OddsRatio;

    /// <summary>The headline: the results with the odds-ratio prior and misclassification, averaged over <see cref="Grid"/>.</summary>
    public AdjustedEstimates Adjusted { get; }

    /// <summary>The adjusted fits: one, or 25 in order of sensitivity and then of specificity.</summary>
    public IReadOnlyList<SampledFit> Grid { get; }

    /// <summary>The crude fit, the informed fit and then those of <see cref="Grid"/>.</summary>
    public IReadOnlyList<SampledFit> Fits { get; }
}
