using Inference.Optimisation;
using Inference.Running;
using Inference.Sampling;
using Inference.Sampling.Gibbs;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Methods;

/// <summary>
/// The joint-distribution test of a scan. Each rung starts from an exact draw of its density, made on a grid, so after any number of scans
/// all rungs must still be independent draws of theirs.
/// </summary>
public class LadderTests
{
    private const int Replicates = 6000, Scans = 4;
    private const double Limit = 4.5, Spacing = 0.004;

    private static readonly double[] s_grid = [.. Enumerable.Range(-4000, 8000).Select(i => i * Spacing)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ScansKeepTheJointDistributionOfAllRungs(bool isDiscrete) => Assert.InRange(LargestScore(isDiscrete, 1), 0, Limit);

    [Fact]
    public void TheTestNoticesPowersThatAreALittleOff() => Assert.True(LargestScore(isDiscrete: false, 0.8) > Limit);

    private static double LogNormal(double x, double mean, double sd) => (-0.5 * Math.Pow((x - mean) / sd, 2)) - Math.Log(sd);

    private static double LargestScore(bool isDiscrete, double distortion)
    {
        var model = new Model();
        Expr x = model.Parameter("x", Normal(0.5, 1.5));
        model.Observe("y", Normal(Square(x) + (isDiscrete ? model.Parameter("z", Poisson(1)) : 0), 0.8), 2);
        var options = new SampleOptions { Sampler = SamplerKind.Tempering };
        IChainTarget target = ((ITarget)model.Compile()).For(options).CreateChain(0);
        WideReference wide = isDiscrete ? new([0, 1], [2, 0.7], ((IHasWholeNumbers)target).Range) : new([0], [2], new WholeRange([], []));

        // The modes overlap and have unlike tunings, so that the choice between those matters.
        ModeMixture mixture = isDiscrete ? null : new([new Ellipsoid([-1], [[0.5]], [[2]]), new Ellipsoid([1], [[1]], [[1]])], [1, 2]);
        (IReference Reference, double Power)[] rungs = [(wide, 1), (wide, 0.4), (wide, 0.1), (wide, 0), (mixture, 0.5), (mixture, 0)];
        rungs = isDiscrete ? rungs[..4] : rungs;
        double[][] states = [.. from z in Enumerable.Range(-14, 30).Where(z => isDiscrete || z == 0)
                                from at in s_grid.Where((_, i) => !isDiscrete || i % 4 == 0)
                                select isDiscrete ? new[] { at, z } : [at]];
        double[][] totals = Array.ConvertAll(rungs, rung => RunningTotals(states, state => rung.Power == 0
            ? rung.Reference.Evaluate(state, [])
            : (rung.Power * LogPosterior(state)) + ((1 - rung.Power) * rung.Reference.Evaluate(state, []))));

        var explorer = new Explorer(target, mixture, options);
        var random = new RandomStream(1);
        List<double[]> moved = [], exact = [];
        for (int replicate = 0; replicate < Replicates; replicate++)
        {
            Rung[] all = [.. rungs.Select((rung, k) => new Rung(k == 0 ? 1 : rung.Power * distortion, Draw(k), !isDiscrete && k is 0 or > 3
                ? [new RungTuning([0.05], 0), new RungTuning([0.6], 0)]
                : [new RungTuning([0.4], 0)]))];
            var ladder = new Ladder(explorer, isDiscrete ? [new(wide, all)] : [new(wide, all[..4]), new(mixture, [all[0], .. all[4..]])]);
            for (int scan = 0; scan < Scans; scan++)
            {
                ladder.Scan(Learning.Nothing, random, []);
            }

            moved.Add(Moments([.. all.Select(rung => rung.Replica.State)]));
            exact.Add(Moments([.. rungs.Select((_, k) => Draw(k).State)]));
        }

        return Enumerable.Range(0, moved[0].Length).Max(k =>
        {
            double[] gaps = [.. moved.Zip(exact, (ours, theirs) => ours[k] - theirs[k])];
            double mean = gaps.Average();
            return Math.Abs(mean) / Math.Sqrt(gaps.Average(gap => (gap - mean) * (gap - mean)) / Replicates);
        });

        Replica Draw(int rung)
        {
            double[] state = [.. states[~Array.BinarySearch(totals[rung], random.NextDouble() * totals[rung][^1])]];
            state[0] += Spacing * (random.NextDouble() - 0.5);
            return new Replica(state);
        }
    }

    private static double LogPosterior(double[] state)
    {
        double z = state.Length > 1 ? state[1] : 0, logFactorial = Enumerable.Range(1, (int)Math.Max(0, z)).Sum(k => Math.Log(k));
        return z < 0
            ? double.NegativeInfinity
            : LogNormal(state[0], 0.5, 1.5) + LogNormal(2, (state[0] * state[0]) + z, 0.8) - logFactorial;
    }

    private static double[] RunningTotals(double[][] states, Func<double[], double> logDensity)
    {
        double total = 0;
        return Array.ConvertAll(states, state => total += Math.Exp(logDensity(state)));
    }

    private static double[] Moments(double[][] rungs) => [
        .. rungs.SelectMany(state => new[] { state[0], Math.Abs(state[0]), state[^1], Math.Exp(LogPosterior(state) / 4) }),
        .. rungs.Zip(rungs[1..], (a, b) => Math.Abs(a[0] * b[0]))];
}
