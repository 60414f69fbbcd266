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

        return new OutbreakShape(finalSize, InfectedAt(top), time * period / r0);

        double InfectedAt(double z) => infected - (susceptible * NearOne.Expm1(-z)) - (z / r0);
    }
}
