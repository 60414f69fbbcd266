using Inference.Numerics;

namespace Inference.Sampling.Gibbs;

/// <summary>
/// Takes an angle across the seam of its turn. The free number is the logit of the share of the turn, so the two sides of the seam lie at
/// plus and minus infinity, and no gradient step gets from one to the other.
/// </summary>
internal sealed class SeamStep(IConditional conditional) : MetropolisStep(conditional)
{
    protected override void Propose(ReadOnlySpan<double> values, Span<double> proposed, Span<double> logRatios, RandomStream random)
    {
        for (int i = 0; i < values.Length; i++)
        {
            // Mostly the mirror image in the seam, and now and then any direction at all.
            proposed[i] = random.NextInt(4) > 0 ? -values[i] : random.NextLogit();
            logRatios[i] = LogLogistic(values[i]) - LogLogistic(proposed[i]);
        }
    }

    private static double LogLogistic(double x) => -Special.Log1pExp(x) - Special.Log1pExp(-x);
}
