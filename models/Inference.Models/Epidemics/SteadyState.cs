using System.Numerics;
using static Inference.Models.Epidemics.Wording;

namespace Inference.Models.Epidemics;

/// <summary>A state in which nothing changes, and what becomes of a small disturbance to it.</summary>
public sealed class SteadyState
{
    internal SteadyState(double susceptible, double infected, Complex leadingRoot)
    {
        Susceptible = susceptible;
        Infected = infected;
        LeadingRoot = new Complex(leadingRoot.Real, Math.Abs(leadingRoot.Imaginary));
    }

    /// <summary>S. In the drift model this is everyone who is not infected.</summary>
    public double Susceptible { get; }

    /// <summary>E, which is 0 in a model with no latent class.</summary>
    public double Latent { get; internal init; }

    /// <summary>I.</summary>
    public double Infected { get; }

    /// <summary>R, which is 0 in the drift model.</summary>
    public double Recovered { get; internal init; }

    /// <summary>The root of the characteristic equation with the largest real part. A disturbance goes as exp(root × time).</summary>
    public Complex LeadingRoot { get; }

    /// <summary>Whether small disturbances die out.</summary>
    public bool IsStable => LeadingRoot.Real < 0;

    /// <summary>The period of small swings about the state, or null if it does not swing.</summary>
    public double? Period => LeadingRoot.Imaginary > 0 ? 2 * Math.PI / LeadingRoot.Imaginary : null;

    /// <summary>The time in which a disturbance shrinks by a factor of e, or null if it does not shrink.</summary>
    public double? DampingTime => IsStable ? -1 / LeadingRoot.Real : null;

    /// <summary>The state and its stability, in sentences.</summary>
    public override string ToString()
    {
        string exposed = Latent > 0 ? $", E = {Number(Latent)}" : "", recovered = Recovered > 0 ? $", R = {Number(Recovered)}" : "";
        string fate = (DampingTime, Period) switch
        {
            ({ } time, { } period) =>
                $"stable: swings about it have a period of {Number(period)} and shrink by a factor of e every {Number(time)}",
            ({ } time, null) => $"stable: a disturbance shrinks by a factor of e every {Number(time)}, without swings",
            (null, { } period) => $"unstable: small swings about it grow and persist, with a period of {Number(period)} at first",
            _ => LeadingRoot.Real > 0 ? "unstable" : "on the edge of stability",
        };
        return $"S = {Number(Susceptible)}{exposed}, I = {Number(Infected)}{recovered}. It is {fate}.";
    }
}
