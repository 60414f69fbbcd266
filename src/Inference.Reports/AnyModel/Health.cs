namespace Inference.Reports.AnyModel;

/// <summary>The worst diagnostics of one or more fits.</summary>
internal sealed class Health(IReadOnlyList<Posterior> fits)
{
    public const double HighestRHat = 1.01;
    public const double LeastEssPerChain = 100;
    public const double LeastEBfmi = 0.3;

    public double RHat { get; } = fits.Select(fit => fit.Summary().MaxRHat).Aggregate(Math.Max);

    public double Ess { get; } = fits.Select(fit => fit.Summary())
        .Select(summary => summary.MinEssTail < summary.MinEssBulk ? summary.MinEssTail : summary.MinEssBulk)
        .Aggregate(Math.Min);

    public long Divergences { get; } = fits.Sum(fit => (long)fit.Divergences);

    public long Draws { get; } = fits.Sum(fit => (long)fit.DrawCount);

    public IEnumerable<string> Warnings => fits.SelectMany(fit => fit.Warnings);

    /// <summary>Whether a check fails by so much that even the rough size of an estimate is in doubt.</summary>
    public bool IsGrave => !(RHat <= 1.05 && Ess >= 100) || fits.Any(fit => !fit.IsComplete || fit.Divergences > 0.01 * fit.DrawCount);

    public override string ToString() =>
        (fits.Count > 1 ? $"Over {Format.Count(fits.Count)} fits, the" : "The")
        + $" largest R-hat is {Undefined(Format.Fixed(RHat, 3))} (chains that agree give at most 1.01)"
        + $" and the least effective sample size is {Undefined(Format.Fixed(Math.Floor(Ess), 0))} (100 a chain are enough)."
        + (fits.Any(fit => fit.Chains.Any(chain => chain.Divergent.Count > 0))
            ? $" {(Divergences == 0 ? "None" : Format.Count(Divergences))} of the {Format.Count(Draws)} draws diverged."
            : "");

    private static string Undefined(string figure) => figure == Format.Missing ? "undefined" : figure;
}
