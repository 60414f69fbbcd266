using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Inference.Comparison.Cases;
using static Inference.Benchmarks.HandWritten.Wide;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace Inference.Benchmarks.HandWritten;

/// <summary>GARCH(1, 1): a scalar recurrence each way, of one multiply-add a step, and all the rest in vectors.</summary>
internal sealed class GarchDensity(CaseData data) : ILogDensity
{
    private readonly Memory<double> _y = Aligned(WholeVectors(data["y"])), _variance = Aligned(data["y"]), _work = Aligned(data["y"]);
    private readonly double _first = data.Number("sigma1") * data.Number("sigma1");

    public int Dimension => 4;

    [MethodImpl(Hot)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double alpha0 = Math.Exp(position[1]), alpha1 = InvLogit(position[2]), share = InvLogit(position[3]), beta1 = (1 - alpha1) * share;
        double jacobian = position[1] + Math.Log(alpha1 * (1 - alpha1) * beta1 * (1 - share));
        Span<V> y = _y.Vectors(), variances = _variance.Vectors(), work = _work.Vectors();
        Span<double> variance = _variance.Span, steps = _work.Span;
        V mu = Vector512.Create(position[0]);
        for (int i = 0; i < y.Length; i++)
        {
            V d = y[i] - mu;
            work[i] = Fma(d * d, Vector512.Create(alpha1), Vector512.Create(alpha0));
        }

        double state = _first;
        for (int t = 0; t < steps.Length; t++)
        {
            variance[t] = state;
            state = double.MultiplyAddEstimate(beta1, state, steps[t]);
        }

        // The logs of the variances come from their product, whose exponent is taken out at each step.
        V squares = V.Zero, direct = V.Zero, product = V.One;
        Vector512<long> exponents = Vector512<long>.Zero;
        for (int i = 0; i < y.Length; i++)
        {
            V d = y[i] - mu, precision = V.One / variances[i], scaled = d * precision, square = d * scaled;
            squares += square;
            direct += scaled;
            work[i] = (square - V.One) * precision * 0.5;
            Vector512<long> bits = (product * variances[i]).AsInt64(), exponent = (bits - V.One.AsInt64()) >> 52;
            exponents += exponent;
            product = (bits - (exponent << 52)).AsDouble();
        }

        // Each step is left holding the derivative by the variance after it.
        state = 0;
        for (int t = steps.Length - 1; t >= 0; t--)
        {
            (steps[t], state) = (state, double.MultiplyAddEstimate(beta1, state, steps[t]));
        }

        V byAlpha0 = V.Zero, byAlpha1 = V.Zero, byBeta1 = V.Zero, byShock = V.Zero;
        for (int i = 0; i < y.Length; i++)
        {
            V d = y[i] - mu, pull = work[i] * d;
            byAlpha0 += work[i];
            byShock += pull;
            byAlpha1 = Fma(pull, d, byAlpha1);
            byBeta1 = Fma(work[i], variances[i], byBeta1);
        }

        double dBeta1 = Vector512.Sum(byBeta1);
        gradient[0] = Vector512.Sum(direct) - (2 * alpha1 * Vector512.Sum(byShock));
        gradient[1] = (Vector512.Sum(byAlpha0) * alpha0) + 1;
        gradient[2] = ((Vector512.Sum(byAlpha1) - (dBeta1 * share)) * alpha1 * (1 - alpha1)) + 1 - (3 * alpha1);
        gradient[3] = (dBeta1 * beta1 * (1 - share)) + 1 - (2 * share);
        double sum = Vector512.Sum(squares) + (Vector512.Sum(exponents) * Math.Log(2));
        return jacobian - (steps.Length * HalfLogTwoPi) - (0.5 * (sum + SumOfLogs(product)));
    }
}
