using Inference.Diagnostics;
using static System.FormattableString;

namespace Inference;

/// <summary>
/// A test of whether ranks are uniform, by their empirical distribution function and a band that holds at all of its points at once
/// (Säilynoja, Bürkner and Vehtari, 2022). The p-value is computed exactly, so it is valid for any number of ranks.
/// </summary>
public sealed class RankTest
{
    // Values that differ only by the rounding of two ways to compute them are a tie.
    private const double TieTolerance = 1e-13;

    // A chain that is shorter than its own memory overstates its effective size. One draw is then all that is sure to be independent.
    private const double LeastTrustedEss = 30;

    private readonly int[] _counts = new int[UniformBand.Steps + 1];

    /// <summary>Tests independent ranks between 0 and 1, as <see cref="RankOf"/> gives them.</summary>
    /// <exception cref="InputException">There is no rank, or one is out of range.</exception>
    public RankTest(IEnumerable<double> ranks)
    {
        ArgumentNullException.ThrowIfNull(ranks);
        Values = [.. ranks];
        foreach (double rank in Values.Count > 0 ? Values : throw new InputException("There are no ranks to test."))
        {
            _counts[rank is >= 0 and <= 1
                ? Math.Max(1, (int)Math.Ceiling(rank * UniformBand.Steps))
                : throw new InputException(Invariant($"A rank is {rank}, but must be from 0 to 1."))]++;
        }

        for (int step = 1; step < _counts.Length; step++)
        {
            _counts[step] += _counts[step - 1];
        }

        PValue = UniformBand.PValue(_counts);
    }

    /// <summary>The ranks, between 0 and 1.</summary>
    public IReadOnlyList<double> Values { get; }

    /// <summary>The chance that uniform ranks stray as far. Below 1e-8 it is an upper bound.</summary>
    public double PValue { get; }

    /// <summary>
    /// The truth's place among a posterior's draws, from 0 to 1. The draws are thinned to half their effective number, so that they are
    /// as good as independent. The place is then spread at random over its ties and its gap, so that it is uniform for a discrete value
    /// too, and however many draws are left.
    /// </summary>
    /// <param name="truth">The true value.</param>
    /// <param name="posterior">The fit.</param>
    /// <param name="name">The value's name in it.</param>
    /// <param name="random">Breaks the ties.</param>
    /// <exception cref="InputException">There is no draw, or the truth or a draw is NaN.</exception>
    public static double RankOf(double truth, Posterior posterior, string name, RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        ArgumentNullException.ThrowIfNull(random);
        double[] draws = posterior.Draws(name);
        if (draws.Length == 0 || double.IsNaN(truth) || Array.Exists(draws, double.IsNaN))
        {
            throw new InputException($"{name} cannot be ranked: it has no draws, or its truth or a draw is NaN.");
        }

        ParameterSummary summary = posterior.Summary()[name];
        double effective = summary.EssTail < summary.EssBulk ? summary.EssTail : summary.EssBulk;
        int kept = effective >= LeastTrustedEss ? Math.Max(1, (int)Math.Min(effective, draws.Length) / 2) : 1, below = 0, tied = 0;
        double tolerance = double.IsFinite(truth) ? TieTolerance * Math.Abs(truth) : 0;
        for (long k = 1; k <= kept; k++)
        {
            double draw = draws[(k * draws.Length / kept) - 1];
            bool isTie = draw == truth || Math.Abs(draw - truth) <= tolerance;
            tied += isTie ? 1 : 0;
            below += !isTie && draw < truth ? 1 : 0;
        }

        return (below + (random.NextDouble() * (tied + 1))) / (kept + 1);
    }

    /// <summary>
    /// The names whose p-value is below 0.01 divided by the number of tests, which uniform ranks give at most once in 100 times.
    /// </summary>
    public static IReadOnlyList<string> Failing(IReadOnlyDictionary<string, RankTest> tests)
    {
        ArgumentNullException.ThrowIfNull(tests);
        return [.. tests.Where(test => test.Value.PValue < Calibration.FalseAlarmRate / tests.Count).Select(test => test.Key)];
    }

    /// <summary>
    /// For each rank from 0 to 1 in steps of 0.01: the share of the ranks up to it, and the ends of a band. Uniform ranks stay in the whole
    /// band with the given chance, and these leave it if <see cref="PValue"/> is below 1 minus that.
    /// </summary>
    public IReadOnlyList<(double Rank, double Share, double Lower, double Upper)> Curve(double level = 0.95)
    {
        if (level is not (>= 0.5 and <= 0.999999))
        {
            throw new InputException(Invariant($"The level of the band is {level}, but must be from 0.5 to 0.999999."));
        }

        double n = Values.Count;
        (int Least, int Most)[] band = UniformBand.At(Values.Count, level);
        return [
            .. _counts.Select((count, step) => ((double)step / UniformBand.Steps, count / n, band[step].Least / n, band[step].Most / n))];
    }
}
