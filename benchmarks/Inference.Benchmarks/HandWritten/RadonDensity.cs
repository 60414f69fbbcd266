using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Inference.Comparison.Cases;
using static Inference.Benchmarks.HandWritten.Wide;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace Inference.Benchmarks.HandWritten;

/// <summary>The hierarchy from each county's count and means, and three sums of products within counties.</summary>
internal sealed class RadonDensity : ILogDensity
{
    private readonly Memory<double> _count, _meanX, _meanY;
    private readonly double _xx, _xy, _yy;
    private readonly int _counties, _rows;

    public RadonDensity(CaseData data)
    {
        (double[] x, double[] y, int[] county) = (data["floor_measure"], data["log_radon"], data.Indices("county_idx"));
        (_counties, _rows) = (data.Count("J"), y.Length);
        ILookup<int, int> homes = Enumerable.Range(0, _rows).ToLookup(i => county[i]);
        Memory<double> Means(double[] values) =>
            Aligned(Enumerable.Range(0, _counties).Select(j => homes[j].Select(i => values[i]).DefaultIfEmpty().Average()));
        (_count, _meanX, _meanY) = (Aligned(Enumerable.Range(0, _counties).Select(j => (double)homes[j].Count())), Means(x), Means(y));
        for (int i = 0; i < _rows; i++)
        {
            double dx = x[i] - _meanX.Span[county[i]], dy = y[i] - _meanY.Span[county[i]];
            (_xx, _xy, _yy) = (_xx + (dx * dx), _xy + (dx * dy), _yy + (dy * dy));
        }
    }

    public int Dimension => _counties + 4;

    [MethodImpl(Hot)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        int counties = _counties;
        double mu = position[counties], beta = position[counties + 1], logSpread = position[counties + 2], logSigma =
            position[counties + 3];
        double spread = Math.Exp(logSpread), sigma = Math.Exp(logSigma), precision = 1 / (sigma * sigma), pull = spread * precision;
        ReadOnlySpan<V> z = MemoryMarshal.Cast<double, V>(position[..counties]), count = _count.Vectors(), meanX = _meanX.Vectors(), meanY =
            _meanY.Vectors();
        Span<V> slopes = MemoryMarshal.Cast<double, V>(gradient[..counties]);
        V minusMu = Vector512.Create(-mu), minusBeta = Vector512.Create(-beta), minusSpread = Vector512.Create(-spread), pulls =
            Vector512.Create(pull);
        V sumSquares = V.Zero, sumMu = V.Zero, sumBeta = V.Zero, sumSpread = V.Zero, sumPrior = V.Zero;
        for (int i = 0; i < z.Length; i++)
        {
            V x = meanX[i], residual = Fma(minusSpread, z[i], Fma(minusBeta, x, meanY[i] + minusMu)), weighted = residual * count[i];
            sumSquares = Fma(weighted, residual, sumSquares);
            sumMu += weighted;
            sumBeta = Fma(weighted, x, sumBeta);
            sumSpread = Fma(weighted, z[i], sumSpread);
            sumPrior = Fma(z[i], z[i], sumPrior);
            slopes[i] = Fma(weighted, pulls, -z[i]);
        }

        double squares = Vector512.Sum(sumSquares) + _yy + (beta * ((beta * _xx) - (2 * _xy))), prior = Vector512.Sum(sumPrior);
        double byMu = Vector512.Sum(sumMu), byBeta = Vector512.Sum(sumBeta) + _xy - (beta * _xx), bySpread = Vector512.Sum(sumSpread);
        for (int j = z.Length * V.Count; j < counties; j++)
        {
            (int i, int lane) = Math.DivRem(j, V.Count);
            double x = meanX[i][lane], residual = meanY[i][lane] - mu - (beta * x) - (spread * position[j]), weighted =
                residual * count[i][lane];
            (squares, prior) = (squares + (weighted * residual), prior + (position[j] * position[j]));
            (byMu, byBeta, bySpread) = (byMu + weighted, byBeta + (weighted * x), bySpread + (weighted * position[j]));
            gradient[j] = (weighted * pull) - position[j];
        }

        gradient[counties] = (byMu * precision) - (mu / 100);
        gradient[counties + 1] = (byBeta * precision) - (beta / 100);
        gradient[counties + 2] = (bySpread * pull) - (spread * spread) + 1;
        gradient[counties + 3] = (squares * precision) - _rows - (sigma * sigma) + 1;

        // Two half-normals and two scales of 10 give the factor 4 / 100.
        return (-0.5 * ((squares * precision) + prior + (((mu * mu) + (beta * beta)) / 100) + (spread * spread) + (sigma * sigma)))
            + logSpread + ((1 - _rows) * logSigma) - ((_rows + counties + 4) * HalfLogTwoPi) + Math.Log(0.04);
    }
}
