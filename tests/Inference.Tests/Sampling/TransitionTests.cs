using Inference.Sampling.Dynamics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Inference.Tests.Sampling;

public class TransitionTests
{
    [Theory]
    [InlineData(1, 0, 0.3)]
    [InlineData(5, 0, 0.1)]
    [InlineData(5, 5, 0.15)]
    [InlineData(19, 19, 0.1)]
    [InlineData(41, 2, 0.08)]
    public void TreesMatchARecursiveImplementationWithAnExplicitMetric(int dimension, int rank, double step)
    {
        TestDensity density = TestDensity.Autoregression(dimension, 0.9);
        Hamiltonian hamiltonian = Prepare(density, rank);
        var nuts = new Nuts(hamiltonian, 10);
        var reference = new RecursiveNuts(density, MetricRoot(hamiltonian));
        for (int draw = 0; draw < 25; draw++)
        {
            reference.Build(hamiltonian.Position.ToArray(), step, new RandomStream(draw));
            TransitionRecord record = nuts.Move(step, 10, new RandomStream(draw));

            Assert.Equal((reference.Depth, reference.Acceptances.Count), (record.Depth, record.Leapfrogs));
            Near.Equal(reference.Acceptances.Average(), record.Acceptance, 1e-9);
            Vector<double> chosen = Vector<double>.Build.Dense(hamiltonian.Position.ToArray());
            Assert.Contains(reference.Candidates, candidate => (candidate - chosen).L2Norm() < 1e-9);
        }
    }

    [Theory]
    [InlineData(false, 0, 0.55)]
    [InlineData(false, 2, 0.5)]
    [InlineData(true, 0, 0.55)]
    [InlineData(true, 2, 0.5)]
    public void ExactDrawsStayExactEvenWithACoarseStep(bool isStatic, int rank, double step)
    {
        const int Count = 30_000;
        Hamiltonian hamiltonian = Prepare(TestDensity.Autoregression(2, 0.8), rank);
        ITransition transition = isStatic ? new StaticHmc(hamiltonian, 2) : new Nuts(hamiltonian, 10);
        var random = new RandomStream(3);
        double[] levels = new double[Count];
        int moves = 0;
        for (int i = 0; i < Count; i++)
        {
            double start = hamiltonian.Position[0] = random.NextNormal();
            hamiltonian.Position[1] = (0.8 * start) + (0.6 * random.NextNormal());
            hamiltonian.Evaluate();
            transition.Move(step, 10, random);
            transition.Move(step, 10, random);
            moves += hamiltonian.Position[0] == start ? 0 : 1;
            levels[i] = Normal.CDF(0, 1, (hamiltonian.Position[1] - hamiltonian.Position[0]) / Math.Sqrt(0.4));
        }

        // Kolmogorov's statistic exceeds 2.2 about once in 8,000 times.
        Assert.InRange(levels.Order().Select((level, i) => Math.Abs(level - ((i + 0.5) / Count))).Max() * Math.Sqrt(Count), 0, 2.2);
        Assert.True(moves > Count / 2);
    }

    [Fact]
    public void ATurnBetweenTwoSubtreesIsNotMissedAtAnyStepSize()
    {
        for (double step = 0.05; step <= 0.5; step += 0.005)
        {
            var options = new SampleOptions { Seed = 1, Chains = 1, Draws = 30, Warmup = 0, StepSize = step, Metric = MetricKind.Unit };
            int deepest = Sampler.Sample(TestDensity.StandardNormal(200), options).Chains[0].TreeDepth.Max();
            Assert.True(deepest < 10, $"depth {deepest} at step {step}");
        }
    }

    [Fact]
    public void AFallInEnergyBeyondTheRangeOfExpIsFollowed()
    {
        var hamiltonian = new Hamiltonian(TestDensity.StandardNormal(1).AsChainTarget());
        hamiltonian.Position[0] = 1e4;
        hamiltonian.Evaluate();

        TransitionRecord record = new Nuts(hamiltonian, 10).Move(0.3, 10, new RandomStream(1));

        // Leapfrog's energy is lowest where the orbit crosses the mode, and that point outweighs all others.
        Assert.Equal(1, record.Acceptance);
        Assert.InRange(hamiltonian.Position[0], -1600, 9600);
    }

    [Theory]
    [InlineData(double.NaN, 0)]
    [InlineData(double.NegativeInfinity, 0)]
    [InlineData(double.PositiveInfinity, 0)]
    [InlineData(0, double.NaN)]
    public void APointThatIsNotFiniteIsRejectedAndCounted(double value, double slope)
    {
        var halfNormal = new TestDensity(1, (x, gradient) =>
        {
            gradient[0] = x[0] > 0 ? -x[0] : slope;
            return x[0] > 0 ? -0.5 * x[0] * x[0] : value;
        });

        Posterior posterior = Sampler.Sample(halfNormal, new SampleOptions { Seed = 1, Draws = 3000 });

        PosteriorAssert.Mean(Math.Sqrt(2 / Math.PI), posterior, "x[0]");
        string cause = value == 0 ? "the gradient is not finite" : "the log density is not finite";
        Assert.Equal(posterior.Divergences, posterior.Chains.Sum(chain => chain.Rejections[cause]));
        Assert.Contains(posterior.Warnings, warning => warning.Contains(cause, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(40)]
    public void ATransitionAllocatesNothing(int rank)
    {
        var nuts = new Nuts(Prepare(TestDensity.StandardNormal(40), rank), 10);
        var random = new RandomStream(1);
        nuts.Move(0.1, 10, random);
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 100; i++)
        {
            nuts.Move(0.1, 10, random);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static Hamiltonian Prepare(TestDensity density, int rank)
    {
        var random = new RandomStream(rank);
        var hamiltonian = new Hamiltonian(density.AsChainTarget());
        for (int i = 0; i < density.Dimension; i++)
        {
            hamiltonian.Metric.Scales[i] = 0.8 + (0.4 * random.NextDouble());
        }

        if (rank > 0)
        {
            double[][] directions =
                Matrix<double>.Build.Dense(density.Dimension, rank, (_, _) => random.NextNormal()).QR().Q.ToColumnArrays();
            hamiltonian.Metric.Correction = new Correction(directions, [.. directions.Select(_ => 0.5 + random.NextDouble())]);
        }

        hamiltonian.Evaluate();
        return hamiltonian;
    }

    private static Matrix<double> MetricRoot(Hamiltonian hamiltonian)
    {
        Matrix<double> root = Matrix<double>.Build.DenseIdentity(hamiltonian.Dimension);
        for (int k = 0; k < hamiltonian.Metric.Correction?.Variances.Length; k++)
        {
            Vector<double> direction = Vector<double>.Build.Dense(hamiltonian.Metric.Correction.Directions[k]);
            root += (Math.Sqrt(hamiltonian.Metric.Correction.Variances[k]) - 1) * direction.OuterProduct(direction);
        }

        return Matrix<double>.Build.DenseOfDiagonalArray(hamiltonian.Metric.Scales.ToArray()) * root;
    }

    /// <summary>The tree by its definition: lists of points in time order, in the original coordinates.</summary>
    private sealed class RecursiveNuts(ILogDensity density, Matrix<double> root)
    {
        private readonly Matrix<double> _inverseMetric = root * root.Transpose();
        private double _startEnergy;

        public int Depth { get; private set; }

        public List<double> Acceptances { get; } = [];

        public IEnumerable<Vector<double>> Candidates { get; private set; }

        public void Build(double[] start, double step, RandomStream random)
        {
            Vector<double> normal = Vector<double>.Build.Dense(start.Length, _ => random.NextNormal());
            List<State> tree = [new(Vector<double>.Build.Dense(start), root.Transpose().Solve(normal))];
            ulong directions = random.NextBits();
            (_startEnergy, Depth) = (Energy(tree[0]), 0);
            Acceptances.Clear();
            for (bool goesOn = true; goesOn && Depth < 10; Depth++)
            {
                bool isForward = ((directions >> Depth) & 1) == 1;
                if (Subtree(isForward ? tree[^1] : tree[0], isForward ? step : -step, Depth) is not { } added)
                {
                    break;
                }

                tree = isForward ? [.. tree, .. added] : [.. Enumerable.Reverse(added), .. tree];
                goesOn = !HasTurned(tree);
            }

            Candidates = tree.Select(state => state.X);
        }

        private List<State> Subtree(State from, double step, int depth)
        {
            if (depth == 0)
            {
                Vector<double> half = from.P + (step / 2 * Evaluate(from.X).Gradient), x = from.X + (step * (_inverseMetric * half));
                var state = new State(x, half + (step / 2 * Evaluate(x).Gradient));
                Acceptances.Add(Math.Min(1, Math.Exp(_startEnergy - Energy(state))));
                return [state];
            }

            return Subtree(from, step, depth - 1) is { } first && Subtree(first[^1], step, depth - 1) is { } second
                && !HasTurned([.. first, .. second])
                ? [.. first, .. second]
                : null;
        }

        private bool HasTurned(List<State> path) =>
            new[] { path, path[..((path.Count / 2) + 1)], path[((path.Count / 2) - 1)..] }.Any(stretch =>
            {
                Vector<double> sum = _inverseMetric * stretch.Select(state => state.P).Aggregate((a, b) => a + b);
                return stretch[0].P * sum <= 0 || stretch[^1].P * sum <= 0;
            });

        private double Energy(State state) => (0.5 * (state.P * (_inverseMetric * state.P))) - Evaluate(state.X).Value;

        private (double Value, Vector<double> Gradient) Evaluate(Vector<double> x)
        {
            double[] gradient = new double[x.Count];
            return (density.Evaluate(x.ToArray(), gradient), Vector<double>.Build.Dense(gradient));
        }

        private sealed record State(Vector<double> X, Vector<double> P);
    }
}
