using Inference.Common;
using Inference.Models.CaseControl;

namespace Inference.Reports;

/// <summary>One odds ratio as the tables and the forest plots show it. A prior has no method.</summary>
internal sealed record OddsRatioRow(string Name, OddsRatioMethod? Method, double Estimate, double Lower, double Upper)
{
    /// <summary>What λ / (1 + λ) ~ Beta(1, 1) makes of the odds ratio λ.</summary>
    public static PriorRange VaguePrior { get; } = new(1 / 39.0, 39);

    /// <summary>An odds ratio for one gram, or one day, differs from 1 only in its later digits.</summary>
    public int Digits => NumberStyle.DigitsFor(Estimate, Upper - Lower);

    public static IEnumerable<OddsRatioRow> Of(ExposureFit fit) =>
        fit.OddsRatios.Select(row => new OddsRatioRow(Capitalised(row.Label), row.Method, row.Estimate, row.Lower, row.Upper));

    public static IEnumerable<OddsRatioRow> Of(CovariateFit fit)
    {
        IntervalEstimate usual = fit.ConditionalLogistic;
        yield return new("Conditional logistic", OddsRatioMethod.Classical, usual.Estimate, usual.Lower, usual.Upper);
        yield return new("As reported, Bayesian", OddsRatioMethod.Bayesian, fit.Crude.Median, fit.Crude.Lower, fit.Crude.Upper);
        if (fit.Adjusted is { } corrected)
        {
            yield return new("Corrected for misreporting", OddsRatioMethod.Corrected, corrected.Median, corrected.Lower, corrected.Upper);
        }
    }

    /// <summary>The odds-ratio prior, if one was given.</summary>
    public static IEnumerable<OddsRatioRow> PriorOf(ExposureFit fit) =>
        fit.Data.OddsRatioPrior is { } prior ? [new("Prior", null, double.NaN, prior.Lower, prior.Upper)] : [];

    public static string Capitalised(string label) => char.ToUpperInvariant(label[0]) + label[1..];

    public override string ToString() =>
        Method is null ? $"({Format.Range(Lower, Upper)})" : Format.Estimate(Estimate, Lower, Upper, Digits);
}
