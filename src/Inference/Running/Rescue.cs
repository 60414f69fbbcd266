using Inference.Sampling;
using Inference.Sampling.Adaptation;
using Inference.Storage;

namespace Inference.Running;

/// <summary>
/// Half way through warm-up the chains are compared, and one that is trapped where there is next to no mass goes on from the best
/// chain's state, with its own random numbers. In an ODE model a third of all starts may end in such a trap.
/// </summary>
internal static class Rescue
{
    /// <summary>The iteration at which chains wait to be compared, or 0 if they do not.</summary>
    public static int ComparisonIteration(SampleOptions options) =>
        options is { Chains: > 1, WarmupOrDefault: >= WarmupSettings.ShortestAdvised, Metric: not MetricKind.Unit }
            ? options.WarmupOrDefault / 2
            : 0;

    /// <summary>Moves the trapped chains among those that are waiting to be compared.</summary>
    /// <param name="chains">All chains. After a resume, some may be past the comparison.</param>
    /// <param name="folder">Keeps the best chain's state, which is gone from its own checkpoint once it moves on.</param>
    public static void Apply(ChainCourse[] chains, RunFolder? folder)
    {
        ChainCourse[] waiting = Array.FindAll(chains, chain => chain.WarmingUp.AwaitsComparison);
        ChainCheckpoint? leader = folder?.Leader;

        // If a chain has gone on and no state was kept, the comparison has been made and found nobody trapped.
        if (leader is null && waiting.Length == chains.Length)
        {
            ChainCourse first = waiting.MaxBy(chain => chain.WarmingUp.Standing.LogMass)!;
            if (Array.Exists(waiting, chain => chain.WarmingUp.Standing.IsFarBehind(first.WarmingUp.Standing)))
            {
                leader = first.Save();
                folder?.SaveLeader(leader);
            }
        }

        if (leader is null)
        {
            return;
        }

        // The standing comes first among the workings, and the rest of them is not needed here.
        Standing best = default;
        StateArchive.TryUnpack(leader.Workings, archive => best.Transfer(archive));
        foreach (ChainCourse chain in Array.FindAll(waiting, chain => chain.WarmingUp.Standing.IsFarBehind(best)))
        {
            chain.RescueGap = best.MeanLogDensity - chain.WarmingUp.Standing.MeanLogDensity;
            chain.MoveTo(leader);
        }
    }
}
