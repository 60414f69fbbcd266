using Inference.Models.Tables;
using Inference.Results;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>
/// The log likelihood of each household at draws of the parameters, with its unknown days or histories summed out by importance sampling,
/// and the leave-one-household-out accuracy that follows. Compare fits of one kind of infections only: those of the seen ones explain
/// episodes, and those of hidden ones explain tests.
/// </summary>
public sealed class HouseholdLikelihood
{
    // A household gets more samples until the variance of its log likelihood is below the first figure, or it has had the most.
    private const double Precise = 0.04, Noisy = 0.25;
    private const int Batch = 16, MostSamples = 320;

    internal HouseholdLikelihood(StudyFrame study, Posterior posterior, int draws, CancellationToken cancellation)
    {
        Households = study.Tests.Households;
        int chains = posterior.Chains.Count, length = Math.Min((draws + chains - 1) / chains, posterior.Chains.Min(chain => chain.Length));
        Require.That(length > 0, "A chain has no draws yet, so there is no log likelihood. Resume the run.");
        double[][][] values = [.. Enumerable.Range(0, chains).Select(_ => Households.Select(_ => new double[length]).ToArray())];
        double[][] variances = [.. Enumerable.Range(0, chains).Select(_ => new double[Households.Count])];
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = posterior.Options?.Threads ?? -1, CancellationToken = cancellation };
        Parallel.For(0, chains, parallel, chain =>
        {
            IHouseholdWeights weights = study is HiddenStudy hidden ? new GuidedHistories(hidden) : new DayAverage((PreparedStudy)study);
            var random = new RandomStream(posterior.Seed ?? 0, chain, "household likelihood");
            double[][] parameters = study.Parameters.DrawsIn(posterior, chain);
            for (int draw = 0; draw < length && !cancellation.IsCancellationRequested; draw++)
            {
                weights.SetParameters(Array.ConvertAll(parameters, own => own[(long)draw * own.Length / length]));
                for (int home = 0; home < weights.Households; home++)
                {
                    (values[chain][home][draw], double variance) = Estimate(weights, home, random);
                    variances[chain][home] += variance / (length * chains);
                }
            }
        });
        cancellation.ThrowIfCancellationRequested();

        // A draw at which no sample fitted stands in as the household's worst, and counts as wholly imprecise.
        for (int home = 0; home < Households.Count; home++)
        {
            double worst = values.SelectMany(chain => chain[home]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Min();
            Require.That(
                !double.IsNaN(worst),
                $"No simulated history explains the tests of household {Households[home]}, so its likelihood is not known.");
            Array.ForEach(values, chain => chain[home] = Array.ConvertAll(chain[home], value => double.IsFinite(value) ? value : worst));
        }

        Draws = Posterior.FromChains([.. Households.Select((_, home) => Invariant($"log_lik.{home + 1}"))], values);
        Loo = Loo.Of(Draws);
        Noise = [.. Households.Select((_, home) => Math.Sqrt(variances.Sum(chain => chain[home])))];
        Findings = [.. Doubts()];
    }

    /// <summary>The households' ids, in the order of every list here.</summary>
    public IReadOnlyList<string> Households { get; }

    /// <summary>The draws of the variable log_lik, which has an element for each household.</summary>
    public Posterior Draws { get; }

    /// <summary>The accuracy of predicting each household from the others. <see cref="ModelComparison"/> compares several.</summary>
    public Loo Loo { get; }

    /// <summary>
    /// The standard error of a household's log likelihood at one draw. Its square is about how much too low that makes its elpd.
    /// </summary>
    public IReadOnlyList<double> Noise { get; }

    /// <summary>Where the accuracy cannot be trusted.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Writes a row for each household: hh_id, elpd, pareto_k and noise.</summary>
    public void Write(string path)
    {
        using var csv = CsvWriter.Create(path, Columns.Household, "elpd", "pareto_k", "noise");
        for (int home = 0; home < Households.Count; home++)
        {
            csv.WriteRow(Households[home], Loo.PointwiseElpd[home], Loo.ParetoK[home], Noise[home]);
        }
    }

    /// <summary>
    /// The log of the mean weight, and its variance. A first batch only decides how many are drawn, which keeps the mean unbiased.
    /// </summary>
    private static (double Log, double Variance) Estimate(IHouseholdWeights weights, int home, RandomStream random)
    {
        (double Log, double Variance) Average(int count)
        {
            double[] logs = [.. Enumerable.Range(0, count).Select(_ => weights.DrawLogWeight(home, random))];
            double largest = logs.Max();
            double[] scaled = Array.ConvertAll(logs, log => Math.Exp(log - largest));
            return double.IsFinite(largest)
                ? (largest + Math.Log(scaled.Mean()), scaled.Variance() / Math.Pow(scaled.Mean(), 2) / count)
                : (largest, 1);
        }

        double needed = 3 * Batch * Average(Batch).Variance / Precise;
        return Average((int)Math.Clamp(needed, Batch, MostSamples));
    }

    private IEnumerable<Finding> Doubts()
    {
        string[] Where(Func<int, bool> isSo) => [.. Households.Where((_, home) => isSo(home))];
        if (Where(home => Loo.ParetoK[home] > Loo.ParetoKLimit) is [_, ..] heavy)
        {
            yield return Found.Model(
                "household-loo",
                Invariant($"Pareto k is above {Loo.ParetoKLimit:F2} for {heavy.Length} of {Households.Count} households ")
                + Invariant($"({Names.List(heavy)}), ")
                + "so their part of the elpd is unusable: each sways the fit too much to be left out by reweighting.",
                "Do not rank models by a difference that these households could make. Refit without each to settle it.");
        }

        double bias = Noise.Sum(noise => noise * noise);
        if (Where(home => Noise[home] * Noise[home] > Noisy) is var noisy && (noisy.Length > 0 || bias > 1))
        {
            Finding finding = Found.Model(
                "household-loo",
                Invariant($"The likelihoods are simulated, and their noise lowers the elpd by about {bias:F1}")
                + (noisy.Length > 0 ? $", or more: it is large for {Names.List(noisy)}." : "."),
                "Compare the same figure between the models, and do not rank them by less than its difference.");
            yield return noisy.Length > 0 ? finding : finding.AsNote();
        }
    }
}
