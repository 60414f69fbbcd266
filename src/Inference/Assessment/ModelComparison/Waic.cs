using Inference.Diagnostics;
using Inference.Results;

namespace Inference;

/// <summary>
/// Watanabe's widely applicable information criterion, on the elpd scale; the criterion itself is -2 times the elpd.
/// <see cref="Loo"/> estimates the same thing and is better at telling when it fails.
/// </summary>
public sealed class Waic : PredictiveAccuracy
{
    // Vehtari, Gelman and Gabry (2017) found WAIC unreliable above this variance of an observation's log likelihood.
    private const double HighestVariance = 0.4;

    private Waic(ScoredRow[] rows, double[] pointwise, double effectiveParameters, IReadOnlyList<Finding> findings)
        : base("WAIC", rows, pointwise, effectiveParameters, findings)
    {
    }

    /// <summary>Estimates it from the pointwise log likelihood that a posterior holds, or else from its model's observations.</summary>
    public static Waic Of(Posterior posterior) => Of(PointwiseLikelihood.Of(posterior));

    /// <summary>Estimates it from anyone's pointwise log likelihood.</summary>
    /// <param name="logLikelihood">A row for each draw and a column for each observation.</param>
    public static Waic Of(double[,] logLikelihood) => Of(PointwiseLikelihood.Of(logLikelihood, chains: 1));

    private static Waic Of(PointwiseLikelihood likelihood)
    {
        double[] elpd = new double[likelihood.Names.Length], variances = new double[elpd.Length];
        for (int i = 0; i < elpd.Length; i++)
        {
            double[] draws = likelihood.Draws(i);
            variances[i] = draws.Contains(double.NegativeInfinity)
                ? double.PositiveInfinity
                : Convergence.Variance(draws, Convergence.Mean(draws));
            elpd[i] = PointwiseLikelihood.LogMeanExp(draws) - variances[i];
        }

        int[] high = [.. Enumerable.Range(0, elpd.Length).Where(i => variances[i] > HighestVariance).OrderByDescending(i => variances[i])];
        Finding[] findings = high.Length == 0 ? [] : [Found.Model(
            "unreliable-waic",
            $"The log likelihood has a variance above 0.4 for {likelihood.Describe(high)}, so WAIC is unreliable.",
            "Use PSIS-LOO.").About(high.Select(i => likelihood.Names[i]))];
        Finding[] own = likelihood.CheckOwnUnknowns(i => variances[i] > HighestVariance / 2);
        return new Waic(likelihood.Rows, elpd, variances.Sum(), [.. findings, .. own, .. likelihood.Findings]);
    }
}
