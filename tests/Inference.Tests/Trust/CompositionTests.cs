using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Trust;

/// <summary>Truncation, censoring, mixing and zero inflation, in any order.</summary>
public class CompositionTests
{
    // Every limit, and so every point mass and jump, is a multiple of a half.
    private const double Reach = 40;
    private const int CellsPerUnit = 100, Draws = 4000;

    [Fact]
    public void PointMassesAddUpAndDensitiesDoNotJoinThem()
    {
        Distribution clipped = Normal(0, 1).Censored(lower: 0);
        Assert.Equal(0.65, Mass(clipped.ZeroInflated(0.3), 0), 1e-12);
        Assert.Equal(0.2 + (0.8 * 0.3), Mass(Exponential(1).ZeroInflated(0.3).ZeroInflated(0.2), 0), 1e-12);
        Assert.Equal(0.4 * 0.5, Mass(Mixture([0.4, 0.6], clipped, Normal(0, 1).Censored(lower: -1)), 0), 1e-12);

        static double Mass(Distribution distribution, double x) => Math.Exp(distribution.LogDensity(x).Evaluate()[0]);
    }

    [Fact]
    public void ADensityHasItsSlopeAtItsBound()
    {
        foreach ((Distribution distribution, double at, double slope) in
            new[] { (Beta(1, 8), 0, -7), (Beta(4, 1), 1, 3), (Gamma(1, 2), 0, -2), (Weibull(1, 4), 0.0, -0.25) })
        {
            var model = new Model();
            model.AddLogDensity(distribution.LogDensity(model.Parameter("x", Flat())));
            Assert.All(Gradients.BothBackEnds(model), compiled => Assert.Equal(slope, Gradients.At(compiled, [at]).Gradient[0], 1e-12));
        }
    }

    [Theory]
    [InlineData(50, 1e-9, 3)]
    [InlineData(7, 1e-12, 0.5)]
    [InlineData(200, 1e-7, 40)]
    public void ANearlyCertainBetaBinomialCountKeepsItsDigits(int trials, double a, double b)
    {
        // The log of the product of (b + i) / (a + b + i), by the series of log(1 + x).
        double exact = -Enumerable.Range(0, trials).Select(i => a / (b + i)).Sum(x => x - (x * x / 2));
        Assert.Equal(1, BetaBinomial(trials, a, b).LogDensity(0).Evaluate()[0] / exact, 1e-12);
        Assert.Equal(1, BetaBinomial(trials, b, a).LogDensity(trials).Evaluate()[0] / exact, 1e-12);
    }

    [Fact]
    public void ARandomCompositionIsRefusedOrHasMassOneAndDrawsThatFollowIt()
    {
        int accepted = 0;
        for (int seed = 0; seed < 250; seed++)
        {
            var random = new RandomStream(seed);
            Distribution distribution;
            double[] draws;
            try
            {
                distribution = Compose(random, depth: 1 + (seed % 3), family: seed % 5);
                _ = distribution.LogDensity(0);
                draws = [.. Enumerable.Range(0, Draws).Select(_ => distribution.Draw(random)).Order()];
            }
            catch (ModelException)
            {
                continue;
            }

            accepted++;
            Check(distribution.IsCircular ? distribution : distribution.Unrolled(), draws);
        }

        Assert.InRange(accepted, 150, 250);
    }

    private static void Check(Distribution distribution, double[] draws)
    {
        // A mixture of angles may run from any origin, so its turn is the range to sum over.
        (double from, double to) = distribution.IsCircular
            ? (distribution.Extent.Hull.Lower, distribution.Extent.Hull.Upper)
            : (-Reach, Reach);
        int cells = (int)(2 * Reach * CellsPerUnit);
        double width = (to - from) / cells;
        double[] middles = distribution.IsDiscrete ? [] : [.. Enumerable.Range(0, cells).Select(i => from + ((i + 0.5) * width))];
        double[] atoms = [.. Enumerable.Range(0, (int)(4 * Reach)).Select(i => (i / 2.0) - Reach)
            .Where(x => distribution.IsDiscrete || (distribution.IsPartlyDiscrete && distribution.HasAtomAt(x).Evaluate()[0] != 0))];
        double[] logs = distribution.LogDensity((double[])[.. middles, .. atoms]).Evaluate();
        var masses = logs.Select((log, i) => i < middles.Length
            ? (End: middles[i] + (0.4999 * width), Mass: width * Math.Exp(log))
            : (End: atoms[i - middles.Length], Mass: Math.Exp(log)));
        (double total, double worst, int below) = (0, 0, 0);
        foreach ((double end, double mass) in masses.OrderBy(cell => cell.End))
        {
            for (total += mass; below < draws.Length && draws[below] <= end;)
            {
                below++;
            }

            worst = Math.Max(worst, Math.Abs(total - ((double)below / Draws)));
        }

        // The edge of a turn falls inside a cell. A Kolmogorov distance of 2.6 / √n has a chance of 3 in a million.
        Assert.True(Math.Abs(total - 1) < 3e-3, $"{distribution} has a mass of {total}.");
        Assert.True(worst < 2.6 / Math.Sqrt(Draws), $"The draws of {distribution} are {worst} from its density.");
    }

    private static Distribution Compose(RandomStream random, int depth, int family)
    {
        double place = (random.NextInt(9) - 3) / 2.0, size = 0.5 + random.NextDouble();
        if (depth == 0)
        {
            return (family, random.NextInt(3)) switch
            {
                (0, 0) => Binomial(8, size / 2),
                (0, _) => Poisson(3 * size),
                (1, < 2) => VonMises(2 * place, 2 * size),
                (_, 0) => Exponential(size),
                (_, 1) => Uniform(place, place + 2),
                _ => Normal(place, size),
            };
        }

        Distribution inner = Compose(random, depth - 1, family);
        int sides = random.NextInt(3);
        (Expr lower, Expr upper) = (sides == 0 ? null : (Expr)place, sides == 1 ? null : (Expr)(place + 0.5 + (random.NextInt(5) / 2.0)));
        return random.NextInt(4) switch
        {
            0 => inner.Truncated(lower, upper),
            1 => inner.Censored(lower, upper),
            2 => inner.ZeroInflated(size / 2),
            _ => Mixture([size / 2, 1 - (size / 2)], inner, Compose(random, depth - 1, family)),
        };
    }
}
