using Inference.Diagnostics;
using Inference.Results;
using static System.FormattableString;

namespace Inference;

/// <summary>
/// Leave-one-out cross-validation from one fit, by Pareto smoothed importance sampling (Vehtari, Gelman and Gabry, 2017).
/// </summary>
public sealed class Loo : PredictiveAccuracy
{
    private Loo(
        ScoredRow[] rows, double[] pointwise, double effectiveParameters, double[] shapes, double limit, IReadOnlyList<Finding> findings)
        : base("PSIS-LOO", rows, pointwise, effectiveParameters, findings)
    {
        ParetoK = Array.AsReadOnly(shapes);
        ParetoKLimit = limit;
    }

    /// <summary>Each observation's Pareto k. NaN means not fitted: there are too few draws, or the largest ratios are tied.</summary>
    public IReadOnlyList<double> ParetoK { get; }

    /// <summary>The k above which an observation's part is unreliable: 0.7, or 1 - 1 / log10 S for S under about 2,200 draws.</summary>
    public double ParetoKLimit { get; }

    /// <summary>Estimates it from the pointwise log likelihood that a posterior holds, or else from its model's observations.</summary>
    public static Loo Of(Posterior posterior) => Of(PointwiseLikelihood.Of(posterior));

    /// <summary>Estimates it from anyone's pointwise log likelihood.</summary>
    /// <param name="logLikelihood">A row for each draw, with the chains one after another, and a column for each observation.</param>
    /// <param name="chains">The number of chains, which are equally long.</param>
    public static Loo Of(double[,] logLikelihood, int chains = 1) => Of(PointwiseLikelihood.Of(logLikelihood, chains));

    private static Loo Of(PointwiseLikelihood likelihood)
    {
        int count = likelihood.Names.Length;
        double[] elpd = new double[count], shapes = new double[count];
        double effective = 0;
        var unfitted = new List<int>();
        for (int i = 0; i < count; i++)
        {
            double[] draws = likelihood.Draws(i);
            if (draws.Contains(double.NegativeInfinity))
            {
                (elpd[i], shapes[i], effective) = (double.NegativeInfinity, double.PositiveInfinity, double.PositiveInfinity);
            }
            else if (draws.Min() == draws.Max())
            {
                // Leaving it out changes nothing, so its part is exact although there is no tail to fit.
                (elpd[i], shapes[i]) = (draws[0], double.NaN);
            }
            else
            {
                double[] weights = Array.ConvertAll(draws, value => -value);
                shapes[i] = ParetoSmoothing.Smooth(weights, likelihood.Efficiency(draws));
                double[] weighted = [.. weights.Zip(draws, (weight, value) => weight + value)];
                elpd[i] = PointwiseLikelihood.LogSumExp(weighted) - PointwiseLikelihood.LogSumExp(weights);
                effective += PointwiseLikelihood.LogMeanExp(draws) - elpd[i];
                if (double.IsNaN(shapes[i]))
                {
                    unfitted.Add(i);
                }
            }
        }

        double limit = Math.Min(0.7, 1 - (1 / Math.Log10(likelihood.DrawCount)));
        Finding[] findings =
        [
            .. Check(likelihood, shapes, limit, [.. unfitted]),
            .. likelihood.CheckOwnUnknowns(i => shapes[i] > SamplingLimits.NotedTailShape),
            .. likelihood.Findings,
        ];
        return new Loo(likelihood.Rows, elpd, effective, shapes, limit, findings);
    }

    private static IEnumerable<Finding> Check(PointwiseLikelihood likelihood, double[] shapes, double limit, int[] unfitted)
    {
        int[] high = [.. Enumerable.Range(0, shapes.Length).Where(i => shapes[i] > limit).OrderByDescending(i => shapes[i])];
        if (high.Length > 0)
        {
            double worst = shapes[high[0]];
            string next = worst <= 0.7
                ? "Ask for more draws."
                : "Look for errors in those observations, give the model heavier tails, or refit without each to score it exactly.";
            yield return Found.Model(
                "pareto-k",
                Invariant($"Pareto k is above {limit:0.##} for {likelihood.Describe(high)}, and ") +
                (double.IsFinite(worst) ? Invariant($"reaches {worst:F2}. ") : "infinite for some. ") +
                "Each sways the fit too much for importance sampling, so the elpd is unreliable and probably too high.",
                next).About(high.Select(i => likelihood.Names[i]));
        }

        if (unfitted.Length > 0)
        {
            yield return Found.Sampling(
                "unfitted-pareto-k",
                $"Pareto k could not be fitted for {likelihood.Describe(unfitted)}: there are too few draws, or many are tied. " +
                "Those parts of the elpd come from plain importance sampling and are unchecked.",
                "Ask for more draws, and see that the chains move.").About(unfitted.Select(i => likelihood.Names[i]));
        }
    }
}
