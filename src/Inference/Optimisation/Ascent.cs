using Inference.Numerics;

namespace Inference.Optimisation;

/// <summary>
/// Climbs a log density by L-BFGS (Nocedal, 1980). A step to where the density is not finite is shortened, which library minimisers do not
/// do.
/// </summary>
internal sealed class Ascent
{
    private const int Memory = 12, MostIterations = 5000;

    private readonly ILogDensity _density;

    public Ascent(ILogDensity density, double[] start)
    {
        (_density, Position, Gradient) = (density, start, new double[start.Length]);
        Value = density.Evaluate(Position, Gradient);
    }

    public double[] Position { get; private set; }

    public double[] Gradient { get; private set; }

    public double Value { get; private set; }

    public bool IsFinite => double.IsFinite(Value) && Array.TrueForAll(Gradient, double.IsFinite);

    /// <summary>Climbs until no step gains, and returns what the last one expected to gain.</summary>
    public double Climb()
    {
        List<Pair> pairs = [];
        double expected = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations && expected > 1e-14; iteration++)
        {
            (double[] position, double[] gradient, double[] direction) = (Position, Gradient, Direction(pairs));
            expected = Vectors.Dot(gradient, direction) / 2;
            if (!Step(direction))
            {
                if (pairs.Count == 0 || expected < 1e-8)
                {
                    break;
                }

                pairs.Clear();
                continue;
            }

            var pair =
                new Pair([.. Position.Zip(position, (now, then) => now - then)], [.. gradient.Zip(Gradient, (then, now) => then - now)]);
            if (pair.Curvature > 0)
            {
                pairs = [.. pairs.TakeLast(Memory - 1), pair];
            }
        }

        return expected;
    }

    /// <summary>Moves along a direction, as far as gains enough. False if no distance does.</summary>
    public bool Step(double[] direction)
    {
        double slope = Vectors.Dot(Gradient, direction);
        for (double length = 1; length > 1e-20 && slope > 0; length /= 2)
        {
            var next = new Ascent(_density, [.. Position.Zip(direction, (x, d) => x + (length * d))]);
            if (next.IsFinite && next.Value > Value && next.Value >= Value + (1e-4 * length * slope))
            {
                (Position, Gradient, Value) = (next.Position, next.Gradient, next.Value);
                return true;
            }
        }

        return false;
    }

    private double[] Direction(List<Pair> pairs)
    {
        double[] direction = [.. Gradient], shares = new double[pairs.Count];
        for (int k = pairs.Count - 1; k >= 0; k--)
        {
            shares[k] = Vectors.Dot(pairs[k].Move, direction) / pairs[k].Curvature;
            Vectors.AddScaled(direction, -shares[k], pairs[k].Change);
        }

        double scale = pairs is [.., var last]
            ? last.Curvature / Vectors.Dot(last.Change, last.Change)
            : 1 / Math.Max(1e-300, Math.Sqrt(Vectors.Dot(Gradient, Gradient)));
        direction = Array.ConvertAll(direction, x => scale * x);
        for (int k = 0; k < pairs.Count; k++)
        {
            Vectors.AddScaled(direction, shares[k] - (Vectors.Dot(pairs[k].Change, direction) / pairs[k].Curvature), pairs[k].Move);
        }

        return direction;
    }

    private sealed record Pair(double[] Move, double[] Change)
    {
        public double Curvature { get; } = Vectors.Dot(Move, Change);
    }
}
