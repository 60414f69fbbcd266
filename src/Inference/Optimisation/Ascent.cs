using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Optimisation;

/// <summary>
/// Climbs a log density by L-BFGS (Nocedal, 1980). A step to where the density is not finite is shortened, which library minimisers do not
/// do.
/// </summary>
internal sealed class Ascent
{
    private const int Memory = 12;

    // A step is at most this many times the longest so far, so that a climb does not leap to where the density is costly or absurd.
    private const double MostGrowth = 4;

    private readonly ILogDensity _density;
    private readonly List<Pair> _pairs = [];
    private double[] _otherPosition = [], _otherGradient = [];
    private double _longestStep = 1;
    private int _evaluations;

    /// <param name="density">The density.</param>
    /// <param name="start">Where to start. The climb takes the array over.</param>
    public Ascent(ILogDensity density, double[] start)
    {
        (_density, Position, Gradient) = (density, start, new double[start.Length]);
        Value = density.Evaluate(Position, Gradient);
    }

    public double[] Position { get; private set; }

    public double[] Gradient { get; private set; }

    public double Value { get; private set; }

    public bool IsFinite => AreFinite(Value, Gradient);

    /// <summary>Called after each step of <see cref="Climb"/>.</summary>
    public Action<Ascent>? Stepped { get; init; }

    /// <summary>Climbs until no step gains, and returns what the last one expected to gain.</summary>
    /// <param name="tolerance">An expected gain that is not worth a step.</param>
    /// <param name="mostEvaluations">When to give up.</param>
    /// <param name="goal">A log density that is high enough.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Climb(double tolerance = 1e-14, int mostEvaluations = 20_000, double goal = double.PositiveInfinity)
    {
        double[] direction = new double[Position.Length];
        double expected = double.PositiveInfinity, boost = 1;
        _pairs.Clear();
        _evaluations = 0;

        // One small gain may only mean that the curvature along a ridge has not been learnt yet.
        for (int smallGains = 0; smallGains < 3 && _evaluations < mostEvaluations && Value < goal;)
        {
            SetDirection(direction, boost);
            expected = Vectors.Dot(Gradient, direction) / 2;
            smallGains = expected > tolerance ? 0 : smallGains + 1;
            if (Step(direction, MostGrowth * _longestStep))
            {
                // Where the density bends upward there is nothing to learn, but that the steps should be longer.
                boost = Remember() ? 1 : 2 * boost;
                Stepped?.Invoke(this);
            }
            else if (_pairs.Count == 0 || expected < Math.Max(tolerance, 1e-8))
            {
                break;
            }
            else
            {
                _pairs.Clear();
            }
        }

        return expected;
    }

    /// <summary>Moves along a direction, as far as gains enough. False if no distance does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Step(double[] direction, double longest = double.PositiveInfinity)
    {
        if (_otherPosition.Length != Position.Length)
        {
            (_otherPosition, _otherGradient) = (new double[Position.Length], new double[Position.Length]);
        }

        double slope = Vectors.Dot(Gradient, direction), size = Math.Sqrt(Vectors.Dot(direction, direction));
        for (double length = Math.Min(1, longest / size); length > 1e-20 && length * slope > 1e-16 * Math.Abs(Value);)
        {
            Position.CopyTo(_otherPosition, 0);
            Vectors.AddScaled(_otherPosition, length, direction);
            double value = _density.Evaluate(_otherPosition, _otherGradient), hoped = length * slope;
            _evaluations++;
            if (AreFinite(value, _otherGradient) && value > Value && value >= Value + (1e-4 * hoped))
            {
                (Position, _otherPosition, Gradient, _otherGradient) = (_otherPosition, Position, _otherGradient, Gradient);
                (Value, _longestStep) = (value, Math.Max(_longestStep, length * size));
                return true;
            }

            // To the top of the parabola through both points, within limits.
            double share = 0.5 * hoped / (hoped + Value - value);
            length *= share > 0.1 ? Math.Min(share, 0.5) : 0.1;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AreFinite(double value, double[] gradient)
    {
        bool isFinite = double.IsFinite(value);
        foreach (double slope in gradient)
        {
            isFinite &= double.IsFinite(slope);
        }

        return isFinite;
    }

    /// <summary>Keeps the last step and the change of the gradient over it, if the density bent downward there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Remember()
    {
        (double[] move, double[] change) = (_otherPosition, _otherGradient);
        for (int i = 0; i < move.Length; i++)
        {
            (move[i], change[i]) = (Position[i] - move[i], change[i] - Gradient[i]);
        }

        double curvature = Vectors.Dot(move, change);
        if (!(curvature > 0 && double.IsNormal(curvature / Vectors.Dot(change, change))))
        {
            return false;
        }

        _pairs.Add(new Pair(move, change, curvature));
        (_otherPosition, _otherGradient) = _pairs.Count > Memory ? (_pairs[0].Move, _pairs[0].Change) : ([], []);
        _pairs.RemoveRange(0, Math.Max(0, _pairs.Count - Memory));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetDirection(double[] direction, double boost)
    {
        Span<double> shares = stackalloc double[Memory];
        Gradient.CopyTo(direction, 0);
        for (int k = _pairs.Count - 1; k >= 0; k--)
        {
            shares[k] = Vectors.Dot(_pairs[k].Move, direction) / _pairs[k].Curvature;
            Vectors.AddScaled(direction, -shares[k], _pairs[k].Change);
        }

        double steepest = 1e-300;
        foreach (double slope in Gradient)
        {
            steepest = Math.Max(steepest, Math.Abs(slope));
        }

        double scale = boost * (_pairs is [.., var last] ? last.Curvature / Vectors.Dot(last.Change, last.Change) : 0.5 / steepest);
        foreach (ref double component in direction.AsSpan())
        {
            component *= scale;
        }

        for (int k = 0; k < _pairs.Count; k++)
        {
            Vectors.AddScaled(direction, shares[k] - (Vectors.Dot(_pairs[k].Change, direction) / _pairs[k].Curvature), _pairs[k].Move);
        }
    }

    private sealed record Pair(double[] Move, double[] Change, double Curvature);
}
