using Inference.Running;
using Inference.Sampling;
using Inference.Storage;

namespace Inference.Tests.Sampling;

internal delegate double DensityFunction(ReadOnlySpan<double> x, Span<double> gradient);

/// <summary>Densities with known moments, written by hand so that the sampler is tested apart from the compiler.</summary>
internal sealed class TestDensity(int dimension, DensityFunction function) : ILogDensity
{
    public int Dimension => dimension;

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => function(position, gradient);

    public IChainTarget AsChainTarget() => new DensityTarget(this, () => this, null).CreateChain(0);

    public static TestDensity StandardNormal(int dimension) => Autoregression(dimension, 0);

    public static TestDensity Normal(params double[] sds) => new(sds.Length, (x, gradient) =>
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            gradient[i] = -x[i] / (sds[i] * sds[i]);
            sum += 0.5 * x[i] * gradient[i];
        }

        return sum;
    });

    /// <summary>Unit variances, and a correlation of rho to the power |i - j|.</summary>
    public static TestDensity Autoregression(int dimension, double rho) => new(dimension, (x, gradient) =>
    {
        double squares = x[0] * x[0];
        gradient[0] = -x[0];
        for (int i = 1; i < x.Length; i++)
        {
            double error = x[i] - (rho * x[i - 1]), weighted = error / (1 - (rho * rho));
            squares += error * weighted;
            gradient[i] = -weighted;
            gradient[i - 1] += rho * weighted;
        }

        return -0.5 * squares;
    });

    /// <summary>Standard normals whose sum is held tightly: one narrow direction, and each variance about 1 - 1 / dimension.</summary>
    public static TestDensity NearlySummingToZero(int dimension) => new(dimension, (x, gradient) =>
    {
        double sum = 0, squares = 0;
        foreach (double value in x)
        {
            (sum, squares) = (sum + value, squares + (value * value));
        }

        for (int i = 0; i < x.Length; i++)
        {
            gradient[i] = -x[i] - (10 * sum);
        }

        return (-0.5 * squares) - (5 * sum * sum);
    });

    public static TestDensity StudentT(int dimension, double df) => new(dimension, (x, gradient) =>
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            gradient[i] = -(df + 1) * x[i] / (df + (x[i] * x[i]));
            sum -= 0.5 * (df + 1) * Math.Log(df + (x[i] * x[i]));
        }

        return sum;
    });

    /// <summary>x[0] is normal with this sd, and is the log variance of each of the others.</summary>
    public static TestDensity Funnel(int dimension, double sd = 1) => new(dimension, (x, gradient) =>
    {
        double precision = Math.Exp(-x[0]), squares = 0;
        for (int i = 1; i < x.Length; i++)
        {
            gradient[i] = -x[i] * precision;
            squares += x[i] * x[i];
        }

        gradient[0] = (-x[0] / (sd * sd)) + (0.5 * ((squares * precision) - (dimension - 1)));
        return -0.5 * ((x[0] * x[0] / (sd * sd)) + (squares * precision) + ((dimension - 1) * x[0]));
    });

    /// <summary>
    /// Normal modes at x[0] = -30 (sd 1) and +30, with this sd in the other coordinates and this log mass against the first.
    /// </summary>
    public static TestDensity TwoModes(int dimension, double sd, double logMass) => new(dimension, (x, gradient) =>
    {
        bool isSecond = x[0] > 0;
        gradient[0] = (isSecond ? 30 : -30) - x[0];
        double value = (-0.5 * gradient[0] * gradient[0]) + (isSecond ? logMass - ((dimension - 1) * Math.Log(sd)) : 0);
        for (int i = 1; i < x.Length; i++)
        {
            gradient[i] = -x[i] / (isSecond ? sd * sd : 1);
            value += 0.5 * x[i] * gradient[i];
        }

        return value;
    });

    /// <summary>Intercept, slope and log sd of a straight line, all with flat priors.</summary>
    public static TestDensity Line(double[] xs, double[] ys) => new(3, (p, gradient) =>
    {
        double precision = Math.Exp(-2 * p[2]), squares = 0;
        gradient.Clear();
        for (int i = 0; i < xs.Length; i++)
        {
            double error = ys[i] - p[0] - (p[1] * xs[i]);
            squares += error * error;
            gradient[0] += error * precision;
            gradient[1] += error * precision * xs[i];
        }

        gradient[2] = (squares * precision) - xs.Length;
        return (-0.5 * squares * precision) - (xs.Length * p[2]);
    });
}

/// <summary>z ~ Bernoulli(0.3), x ~ N(2 z, 1) and 1.5 ~ N(x, 1). A sweep draws z, and x too when there is no gradient step.</summary>
internal sealed class SwitchTarget(bool hasGradientStep, double observed = 1.5) : ITarget, IChainTarget
{
    public const double ProbabilityOfOne = 0.4140378359026324;

    private double _z, _x;

    public int Dimension => hasGradientStep ? 1 : 0;

    public IReadOnlyList<PosteriorVariable> Variables { get; } =
        [new("z", kind: VariableKind.Discrete), new("x"), new("replicate", kind: VariableKind.Predictive)];

    public IReadOnlyDictionary<string, string> Steps => new Dictionary<string, string> { ["z"] = "enumeration" };

    public ModelSignature Signature() => new("", "", FormattableString.Invariant($"{observed}"));

    public IChainTarget CreateChain(int spareThreads) => new SwitchTarget(hasGradientStep, observed);

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double x = X(position);
        gradient.Fill((2 * _z) - x + observed - x);
        return Math.Log(_z == 1 ? 0.3 : 0.7) - (0.5 * (Math.Pow(x - (2 * _z), 2) + Math.Pow(observed - x, 2)));
    }

    public void ProposeStart(
        Span<double> position, int attempt, IReadOnlyDictionary<string, double[]> initialValues, RandomStream random) =>
        position.Fill(_x = random.NextNormal());

    public string ExplainFailedStart(ReadOnlySpan<double> position) => throw new InvalidOperationException("Every start is valid.");

    public bool Sweep(Span<double> position, RandomStream random, bool isWarmup)
    {
        double odds = 0.3 / 0.7 * Math.Exp((2 * X(position)) - 2), before = _z;
        _z = random.NextDouble() < odds / (1 + odds) ? 1 : 0;
        _x = _z + (observed / 2) + (random.NextNormal() / Math.Sqrt(2));
        return _z != before || !hasGradientStep;
    }

    public void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random) =>
        (values[0], values[1], values[2]) = (_z, X(position), X(position) + random.NextNormal());

    public double[] SaveState() => [_z, _x];

    public bool TryRestore(ReadOnlySpan<double> storedPosition, ReadOnlySpan<double> state, Span<double> position)
    {
        (_z, _x) = (state[0], state[1]);
        return storedPosition.TryCopyTo(position);
    }

    private double X(ReadOnlySpan<double> position) => hasGradientStep ? position[0] : _x;
}

/// <summary>Reports at once, on the chain's own thread.</summary>
internal sealed class Listener(Action<SampleProgress> listen) : IProgress<SampleProgress>
{
    public void Report(SampleProgress value) => listen(value);
}

internal static class PosteriorAssert
{
    /// <summary>The mean of a function of one value is as expected, within Monte Carlo error.</summary>
    public static void Mean(double expected, Posterior posterior, string name, Func<double, double> function = null)
    {
        ParameterSummary summary = posterior.With("f", [.. posterior.Draws(name).Select(function ?? (x => x))]).Summary()["f"];
        Near.MonteCarlo(expected, summary.Mean, summary.McseMean, what: name);
    }

    /// <summary>All draws and statistics are the same, bit for bit.</summary>
    public static void Identical(Posterior expected, Posterior actual) => Assert.Equal(Bits(expected), Bits(actual));

    private static long[][] Bits(Posterior posterior) =>
    [
        .. posterior.Chains.Select(chain => chain.Columns.SelectMany(column => column.ToArray())
            .Concat([.. chain.LogDensity, .. chain.Acceptance, .. chain.StepSize, .. chain.Energy, .. chain.TreeDepth, .. chain.Leapfrogs])
            .Concat(chain.Divergent.Select(diverged => diverged ? 1.0 : 0))
            .Select(BitConverter.DoubleToInt64Bits)
            .ToArray()),
    ];
}
