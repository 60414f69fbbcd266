using Inference.Sampling.Gibbs;

namespace Inference.Planning;

/// <summary>Proposes whole numbers from their prior, which knows where its own parts lie, as the 0 of a zero-inflated count does.</summary>
/// <param name="conditional">The unknown's conditional density.</param>
/// <param name="range">Its bounds.</param>
/// <param name="prior">How to draw from its prior.</param>
/// <param name="inputs">The arguments of those draws.</param>
/// <param name="logPrior">Their log density, with the unknown as the trial.</param>
internal sealed class PriorLeapStep(
    IConditional conditional, WholeRange range, DrawPlan prior, StateFunction.Bound inputs, StateFunction.Bound logPrior)
    : MetropolisStep(conditional)
{
    protected override void Propose(ReadOnlySpan<double> values, Span<double> proposed, Span<double> logRatios, RandomStream random)
    {
        prior.Fill(random, inputs.Evaluate(), proposed);
        for (int i = 0; i < values.Length; i++)
        {
            proposed[i] = range.Holds(i, proposed[i]) ? proposed[i] : values[i];
        }

        values.CopyTo(logPrior.Trial);
        logPrior.Evaluate().CopyTo(logRatios);
        proposed.CopyTo(logPrior.Trial);
        ReadOnlySpan<double> atProposed = logPrior.Run();
        for (int i = 0; i < values.Length; i++)
        {
            logRatios[i] -= atProposed[i];
        }
    }
}
