using MathNet.Numerics.LinearAlgebra;
using static Inference.Fn;

namespace Inference.Models.Epidemics;

/// <summary>
/// Straightens the posterior's ridge. Given the slow coordinate u, the others are close to normal, with a centre m(u) and a Cholesky
/// factor L(u) that are known at some knots. The sampler moves in u and e, where the others are m(u) + L(u) e. This is an exact change of
/// variables whatever the knots hold: poor ones cost speed, and never bias the draws.
/// </summary>
/// <param name="Order">The other coordinates, in the order of the rows of L.</param>
/// <param name="Knots">Rising values of u. With none, the coordinates are left as they are.</param>
/// <param name="Values">
/// At each knot: m, the logs of L's diagonal, and by rows the entries below it, each over its column's diagonal.
/// </param>
/// <param name="Noise">The extra noise at which L was found.</param>
/// <param name="PoissonVariance">The relative variance of a typical count without extra noise.</param>
/// <param name="NoisePowers">How each column of L grows with the counts' relative variance: 0.5 where the counts alone set it.</param>
/// <param name="Valleys">What gives u itself from the sampler's position.</param>
internal sealed record Ridge(
    int[] Order, double[] Knots, double[][] Values, double Noise, double PoissonVariance, double[] NoisePowers, Valleys Valleys)
{
    public const int Slow = 1;

    public static Ridge None { get; } = new([], [], [], 0, 0, [], Valleys.None);

    /// <summary>The coordinates at the sampler's position. Adds the log of the map's Jacobian to the model.</summary>
    public Expr[] Apply(Model model, Expr position, Expr extraNoise)
    {
        Expr[] coordinates = [.. Enumerable.Range(0, position.Length).Select(i => position[i])];
        if (Knots.Length == 0)
        {
            return coordinates;
        }

        coordinates[Slow] = Valleys.Apply(model, position[Slow]);
        Expr at = Interpolate(coordinates[Slow]);
        Expr widening = Log((Square(extraNoise) + PoissonVariance) / ((Noise * Noise) + PoissonVariance));
        Expr[] logScales = [.. NoisePowers.Select((power, i) => at[Order.Length + i] + (power * widening))];
        Expr[] steps = [.. Order.Select((coordinate, i) => Exp(logScales[i]) * position[coordinate])];
        for (int i = 0, next = 2 * Order.Length; i < Order.Length; i++)
        {
            coordinates[Order[i]] = at[i] + steps[i];
            for (int j = 0; j < i; j++)
            {
                coordinates[Order[i]] += at[next++] * steps[j];
            }
        }

        model.AddLogDensity(logScales.Aggregate((a, b) => a + b));
        return coordinates;
    }

    /// <summary>Where the sampler is when it stands on the ridge beside this peak.</summary>
    public LocalFit Beside(LocalFit peak)
    {
        double[] position = [.. peak.Position.Select((value, i) => Order.Contains(i) ? 0 : value)];
        position[Slow] = Valleys.Before(position[Slow]);
        return peak with { Position = position };
    }

    // The natural cubic spline a + b u + Σ c |u - knot|³, with Σ c = Σ c knot = 0, which goes on straight beyond the last knots.
    private Expr Interpolate(Expr u)
    {
        int count = Knots.Length;
        double width = Knots[^1] - Knots[0];
        double[] knots = Array.ConvertAll(Knots, knot => (knot - Knots[0]) / width);
        double[] Basis(double x) => [.. knots.Select(knot => Math.Pow(Math.Abs(x - knot), 3)), 1, x];
        Matrix<double> system = CreateMatrix.DenseOfRowArrays(
            [.. knots.Select(Basis), [.. knots.Select(_ => 1.0), 0, 0], [.. knots, 0, 0]]);
        Matrix<double> values = CreateMatrix.Dense(count + 2, Values[0].Length, (i, j) => i < count ? Values[i][j] : 0);
        Expr place = (u - Knots[0]) / width, distance = Abs(place - knots);
        return MatMul(system.Solve(values).Transpose().ToArray(), Concat(distance * Square(distance), Stack(1, place)));
    }
}
