using System.Runtime.CompilerServices;
using Inference.Graph;
using Inference.Numerics;
using Inference.Sampling.Gibbs;

namespace Inference.Planning;

/// <summary>The family of a conditional distribution, which two sums for each element pin down.</summary>
internal enum ConjugateFamily
{
    /// <summary>The precision, and the slope of the log density at the current value.</summary>
    Normal,

    /// <summary>The shape and the rate.</summary>
    Gamma,

    /// <summary>The shape and the scale.</summary>
    InverseGamma,

    /// <summary>The two shapes.</summary>
    Beta,

    /// <summary>The concentration alone.</summary>
    Dirichlet,
}

/// <summary>A conditional distribution.</summary>
/// <param name="Family">Its family.</param>
/// <param name="Parameters">The first sum of every element, and then the second.</param>
/// <param name="Width">For a Dirichlet, the length of each simplex.</param>
internal sealed record ConjugateUpdate(ConjugateFamily Family, Node Parameters, int Width)
{
    public string Name => Family switch
    {
        ConjugateFamily.Normal => "conjugate normal",
        ConjugateFamily.Gamma => "conjugate gamma",
        ConjugateFamily.InverseGamma => "conjugate inverse gamma",
        ConjugateFamily.Beta => "conjugate beta",
        _ => "conjugate Dirichlet",
    };
}

/// <summary>
/// Draws an unknown from its conditional distribution, straight onto the free scale, where a tiny value does not round to 0.
/// </summary>
internal sealed class ConjugateStep(ConjugateUpdate update, StateFunction.Bound parameters, Memory<double> unknown) : IStep
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(RandomStream random, bool isWarmup)
    {
        ReadOnlySpan<double> sums = parameters.Evaluate(), first = sums[..(sums.Length / 2)], second = sums[(sums.Length / 2)..];
        Span<double> free = unknown.Span;
        if (update.Family == ConjugateFamily.Dirichlet)
        {
            for (int row = 0, width = update.Width; row * width < first.Length; row++)
            {
                BreakStick(first.Slice(row * width, width), free.Slice(row * (width - 1), width - 1), random);
            }

            return;
        }

        for (int i = 0; i < free.Length; i++)
        {
            free[i] = update.Family switch
            {
                ConjugateFamily.Normal => free[i] + (second[i] / first[i]) + (random.NextNormal() / Math.Sqrt(first[i])),
                ConjugateFamily.Gamma => random.NextLogGamma(first[i]) - Math.Log(second[i]),
                ConjugateFamily.InverseGamma => Math.Log(second[i]) - random.NextLogGamma(first[i]),
                _ => random.NextLogGamma(first[i]) - random.NextLogGamma(second[i]),
            };
        }
    }

    /// <summary>A simplex's free number k is the log of share k over the mean of the later shares.</summary>
    private static void BreakStick(ReadOnlySpan<double> concentration, Span<double> free, RandomStream random)
    {
        double logLater = random.NextLogGamma(concentration[^1]);
        for (int k = free.Length - 1; k >= 0; k--)
        {
            double logShare = random.NextLogGamma(concentration[k]);
            free[k] = logShare - logLater + Math.Log(free.Length - k);
            logLater = Special.LogAddExp(logLater, logShare);
        }
    }
}
