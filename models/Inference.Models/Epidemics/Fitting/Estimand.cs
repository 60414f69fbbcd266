using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>A quantity that the fit estimates, with its log-normal prior.</summary>
/// <param name="Name">Its name in the posterior.</param>
/// <param name="Words">Its name in a sentence.</param>
/// <param name="Median">The prior's median.</param>
/// <param name="Spread">The prior's standard deviation on the log scale.</param>
internal sealed record Estimand(string Name, string Words, double Median, double Spread)
{
    private const double NormalQuantile = 1.959963984540054;

    /// <summary>Whether the prior is for its product with the reported share.</summary>
    public bool IsOfReported { get; init; }

    public Distribution Prior => Dist.LogNormal(Math.Log(Median), Spread);

    /// <summary>The same with a prior that has this central 95% range, if one is given.</summary>
    public Estimand Within((double Lower, double Upper)? range)
    {
        if (range is not var (low, high))
        {
            return this;
        }

        Require.Positive(low, $"The low end of the prior for {Words}");
        Require.Positive(high, $"The high end of the prior for {Words}");
        Require.That(
            high > low * (1 + 1e-9), high, $"The high end of the prior for {Words}", Invariant($"above its low end, which is {low}"));
        return this with { Median = Math.Sqrt(low * high), Spread = Math.Log(high / low) / (2 * NormalQuantile) };
    }
}
