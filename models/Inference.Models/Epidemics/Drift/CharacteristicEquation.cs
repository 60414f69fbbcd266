using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Models.Epidemics;

/// <summary>
/// The rates λ at which a small disturbance of the drift model's endemic state can grow. With I raised by exp(λt), S changes by
/// s(a) exp(λt), where k s' = -(λ + ε + β I) s - β S and k s(0) = γ - ε. Since N is fixed, the equation for I then asks that
/// G(λ) = λ + I β(∞) + I ∫ (β(∞) - β(a)) s(a) da be 0.
/// </summary>
internal sealed class CharacteristicEquation
{
    private readonly Stair[] _stairs;
    private readonly double _arrivals, _infected;

    public CharacteristicEquation(AntigenicDrift model, double infected, Staircase stairs)
    {
        (double gamma, double vaccination) = (model.Gamma, model.VaccinationRate);
        (_arrivals, _infected) = (gamma - vaccination, infected);
        Offset = infected * stairs.Bound;
        double largestGap = stairs.Bound - stairs.Beta[0];
        Radius = Math.Sqrt(2 * infected * largestGap * (Math.Abs(_arrivals) + gamma));

        List<Stair> kept = [];
        double inflow = (gamma * infected) + (vaccination * (model.Population - infected)), survival = 1;
        for (int i = 0; i < stairs.Count - 1 && survival > 1e-100 && stairs.Beta[i] < stairs.Bound; i++)
        {
            double beta = stairs.Beta[i], duration = stairs.Width(i) / model.DriftSpeed, loss = vaccination + (beta * infected);
            double weight = survival * (stairs.Bound - beta) / largestGap, remaining = Math.Exp(-loss * duration);
            double stay = duration * Staircase.MeanDecay(loss * duration);
            kept.Add(new Stair(duration, loss, remaining, stay, beta * inflow * survival, stairs.Bound - beta, weight));
            LongestSlope = weight > 1e-4 && double.IsFinite(stairs.Span[i]) ? Math.Max(LongestSlope, duration) : LongestSlope;
            survival *= remaining;
        }

        _stairs = [.. kept];
    }

    /// <summary>G(λ) tends to λ plus this.</summary>
    public double Offset { get; }

    /// <summary>No root with a real part above 0 is larger than this.</summary>
    public double Radius { get; }

    /// <summary>The longest time spent on a stair that stands for a slope. Swings faster than that would feel the stairs.</summary>
    public double LongestSlope { get; }

    /// <summary>
    /// On the line Re λ = <paramref name="real"/>: the most by which the integrand outgrows its value at a = 0, and for how long it
    /// matters. Roots beyond the line are within √Growth × Radius, and G can turn once for each 2π / Memory along it.
    /// </summary>
    public (double Growth, double Memory) ScalesAt(double real)
    {
        double time = 0, logGrowth = 0, memory = 0;
        foreach (Stair stair in _stairs)
        {
            double logSize = Math.Log(stair.Weight) - (real * time), decay = stair.Loss + real;
            logGrowth = Math.Max(logGrowth, logSize - (decay * stair.Duration));
            memory = logSize > -5 ? time + Math.Min(stair.Duration, 5 / Math.Max(decay, 0)) : memory;
            time += stair.Duration;
        }

        return (Math.Exp(logGrowth), memory);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex At(Complex root)
    {
        // The closed forms divide by λ, though G is smooth at 0.
        double least = 1e-7 * (Radius + Offset);
        if (Complex.Abs(root) < least / 2)
        {
            return (At(root + new Complex(0, least)) + At(root - new Complex(0, least))) / 2;
        }

        Complex flow = _arrivals, sum = 0, inverse = 1 / root;
        foreach (ref readonly Stair stair in _stairs.AsSpan())
        {
            Complex rate = root + stair.Loss, x = rate * stair.Duration, remaining, stay;
            if (Math.Abs(x.Real) + Math.Abs(x.Imaginary) < 0.01)
            {
                stay =
                    stair.Duration * (1 - (x * (0.5 - (x * ((1.0 / 6) - (x * ((1.0 / 24) - (x * ((1.0 / 120) - (x * (1.0 / 720)))))))))));
                remaining = 1 - (rate * stay);
            }
            else
            {
                remaining = Complex.Exp(-x);
                stay = (1 - remaining) / rate;
            }

            Complex drain = stair.Infections * inverse;
            sum += stair.Gap * ((flow * stay) - (drain * (stair.Stay - stay)));
            flow = (flow * remaining) - (drain * (stair.Remaining - remaining));
        }

        return root + Offset + (_infected * sum);
    }

    /// <summary>Distance is measured in time here. Stay is the mean time that someone who enters the stair spends on it.</summary>
    private readonly record struct Stair(
        double Duration, double Loss, double Remaining, double Stay, double Infections, double Gap, double Weight);
}
