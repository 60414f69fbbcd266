using Inference.Compiler;
using Inference.Graph;
using Inference.Numerics;

namespace Inference;

// Random draws and quantiles. They work on plain numbers: the values of DrawInputs for one draw, end to end.
public abstract partial class Distribution
{
    private double[]? _fixedInputs;

    /// <summary>
    /// Whether values can be drawn from it. They cannot from an improper prior, or from a user's own distribution with no Draw.
    /// </summary>
    public bool CanDraw => WhyNoDraws is null;

    /// <summary>What a draw or a quantile is computed from.</summary>
    internal virtual Argument[] DrawInputs => Arguments;

    /// <summary>Whether <see cref="QuantileAt"/> works.</summary>
    internal virtual bool HasQuantile => false;

    /// <summary>Why there are no draws, as the end of a sentence; null if there are.</summary>
    internal virtual string? WhyNoDraws => Array.Find(_parts, part => part.WhyNoDraws is not null)?.WhyNoDraws;

    /// <summary>
    /// For a prior that is not normalised, and so weighs the unknowns that it depends on: the log of its mass, for each value.
    /// </summary>
    internal virtual Expr? LogWeight => null;

    /// <summary>How many numbers one draw is computed from.</summary>
    internal int InputWidth => DrawInputs.Sum(input => input.Width);

    /// <summary>Draws a single number. Every argument must be data.</summary>
    public double Draw(RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(random);
        RequireDraws("a value");
        double[] inputs = FixedInputs(nameof(Draw));
        return DrawNumber(random, inputs);
    }

    /// <summary>Draws a whole vector or matrix, which comes row by row. Every argument must be data.</summary>
    public double[] DrawValues(RandomStream random)
    {
        ArgumentNullException.ThrowIfNull(random);
        RequireFixed(nameof(DrawValues));
        var plan = new DrawPlan(this, Name, Shape);
        double[] values = new double[Shape.Length];
        plan.Fill(random, plan.Inputs.Evaluate(), values);
        return values;
    }

    /// <summary>The least value whose CDF is at least p. Every argument must be a single number.</summary>
    public double Quantile(double p)
    {
        if (!(p is >= 0 and <= 1))
        {
            throw new InputException(FormattableString.Invariant($"The probability is {p}, but a quantile needs one from 0 to 1."));
        }

        double[] inputs = FixedInputs(nameof(Quantile));
        double logit = Math.Log(p / (1 - p));
        return HasQuantile ? QuantileAt(inputs, logit) : SearchQuantile(logit);
    }

    /// <summary>The quantile of the probability with this logit, which resolves both far tails.</summary>
    internal virtual double QuantileAt(ReadOnlySpan<double> inputs, double logit) => throw new NotSupportedException();

    /// <summary>Draws one value of a distribution of single numbers.</summary>
    internal virtual double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => QuantileAt(inputs, random.NextLogit());

    /// <summary>Draws one value.</summary>
    internal virtual void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value) =>
        value[0] = DrawNumber(random, inputs);

    internal void RequireDraws(string subject)
    {
        if (WhyNoDraws is { } reason)
        {
            throw new ModelException($"There is no way to draw {subject} from {this}: {reason}.");
        }
    }

    /// <summary>Keeps a draw that has underflowed inside a support that leaves out 0, so that simulated data can be observed.</summary>
    private protected static double AboveZero(double value) => Math.Max(value, double.Epsilon);

    /// <summary>Whether a point with this log tail (the upper one for a positive logit) is at or above the quantile.</summary>
    /// <remarks>The slack keeps rounding from moving a quantile whose probability is exactly a step of the CDF.</remarks>
    private protected static bool Reaches(double logTail, double logit, double slack = 1e-13)
    {
        double target = -Special.Log1pExp(Math.Abs(logit));
        return logit > 0 ? logTail <= target * (1 - slack) : logTail >= target * (1 + slack);
    }

    /// <summary>The quantile of a count from 0 to highest, searched for from its normal approximation.</summary>
    private protected static double CountQuantile(
        Func<double, bool, LogTail> tail, double logit, double mean, double variance, double highest)
    {
        if (!double.IsFinite(logit) || variance == 0)
        {
            return variance == 0 ? mean : logit < 0 ? 0 : highest;
        }

        double start = mean + Math.Sqrt(variance) * StandardNormal.Quantile(logit);
        return TailInverse.FirstCount(
            count => Reaches(tail(count, logit > 0).Value, logit), double.IsFinite(start) ? start : mean, 0, highest);
    }

    private double SearchQuantile(double logit)
    {
        Node tail = LogTailAnywhere(new(Nodes.Input(Dependence.Continuous, 0, Shape.Scalar)), upper: logit > 0).Node;
        if (!double.IsFinite(logit))
        {
            return logit < 0 ? Extent.Hull.Lower : Extent.Hull.Upper;
        }

        var interpreter = new Interpreter(new Subgraph(Pipeline.MakeExact(tail), 1));
        return TailInverse.FirstReal(x =>
        {
            interpreter.Continuous[0] = x;
            interpreter.Run();
            return Reaches(interpreter.Output[0], logit, IsDiscrete ? 1e-13 : 0);
        });
    }

    private double[] FixedInputs(string method)
    {
        if (_fixedInputs is null)
        {
            RequireFixed(method);
            _fixedInputs = Shape.Rank == 0 ? [.. DrawInputs.SelectMany(input => Support.ValuesOf(input.Value))]
                : throw new ModelException($"{method} needs a distribution of a single number, but {this} gives {Shape}.");
        }

        return _fixedInputs;
    }

    private void RequireFixed(string method)
    {
        if (!IsFixed)
        {
            throw new ModelException(
                $"{method} needs arguments that are data, but {this} depends on unknowns. Sample the model, "
                + "and predict from its posterior.");
        }
    }
}
