namespace Inference.Tests.Language.Distributions;

/// <summary>Checks on independent draws.</summary>
internal static class Sampled
{
    /// <summary>The mean is within five standard errors, which chance misses less than once in a million.</summary>
    public static void MeanIs(double expected, IEnumerable<double> draws, double slack = 0)
    {
        double[] all = [.. draws];
        double mean = all.Average(), error = Math.Sqrt(all.Average(draw => (draw - mean) * (draw - mean)) / all.Length);
        Assert.True(double.IsFinite(error), "a draw is not finite");
        Near.Equal(expected, mean, 0, 5 * error + slack, "mean");
    }

    public static void MomentsAre(double mean, double variance, IEnumerable<double> draws)
    {
        double[] all = [.. draws];
        MeanIs(mean, all);
        MeanIs(variance, all.Select(draw => (draw - mean) * (draw - mean)));
    }

    public static double[] From(Distribution distribution, int count = 20_000)
    {
        var random = new RandomStream(1, 0, distribution.ToString());
        return [.. Enumerable.Range(0, count).Select(_ => distribution.Draw(random))];
    }
}
