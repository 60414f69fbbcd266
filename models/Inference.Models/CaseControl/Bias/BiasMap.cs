using MathNet.Numerics.Distributions;

namespace Inference.Models.CaseControl;

/// <summary>
/// The corrected odds ratio if the cases' and the controls' sensitivities were known to be these. NaN where no peak was found.
/// </summary>
public sealed record BiasPoint
{
    internal BiasPoint()
    {
    }

    /// <summary>The chance that an exposed case reports it.</summary>
    public double CaseSensitivity { get; internal init; }

    /// <summary>The chance that an exposed control reports it.</summary>
    public double ControlSensitivity { get; internal init; }

    /// <summary>The posterior median.</summary>
    public double OddsRatio { get; internal init; }

    /// <summary>The normal score of <see cref="ChanceAboveOne"/>. The 95% interval holds 1 where it is within ±1.96.</summary>
    public double Evidence { get; internal init; }

    /// <summary>The posterior chance that the odds ratio is above 1.</summary>
    public double ChanceAboveOne => double.IsNaN(Evidence) ? double.NaN : Normal.CDF(0, 1, Evidence);

    /// <summary>False where the data are over 1,000 times less likely than at the best point of the map.</summary>
    public bool FitsData { get; internal init; }
}

/// <summary>
/// How much recall bias would overturn a result: the corrected odds ratio over a grid of the cases' and the controls' sensitivity. The
/// specificity keeps its prior. The figures come from Laplace's method, not from sampling, and are approximate.
/// </summary>
public sealed class BiasMap
{
    /// <summary>The <see cref="BiasPoint.Evidence"/> at which the 95% interval just reaches 1.</summary>
    public const double Threshold = IntervalEstimate.NormalQuantile;

    private const double LeastLikelihoodRatio = 1e-3;

    internal BiasMap(Exposure exposure, AccuracyPriors priors)
    {
        // In twentieths from one half, or in tenths if a prior reaches below that.
        bool isWide = Math.Min(priors.Sensitivity.Range.Lower, priors.CaseSensitivity?.Range.Lower ?? 1) < 0.5;
        double leastSpecificity = Math.Min(priors.Specificity.Range.Upper, priors.CaseSpecificity?.Range.Upper ?? 1);
        double[] axis = [.. (isWide ? Enumerable.Range(1, 9).Select(i => i / 10.0) : Enumerable.Range(10, 10).Select(i => i / 20.0))
            .Where(value => value >= 0.9 || value + leastSpecificity > 1.01), BetaPrior.HighestAccuracy];
        OddsRatioPrior = exposure.OddsRatioPrior is { Lower: <= 1, Upper: >= 1 } open ? open : null;
        BetaPrior prior = BetaPrior.OfOddsRatio(OddsRatioPrior);
        BiasSearch.Result[] results = new BiasSearch(exposure.People is { } people
            ? PeopleModel.ToSearch(people, prior, priors)
            : RecallModel.Create(exposure, prior, priors, toSearch: true)).Over(axis);

        double best = results.Max(result => result.LogLikelihood);
        (Sensitivities, Specificity, CaseSpecificity) = (axis, priors.Specificity.Range, priors.CaseSpecificity?.Range);
        Points = [.. results.Select((result, i) => new BiasPoint
        {
            CaseSensitivity = axis[i / axis.Length],
            ControlSensitivity = axis[i % axis.Length],
            OddsRatio = result.Median,
            Evidence = result.Evidence,
            FitsData = result.LogLikelihood - best > Math.Log(LeastLikelihoodRatio),
        })];
    }

    /// <summary>The values that each group's sensitivity takes, from the lowest up.</summary>
    public IReadOnlyList<double> Sensitivities { get; }

    /// <summary>The odds-ratio prior that was used. One that excludes 1 is not, as it would settle the question by itself.</summary>
    public PriorRange? OddsRatioPrior { get; }

    /// <summary>The specificity's prior: the one that was given, or that of the middle of the grid.</summary>
    public PriorRange Specificity { get; }

    /// <summary>The prior of the cases' specificity, if they have their own.</summary>
    public PriorRange? CaseSpecificity { get; }

    /// <summary>Every point, in order of the cases' sensitivity and then of the controls'.</summary>
    public IReadOnlyList<BiasPoint> Points { get; }

    /// <summary>The point at two places in <see cref="Sensitivities"/>.</summary>
    public BiasPoint At(int ofCases, int ofControls)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)ofControls, (uint)Sensitivities.Count, nameof(ofControls));
        return Points[(ofCases * Sensitivities.Count) + ofControls];
    }

    /// <summary>
    /// With the better group at the highest sensitivity, the other group's sensitivity at which the interval first reaches 1. The other
    /// group is the controls for an odds ratio above 1, and the cases for one below. It is null if the interval never reaches 1 on the
    /// map, and the highest sensitivity if it holds 1 from the start.
    /// </summary>
    public double? TippingPoint()
    {
        int top = Sensitivities.Count - 1;
        bool isHarmful = At(top, top).Evidence > 0;
        double Margin(int place) => (isHarmful ? At(top, place).Evidence : -At(place, top).Evidence) - Threshold;
        for (int place = top; place >= 0; place--)
        {
            if (Margin(place) <= 0)
            {
                return place == top
                    ? Sensitivities[top]
                    : double.Lerp(Sensitivities[place], Sensitivities[place + 1], Margin(place) / (Margin(place) - Margin(place + 1)));
            }
        }

        return null;
    }
}
