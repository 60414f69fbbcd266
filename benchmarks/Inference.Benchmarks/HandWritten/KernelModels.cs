using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Inference.Benchmarks.HandWritten.Wide;
using static Inference.Dist;
using static Inference.Fn;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace Inference.Benchmarks.HandWritten;

/// <summary>Models that spend their time in one kernel, each with its gradient written by hand. Priors are flat.</summary>
internal static unsafe class KernelModels
{
    private const int Rows = 4000;

    /// <summary>Writes the gradient at a position, and then the value.</summary>
    public delegate void Gradient(double[] position, double[] slopes);

    /// <summary>Logistic regression on two crossed effects, in random order or with each person's items in turn.</summary>
    public static (Model, Gradient) CrossedGroups(int people, int items, bool sorted)
    {
        int[] person = sorted ? [.. Enumerable.Range(0, Rows).Select(i => i / items)] : Classes(people, 1), y = Classes(2, 2);
        int[] item = sorted ? [.. Enumerable.Range(0, Rows).Select(i => i % items)] : Classes(items, 3);
        var model = new Model();
        model.Observe("y", BernoulliLogit(model.Parameter("a", Flat(), people)[person] + model.Parameter("b", Flat(), items)[item]), y);
        Memory<double> signs = Aligned(y.Select(each => 1.0 - (2 * each))), work = Aligned(new double[Rows]);
        return (model, [MethodImpl(Hot)] (position, slopes) =>
        {
            fixed (double* a = position, byA = slopes, row = work.Span, sign = signs.Span)
            fixed (int* first = person, second = item)
            {
                double* b = a + people, byB = byA + people;
                for (int i = 0; i < Rows; i++)
                {
                    row[i] = a[first[i]] + b[second[i]];
                }

                V total = default, product = V.One;
                for (int i = 0; i < Rows; i += V.Count)
                {
                    V s = *(V*)(sign + i), x = s * *(V*)(row + i), decay = Decay(x), sum = decay + V.One;
                    (total, product) = (total + Vector512.MaxNative(x, V.Zero), product * sum);
                    *(V*)(row + i) = -s * Vector512.ConditionalSelect(Vector512.LessThan(x, V.Zero), decay, V.One) / sum;
                }

                Array.Clear(slopes);
                for (int i = 0; i < Rows; i++)
                {
                    byA[first[i]] += row[i];
                    byB[second[i]] += row[i];
                }

                slopes[^1] = -Vector512.Sum(total) - SumOfLogs(product);
            }
        }
        );
    }

    /// <summary>A choice among four classes, each with its own slope on one predictor.</summary>
    public static (Model, Gradient) Softmax()
    {
        (double[] x, int[] y, var model) = (Noise(1), Classes(4, 2), new Model());
        model.Observe("y", CategoricalLogit(MatMul(Reshape(x, Rows, 1), model.Parameter("b", Flat(), length: 4, rows: 1))), y);
        (Memory<double> xs, double[] totals) = (Aligned(x), [.. Enumerable.Range(0, 4).Select(k => x.Where((_, i) => y[i] == k).Sum())]);
        return (model, [MethodImpl(Hot)] (b, slopes) =>
        {
            V g0 = default, g1 = default, g2 = default, g3 = default, shifts = default, product = V.One;
            foreach (V row in xs.Vectors())
            {
                V l0 = row * b[0], l1 = row * b[1], l2 = row * b[2], l3 = row * b[3];
                V top = Vector512.MaxNative(Vector512.MaxNative(l0, l1), Vector512.MaxNative(l2, l3));
                V e0 = Decay(l0 - top), e1 = Decay(l1 - top), e2 = Decay(l2 - top), e3 = Decay(l3 - top);
                V sum = e0 + e1 + (e2 + e3), share = row / sum;
                (shifts, product) = (shifts + top, product * sum);
                g0 += e0 * share;
                g1 += e1 * share;
                g2 += e2 * share;
                g3 += e3 * share;
            }

            Span<V> sums = [g0, g1, g2, g3];
            slopes[4] = -Vector512.Sum(shifts) - SumOfLogs(product);
            for (int k = 0; k < 4; k++)
            {
                (slopes[k], slopes[4]) = (totals[k] - Vector512.Sum(sums[k]), slopes[4] + (totals[k] * b[k]));
            }
        }
        );
    }

    /// <summary>Squared errors about a rate below 1, raised to the power of each row's time.</summary>
    public static (Model, Gradient) Powers()
    {
        (double[] time, double[] y, var model) = ([.. Noise(1).Select(Math.Abs)], Noise(2), new Model());
        model.AddLogDensity(-0.5 * Square(y - Pow(Fn.InvLogit(model.Parameter("logit", Flat())), time)));
        Memory<double> times = Aligned(time), ys = Aligned(y);
        return (model, [MethodImpl(Hot)] (position, slopes) =>
        {
            double rate = Wide.InvLogit(position[0]), log = Math.Log(rate);
            V squares = default, slope = default;
            Span<V> ts = times.Vectors(), values = ys.Vectors();
            for (int i = 0; i < ts.Length; i++)
            {
                V power = Decay(ts[i] * log), error = values[i] - power;
                squares = Fma(error, error, squares);
                slope = Fma(error * power, ts[i], slope);
            }

            (slopes[0], slopes[1]) = (Vector512.Sum(slope) * (1 - rate), -0.5 * Vector512.Sum(squares));
        }
        );
    }

    /// <summary>A hidden Markov model with three states, each with its own mean.</summary>
    public static (Model, Gradient) ForwardPass()
    {
        (double[] y, double[] moves, var model) = (Noise(1), [0.8, 0.1, 0.1, 0.2, 0.6, 0.2, 0.1, 0.2, 0.7], new Model());
        Expr mu = model.Parameter("mu", Flat(), 3);
        model.AddLogDensity(HiddenMarkov(mu.Select(mean => -0.5 * Square(y - mean)).ToExpr(), Reshape(moves, 3, 3)));
        Memory<double> ys = Aligned(y), work = Aligned(new double[6 * Rows]);
        return (model, (position, slopes) =>
        {
            fixed (double* data = ys.Span, chances = work.Span, m = moves)
            {
                slopes[3] = Emit(data, position, chances) + Forward(m, chances, chances + (3 * Rows));
                Backward(m, data, position, chances, chances + (3 * Rows), slopes);
            }
        }
        );
    }

    [MethodImpl(Hot)]
    private static double Emit(double* y, double[] mu, double* chances)
    {
        V shifts = default;
        for (int t = 0; t < Rows; t += V.Count)
        {
            V a = *(V*)(y + t) - Vector512.Create(mu[0]), b = *(V*)(y + t) - Vector512.Create(mu[1]), c = *(V*)(y + t) - Vector512.Create(mu[2]);
            (a, b, c) = (a * a * 0.5, b * b * 0.5, c * c * 0.5);
            V least = Vector512.MinNative(a, Vector512.MinNative(b, c));
            *(V*)(chances + t) = Decay(a - least);
            *(V*)(chances + Rows + t) = Decay(b - least);
            *(V*)(chances + (2 * Rows) + t) = Decay(c - least);
            shifts -= least;
        }

        return Vector512.Sum(shifts);
    }

    [MethodImpl(Hot)]
    private static double Forward(double* m, double* e, double* f)
    {
        double a = 1.0 / 3, b = a, c = a, log = 0;
        for (int t = 0; t < Rows; t++, e++, f++)
        {
            (a, b, c) = (a * e[0], b * e[Rows], c * e[2 * Rows]);
            if (a + b + c < 1e-100)
            {
                (a, b, c, log) = (a * 1e100, b * 1e100, c * 1e100, log - Math.Log(1e100));
            }

            (f[0], f[Rows], f[2 * Rows]) = (a, b, c);
            (a, b, c) = (Dot3(a, b, c, m, 3), Dot3(a, b, c, m + 1, 3), Dot3(a, b, c, m + 2, 3));
        }

        return log + Math.Log(a + b + c);
    }

    [MethodImpl(Hot)]
    private static void Backward(double* m, double* y, double[] mu, double* e, double* f, double[] slopes)
    {
        double a = 1, b = 1, c = 1, g0 = 0, g1 = 0, g2 = 0;
        for (int t = Rows - 1; t >= 0; t--)
        {
            double p0 = a * f[t], p1 = b * f[Rows + t], p2 = c * f[(2 * Rows) + t], inverse = 1 / (p0 + p1 + p2);
            (g0, g1, g2) = (g0 + (p0 * inverse * (y[t] - mu[0])), g1 + (p1 * inverse * (y[t] - mu[1])), g2 + (p2 * inverse * (y[t] - mu[2])));
            (a, b, c) = (a * e[t], b * e[Rows + t], c * e[(2 * Rows) + t]);
            if (a + b + c < 1e-100)
            {
                (a, b, c) = (a * 1e100, b * 1e100, c * 1e100);
            }

            (a, b, c) = (Dot3(a, b, c, m, 1), Dot3(a, b, c, m + 3, 1), Dot3(a, b, c, m + 6, 1));
        }

        (slopes[0], slopes[1], slopes[2]) = (g0, g1, g2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot3(double a, double b, double c, double* m, int step) =>
        double.MultiplyAddEstimate(c, m[2 * step], double.MultiplyAddEstimate(b, m[step], a * m[0]));

    private static double[] Noise(int seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, Rows).Select(_ => random.NextNormal())];
    }

    private static int[] Classes(int count, int seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, Rows).Select(_ => random.NextInt(count))];
    }
}
