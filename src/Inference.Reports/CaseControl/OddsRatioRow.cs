using Inference.Models.CaseControl;

namespace Inference.Reports;

internal enum OddsRatioKind
{
    Prior,
    Classical,
    Unadjusted,
    Adjusted,
}

/// <summary>The prior or one analysis of an exposure, as the table and the forest plot show it.</summary>
internal sealed record OddsRatioRow(string Name, OddsRatioKind Kind, double Estimate, double Lower, double Upper)
{
    /// <summary>What λ / (1 + λ) ~ Beta(1, 1) makes of the odds ratio λ.</summary>
    public static PriorRange VaguePrior { get; } = new(1 / 39.0, 39);

    public static IEnumerable<OddsRatioRow> Of(ExposureFit fit)
    {
        PriorRange prior = fit.Data.OddsRatioPrior ?? VaguePrior;
        return
        [
            new(fit.Data.OddsRatioPrior is null ? "Prior (vague)" : "Prior", OddsRatioKind.Prior, double.NaN, prior.Lower, prior.Upper),
            Classical("Conditional logistic", fit.ConditionalLogistic),
            Classical("Mantel-Haenszel", fit.MantelHaenszel),
            Bayesian("Crude", OddsRatioKind.Unadjusted, fit.Crude),
            Bayesian("Informed", OddsRatioKind.Unadjusted, fit.Informed),
            Bayesian("Adjusted", OddsRatioKind.Adjusted, fit.Adjusted.OddsRatio),
        ];
    }

    public override string ToString() =>
        Kind == OddsRatioKind.Prior ? $"({Format.Range(Lower, Upper)})" : Format.Estimate(Estimate, Lower, Upper);

    private static OddsRatioRow Classical(string name, IntervalEstimate found) =>
        new(name, OddsRatioKind.Classical, found.Estimate, found.Lower, found.Upper);

    private static OddsRatioRow Bayesian(string name, OddsRatioKind kind, ParameterSummary found) =>
        new(name, kind, found.Median, found.Lower, found.Upper);
}
