using System.Runtime.CompilerServices;
using Inference.Sampling;
using Inference.Sampling.Dynamics;

namespace Inference.Running;

/// <summary>
/// The transition of non-reversible parallel tempering (Syed, Bouchard-Côté, Deligiannidis and Doucet 2022). A scan moves every rung, and
/// then offers swaps to the even or the odd pairs in turn, so that a state keeps its direction until a swap is refused.
/// </summary>
/// <param name="explorer">Moves each rung.</param>
/// <param name="legs">One or two, which share their first rung.</param>
internal sealed class Ladder(Explorer explorer, Leg[] legs)
{
    private readonly Dictionary<string, long> _ignored = [];
    private int _scans;

    public Leg[] Legs => legs;

    public Rung Cold => legs[0].Rungs[0];

    public int Scans => _scans;

    /// <returns>What happened in the move of the posterior's rung, which comes last.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TransitionRecord Scan(Learning learning, RandomStream random, Dictionary<string, long> rejections)
    {
        for (int k = 0; k < legs.Length; k++)
        {
            (Leg leg, Replica fresh) = (legs[k], legs[k].Rungs[^1].Replica);
            leg.Reference.Draw(fresh.State, random);
            explorer.Measure(fresh);
            fresh.Origin = k;
            foreach (Rung rung in leg.Rungs.AsSpan(1..^1))
            {
                explorer.Move(rung, leg.Reference, learning, random, _ignored);
            }
        }

        TransitionRecord record = explorer.Move(Cold, legs[0].Reference, learning, random, rejections);
        for (int k = 0; k < legs.Length; k++)
        {
            legs[k].Swap((_scans + k) % 2, isWarmup: learning != Learning.Nothing, random);
        }

        if (Cold.Replica.Origin != Replica.Nowhere)
        {
            legs[Cold.Replica.Origin].Trips++;
            Cold.Replica.Origin = Replica.Nowhere;
        }

        _scans++;
        return record;
    }

    /// <summary>Takes up the scales and the spacing that the scans since the last round have shown.</summary>
    public void EndRound(int mostRungs)
    {
        foreach (RungTuning tuning in legs.SelectMany(leg => leg.Rungs).Distinct().SelectMany(rung => rung.Tunings))
        {
            tuning.EndRound();
        }

        Array.ForEach(legs, leg => leg.Respace(mostRungs));
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(ref _scans);
        Cold.Transfer(archive);
        Array.ForEach(legs, leg => leg.Transfer(archive));
    }
}
