using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Inference.Comparison.Cases;
using static Inference.Benchmarks.HandWritten.Wide;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace Inference.Benchmarks.HandWritten;

/// <summary>
/// The logistic regression in one loop. Its factors 1 + exp(-|t|) are multiplied, so that one logarithm serves thousands of rows.
/// </summary>
internal sealed class WellsDensity : ILogDensity
{
    // A product of this many factors of at most 2 cannot overflow.
    private const int Block = 1000, Columns = 7;

    private readonly Memory<double> _rows;
    private readonly int _padding;

    public WellsDensity(CaseData data)
    {
        static double[] Centred(double[] x, double scale)
        {
            double mean = x.Average();
            return Array.ConvertAll(x, value => (value - mean) / scale);
        }

        // Each row is multiplied by its outcome's sign, and eight rows lie together, column after column.
        double[] d = Centred(data["dist"], 100), a = Centred(data["arsenic"], 1), e = Centred(data["educ"], 4), y = data["switched"];
        double[] Row(int i) => i >= y.Length ? new double[Columns]
            : Array.ConvertAll<double, double>([1, d[i], a[i], e[i], d[i] * a[i], d[i] * e[i], a[i] * e[i]], x => x * ((2 * y[i]) - 1));
        _padding = -y.Length & (V.Count - 1);
        _rows = Aligned(Enumerable.Range(0, y.Length + _padding).Select(Row).Chunk(V.Count)
            .SelectMany(rows => Enumerable.Range(0, Columns).SelectMany(column => rows.Select(row => row[column]))));
    }

    public int Dimension => Columns;

    [MethodImpl(Hot)]
    public unsafe double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        V b0 = Vector512.Create(position[0]), b1 = Vector512.Create(position[1]), b2 = Vector512.Create(position[2]), b3 =
            Vector512.Create(position[3]);
        V b4 = Vector512.Create(position[4]), b5 = Vector512.Create(position[5]), b6 = Vector512.Create(position[6]);
        double value = _padding * Math.Log(2);
        gradient.Clear();
        Span<V> all = _rows.Vectors();
        fixed (V* first = all)
        {
            for (int start = 0; start < all.Length; start += Block * Columns)
            {
                V g0 = V.Zero, g1 = V.Zero, g2 = V.Zero, g3 = V.Zero, g4 = V.Zero, g5 = V.Zero, g6 = V.Zero, sum = V.Zero, product = V.One;
                for (V* x = first + start, end = first + Math.Min(all.Length, start + (Block * Columns)); x < end; x += Columns)
                {
                    V t = Fma(b0, x[0], Fma(b1, x[1], Fma(b2, x[2], b3 * x[3]))) + Fma(b4, x[4], Fma(b5, x[5], b6 * x[6]));
                    V decay = Decay(t), factor = decay + V.One;
                    V slope = Vector512.ConditionalSelect(Vector512.LessThan(t, V.Zero), V.One, decay) / factor;
                    sum += Vector512.MinNative(t, V.Zero);
                    product *= factor;
                    g0 = Fma(slope, x[0], g0);
                    g1 = Fma(slope, x[1], g1);
                    g2 = Fma(slope, x[2], g2);
                    g3 = Fma(slope, x[3], g3);
                    g4 = Fma(slope, x[4], g4);
                    g5 = Fma(slope, x[5], g5);
                    g6 = Fma(slope, x[6], g6);
                }

                gradient[0] += Vector512.Sum(g0);
                gradient[1] += Vector512.Sum(g1);
                gradient[2] += Vector512.Sum(g2);
                gradient[3] += Vector512.Sum(g3);
                gradient[4] += Vector512.Sum(g4);
                gradient[5] += Vector512.Sum(g5);
                gradient[6] += Vector512.Sum(g6);
                value += Vector512.Sum(sum) - SumOfLogs(product);
            }
        }

        return value;
    }
}
