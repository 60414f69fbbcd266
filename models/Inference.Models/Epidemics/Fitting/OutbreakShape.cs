using Inference.Common;
using MathNet.Numerics.Integration;

namespace Inference.Models.Epidemics;

/// <summary>The end and the peak of a plain outbreak, from its conserved quantity rather than from a simulation.</summary>
/// <param name="FinalSize">The share of the population that is ever infected, the first cases included.</param>
/// <param name="PeakShare">The largest share that is infected at one time.</param>
/// <param name="PeakTime">When that is; 0 if the outbreak falls from the start.</param>
internal readonly record struct OutbreakShape(double FinalSize, double PeakShare, double PeakTime)
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 32);

    /// <summary>The highest point up to the latest change, which stands if a further change comes before the peak.</summary>
    private (double Share, double Time) EarlierPeak { get; init; }

    public static OutbreakShape Of(double r0, double period, double infected)
    {
        double susceptible = 1 - infected, finalSize = infected + KermackMcKendrick.ShareInfected(r0, susceptible, infected);
        double slope = susceptible - (1 / r0);
        if (slope <= 0)
        {
            return new OutbreakShape(finalSize, infected, 0);
        }

        // With z = log(S(0) / S), dt = dz / (β i(z)) up to z = log(R0 s). Then z = (i(0) / slope) (exp(w) - 1) levels the early growth.
        double top = Math.Log(r0 * susceptible), scale = infected / slope, span = NearOne.Log1p(top / scale), time = 0;
        for (int k = 0; k < Rule.Order; k++)
        {
            double z = scale * NearOne.Expm1(span * Rule.GetAbscissa(k));
            time += Rule.GetWeight(k) * span * (z + scale) / InfectedAt(z);
        }

        return new OutbreakShape(finalSize, InfectedAt(top), time * period / r0) { EarlierPeak = (infected, 0) };

        double InfectedAt(double z) => infected - (susceptible * NearOne.Expm1(-z)) - (z / r0);
    }

    /// <summary>The shape of an outbreak that follows this one up to a time, and goes on from these shares with another R0.</summary>
    public OutbreakShape Changed(double time, double r0, double period, double susceptible, double infected)
    {
        // Those already removed take no part, so the rest are a population of their own.
        double rest = susceptible + infected;
        OutbreakShape after = Of(r0 * rest, period, Math.Clamp(infected / rest, 1e-300, 1 - 1e-16));
        (double share, double at) = PeakTime <= time ? (PeakShare, PeakTime) : EarlierPeak;
        bool peaksAfter = after.PeakShare * rest > share;
        return new OutbreakShape(
            1 - rest + (after.FinalSize * rest), peaksAfter ? after.PeakShare * rest : share, peaksAfter ? time + after.PeakTime : at)
        {
            EarlierPeak = infected > share ? (infected, time) : (share, at),
        };
    }
}
