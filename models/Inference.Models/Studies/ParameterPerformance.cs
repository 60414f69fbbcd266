namespace Inference.Models.Studies;

/// <summary>A figure that was estimated from replicates. Either number is NaN where it does not exist.</summary>
public sealed record MonteCarloEstimate
{
    internal MonteCarloEstimate(double value, double error) => (Value, Error) = (value, error);

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>Its Monte Carlo standard error.</summary>
    public double Error { get; }

    internal static MonteCarloEstimate None { get; } = new(double.NaN, double.NaN);

    internal static MonteCarloEstimate MeanOf(IEnumerable<double> values)
    {
        double[] all = [.. values];
        double mean = all.Average();
        return new(mean, Math.Sqrt(all.Sum(value => (value - mean) * (value - mean)) / (all.Length - 1.0) / all.Length));
    }

    // The plain formula would call a share of 0 or 1 exact. This is the half-width of Wilson's interval for one standard error.
    internal static MonteCarloEstimate ShareOf(int count, int total) =>
        new((double)count / total, Math.Sqrt(((double)count * (total - count) / total) + 0.25) / (total + 1));
}

/// <summary>How well one parameter is estimated under one design.</summary>
public sealed class ParameterPerformance
{
    internal ParameterPerformance(ReplicateEstimate[] fits, int finished, StudyTruth truth, double? noEffect)
    {
        Truth = truth == StudyTruth.Fixed ? fits[0].Truth : null;
        Ranks = truth == StudyTruth.Prior ? new RankTest(fits.Select(fit => fit.Rank)) : null;
        Coverage = MonteCarloEstimate.ShareOf(fits.Count(fit => fit.Lower <= fit.Truth && fit.Truth <= fit.Upper), fits.Length);
        Bias = MonteCarloEstimate.MeanOf(fits.Select(fit => fit.Mean - fit.Truth));
        MeanWidth = MonteCarloEstimate.MeanOf(fits.Select(fit => fit.Upper - fit.Lower));
        if (truth == StudyTruth.Fixed && noEffect != 0 && Array.TrueForAll(fits, fit => fit.Truth > 0 && fit.Median > 0))
        {
            var log = MonteCarloEstimate.MeanOf(fits.Select(fit => Math.Log(fit.Median / fit.Truth)));
            RelativeBias = new(Math.Exp(log.Value) - 1, Math.Exp(log.Value) * log.Error);
        }

        if (noEffect is { } none && truth == StudyTruth.Fixed)
        {
            Power = MonteCarloEstimate.ShareOf(fits.Count(fit => fit.Lower > none || fit.Upper < none), finished);
        }
    }

    /// <summary>The true value, if it is fixed.</summary>
    public double? Truth { get; }

    /// <summary>The share of 95% intervals that hold the truth.</summary>
    public MonteCarloEstimate Coverage { get; }

    /// <summary>The average of the posterior mean less the truth. It is 0 for a correct fit whose truth comes from its priors.</summary>
    public MonteCarloEstimate Bias { get; }

    /// <summary>
    /// For a positive parameter with a fixed truth, the geometric mean of the posterior median over the truth, less 1. Long tails hardly
    /// move it.
    /// </summary>
    public MonteCarloEstimate RelativeBias { get; } = MonteCarloEstimate.None;

    /// <summary>The mean width of the 95% interval.</summary>
    public MonteCarloEstimate MeanWidth { get; }

    /// <summary>
    /// For an effect with a fixed truth, the share of replicates whose 95% interval excludes no effect. One that failed found none.
    /// </summary>
    public MonteCarloEstimate Power { get; } = MonteCarloEstimate.None;

    /// <summary>The test of the ranks, if the truth came from the priors. Otherwise they need not be uniform.</summary>
    public RankTest? Ranks { get; }
}
