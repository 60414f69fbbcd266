using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>The covariance functions of Gaussian processes.</summary>
internal static class Covariances
{
    public static void AddTo(FunctionTable t)
    {
        Stationary(t, "gp_exp_quad_cov cov_exp_quad", squared => Exp(-0.5 * squared), isOfSquare: true);
        Stationary(t, "gp_exponential_cov", r => Exp(-r));
        Stationary(t, "gp_matern32_cov", r => (1 + (Math.Sqrt(3) * r)) * Exp(-Math.Sqrt(3) * r));
        Stationary(t, "gp_matern52_cov", r => (1 + (Math.Sqrt(5) * r) + (5.0 / 3 * Square(r))) * Exp(-Math.Sqrt(5) * r));
        t.Add("gp_periodic_cov", Signatures("real, real, real"), a =>
        {
            (Value x, Value y, Value[] rest) = Split(a, 3);
            Value sine = Map(Math.PI * Root(SquaredDistances(x, y, 1)) / rest[2], Math.Sin, Fn.Sin);
            return Square(rest[0]) * Exp(-2 * Square(sine / rest[1]));
        });
        t.Add("gp_dot_prod_cov", Signatures("real"), a =>
        {
            (Value x, Value y, Value[] rest) = Split(a, 1);
            return Square(rest[0]) + Times(x, Transpose(y));
        });
    }

    private static string Signatures(string rest) =>
        $"real[]|vector[], {rest} -> matrix; real[], real[], {rest} -> matrix; vector[], vector[], {rest} -> matrix";

    private static void Stationary(FunctionTable t, string name, Func<Value, Value> correlation, bool isOfSquare = false) => t.Add(
        name,
        Signatures("real, real") + "; vector[], real, real[] -> matrix; vector[], vector[], real, real[] -> matrix",
        a =>
        {
            // One length scale divides last, so that distances between data stay data.
            (Value x, Value y, Value[] rest) = Split(a, 2);
            (Value each, Value all) = rest[1].IsScalar ? (1, rest[1]) : (rest[1], (Value)1);
            Value squared = SquaredDistances(x, y, each);
            return Square(rest[0]) * correlation(isOfSquare ? squared / Square(all) : Root(squared) / all);
        });

    /// <summary>The two sets of points, each as a matrix with a row for a point, and the remaining arguments.</summary>
    private static (Value X, Value Y, Value[] Others) Split(Arguments a, int others)
    {
        Array.ForEach(a.Values[^others..], argument => a.Require(argument, Domain.NonNegative, "An argument"));
        return (Points(a[0]), Points(a[a.Count - others - 1]), a.Values[^others..]);

        static Value Points(Value x) => x.Items.IsNested ? StackRows(x) : x.Items.As(Form.Matrix, x.Count, 1);
    }

    private static Value SquaredDistances(Value x, Value y, Value scales)
    {
        Value sum = Fill(Form.Matrix, x.Rows, y.Rows, 0);
        if (sum.Count > 0 && (x.Columns != y.Columns || (!scales.IsScalar && scales.Count != x.Columns)))
        {
            throw Fault.Error($"The points and the length scales differ in their number of dimensions.");
        }

        for (int d = 0; d < x.Columns && sum.Count > 0; d++)
        {
            sum += Square(AsColumns(Column(x, d), y.Rows) - AsRows(Column(y, d), x.Rows)) / Square(scales[d]);
        }

        return sum;
    }

    // A point's distance from itself has no slope, although a root has an infinite one there.
    private static Value Root(Value squared) => Where(squared > 0, Sqrt(squared), 0);
}
