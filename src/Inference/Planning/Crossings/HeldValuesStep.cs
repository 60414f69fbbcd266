using Inference.Sampling.Gibbs;

namespace Inference.Planning;

/// <summary>
/// Updates a discrete unknown that sets the bounds of continuous ones, while those keep their values. Every other step keeps their free
/// numbers, so that a change of the bound moves the values, to where the data may rule them out.
/// </summary>
/// <param name="state">The chain's state.</param>
/// <param name="shadow">The same state, but with each follower's values in place of its free numbers.</param>
/// <param name="update">A step of the discrete unknown in the shadow.</param>
/// <param name="leader">That unknown's place in both.</param>
/// <param name="followers">The continuous unknowns, in the order of their declaration.</param>
internal sealed class HeldValuesStep(double[] state, double[] shadow, IStep update, Range leader, HeldValuesStep.Follower[] followers)
    : IStep
{
    private readonly double[] _before = new double[state.Length];

    public Span<double> Tuning => update.Tuning;

    public void Update(RandomStream random, bool isWarmup)
    {
        state.CopyTo(shadow, 0);
        foreach (Follower follower in followers)
        {
            follower.Values.Evaluate().CopyTo(shadow.AsSpan(follower.Start));
        }

        update.Update(random, isWarmup);
        if (shadow.AsSpan(leader).SequenceEqual(state.AsSpan(leader)))
        {
            return;
        }

        state.CopyTo(_before, 0);
        shadow.AsSpan(leader).CopyTo(state.AsSpan(leader));
        foreach (Follower follower in followers)
        {
            ReadOnlySpan<double> free = follower.FreeNumbers.Evaluate();
            free.CopyTo(state.AsSpan(follower.Start));
            foreach (double number in free)
            {
                // A value that has rounded onto its bound has no free number.
                if (!double.IsFinite(number))
                {
                    _before.CopyTo(state, 0);
                    return;
                }
            }
        }
    }

    /// <param name="Start">Its place in the state.</param>
    /// <param name="Values">Its values, from the chain's state.</param>
    /// <param name="FreeNumbers">Its free numbers, from the shadow.</param>
    internal sealed record Follower(int Start, StateFunction.Bound Values, StateFunction.Bound FreeNumbers);
}
