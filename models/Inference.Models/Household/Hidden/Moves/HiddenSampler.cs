namespace Inference.Models.Household;

/// <summary>All the moves of a fit of hidden infections, in their order. It tunes nothing, and so has no state but the chain's.</summary>
internal sealed class HiddenSampler(HiddenState state)
{
    private readonly HistoryMoves histories = new(state);
    private readonly RateMoves rates = new(state);
    private readonly CourseMoves courses = new(state);
    private readonly JointMoves joint = new(state);

    /// <summary>Starts from the given values, with the hazards scattered so that chains differ.</summary>
    public void Begin(double[] values, RandomStream random)
    {
        ParameterSpace space = state.Study.Space;
        double[] scattered = [.. values];
        foreach (int place in (int[])[space.Alpha, space.Beta1, space.Beta2, space.Mean])
        {
            space.Nudge(scattered, place, Math.Min(1, space.Widths[place]) * ((2 * random.NextDouble()) - 1));
            scattered[place] = double.IsFinite(space.LogPriorRatio(scattered, values)) ? scattered[place] : values[place];
        }

        state.Begin(scattered, random);
        rates.Sweep(random, rounds: 20);
    }

    public void Iterate(RandomStream random)
    {
        histories.Sweep(random, changes: 2, redrawsDays: true);
        rates.Sweep(random, rounds: 3);
        courses.Sweep(random);
        joint.Sweep(random);

        // The number of hidden infections, the hazards and the curves follow each other in small steps, which are cheap.
        for (int round = 0; round < 4; round++)
        {
            histories.Sweep(random, changes: 3, redrawsDays: false);
            rates.Overshoot(random);
            joint.FollowUnseen(random);
        }
    }
}
