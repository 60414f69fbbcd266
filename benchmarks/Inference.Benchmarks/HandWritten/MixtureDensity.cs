using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Inference.Comparison.Cases;
using static Inference.Benchmarks.HandWritten.Wide;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace Inference.Benchmarks.HandWritten;

/// <summary>The mixture in one loop, with one exponential a row and one logarithm in all.</summary>
internal sealed class MixtureDensity(CaseData data) : ILogDensity
{
    // Each lane multiplies factors of at most 2, and 2^1000 is finite.
    private readonly Memory<double> _y = data["y"].Length <= 1000 * V.Count
        ? Aligned(WholeVectors(data["y"]))
        : throw new ArgumentException("There are too many rows for one product.", nameof(data));

    public int Dimension => 5;

    [MethodImpl(Hot)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double gap = Math.Exp(position[1]), mu0 = position[0], mu1 = mu0 + gap, theta = InvLogit(position[4]);
        double sigma0 = Math.Exp(position[2]), sigma1 = Math.Exp(position[3]), logTheta = Math.Log(theta), logRest = logTheta - position[4];
        Span<double> sums = stackalloc double[6];
        Rows(mu0, mu1, 1 / sigma0, 1 / sigma1, logTheta - position[2], logRest - position[3], sums);
        double n = _y.Length, inFirst = sums[1], dMu1 = (sums[3] / sigma1) - (mu1 / 4);
        gradient[0] = (sums[2] / sigma0) - (mu0 / 4) + dMu1;
        gradient[1] = (dMu1 * gap) + 1;
        gradient[2] = sums[4] - inFirst - (sigma0 * sigma0 / 4) + 1;
        gradient[3] = sums[5] - (n - inFirst) - (sigma1 * sigma1 / 4) + 1;
        gradient[4] = inFirst - (n * theta) + 5 - (10 * theta);

        // Two half-normals and the ordering double the density, four scales of 2 halve it, and 1 / B(5, 5) is 630.
        return sums[0] - ((n + 4) * HalfLogTwoPi) + Math.Log(630.0 / 2)
            - (((mu0 * mu0) + (mu1 * mu1) + (sigma0 * sigma0) + (sigma1 * sigma1)) / 8)
            + (5 * (logTheta + logRest)) + position[1] + position[2] + position[3];
    }

    /// <summary>Sums the log density, the first component's share, and each component's share times its z and its z².</summary>
    [MethodImpl(Hot)]
    private void Rows(double mu0, double mu1, double inverse0, double inverse1, double offset0, double offset1, Span<double> sums)
    {
        V m0 = Vector512.Create(mu0), m1 = Vector512.Create(mu1), i0 = Vector512.Create(inverse0), i1 = Vector512.Create(inverse1);
        V c0 = Vector512.Create(offset0), c1 = Vector512.Create(offset1), half = Vector512.Create(-0.5);
        V sum = V.Zero, product = V.One, shares = V.Zero, first0 = V.Zero, first1 = V.Zero, second0 = V.Zero, second1 = V.Zero;
        foreach (V y in _y.Vectors())
        {
            V z0 = (y - m0) * i0, z1 = (y - m1) * i1, square0 = z0 * z0, square1 = z1 * z1;
            V log0 = Fma(square0, half, c0), log1 = Fma(square1, half, c1), decay = Decay(log0 - log1), factor = decay + V.One;
            V share0 = Vector512.ConditionalSelect(Vector512.LessThan(log0, log1), decay, V.One) / factor, share1 = V.One - share0;
            sum += Vector512.MaxNative(log0, log1);
            product *= factor;
            shares += share0;
            first0 = Fma(share0, z0, first0);
            first1 = Fma(share1, z1, first1);
            second0 = Fma(share0, square0, second0);
            second1 = Fma(share1, square1, second1);
        }

        (sums[1], sums[2], sums[3]) = (Vector512.Sum(shares), Vector512.Sum(first0), Vector512.Sum(first1));
        (sums[4], sums[5]) = (Vector512.Sum(second0), Vector512.Sum(second1));
        sums[0] = Vector512.Sum(sum) + SumOfLogs(product);
    }
}
