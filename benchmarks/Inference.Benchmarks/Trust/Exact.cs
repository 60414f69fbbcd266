namespace Inference.Benchmarks.Trust;

/// <summary>Answers by summing over a grid, from densities in plain arithmetic that share nothing with the engine.</summary>
internal static class Exact
{
    public static double LogNormalAt(double x, double mean, double sd) => (-0.5 * Math.Pow((x - mean) / sd, 2)) - Math.Log(sd);

    /// <summary>Made-up data: a function of the row, plus a wobble that stands in for noise.</summary>
    public static double[] Series(int count, Func<int, double> signal, double noise = 0) =>
        [.. Enumerable.Range(0, count).Select(i => signal(i) + (noise * Math.Sqrt(2) * Math.Sin(7.0 * i)))];

    public static double[] Grid(double from, double to, int points = 600) => Series(points, i => from + ((to - from) * (i + 0.5) / points));

    /// <summary>The mean of the first of one or two unknowns, and the share in which it is below a limit.</summary>
    public static Answer[] Sum(string name, double[] first, double[] second, Func<double, double, double> logDensity, double? below = null)
    {
        double[][] logs = Array.ConvertAll(first, a => Array.ConvertAll(second, b => logDensity(a, b)));
        double top = logs.Max(row => row.Max());
        double[] weights = Array.ConvertAll(logs, row => row.Sum(log => Math.Exp(log - top)));
        double mean = Expect(x => x);
        Answer average = Answer.Mean(name, mean, Math.Sqrt(Expect(x => (x - mean) * (x - mean))));
        return below is { } limit ? [average, Answer.Share(name, limit, Expect(x => x < limit ? 1 : 0))] : [average];

        double Expect(Func<double, double> of) => first.Zip(weights, (x, weight) => of(x) * weight).Sum() / weights.Sum();
    }

    public static Answer[] Sum(string name, double[] values, Func<double, double> logDensity, double? below = null) =>
        Sum(name, values, [0], (x, _) => logDensity(x), below);
}
