using Inference.Results;
using Inference.Sampling.Adaptation;

namespace Inference.Sampling;

/// <summary>
/// Half way through warm-up the chains are compared, and one that is trapped where there is next to no mass goes on from the best
/// chain's state, with its own random numbers. In an ODE model a third of all starts may end in such a trap.
/// </summary>
internal static class Rescue
{
    /// <summary>Moves the trapped chains among those that are waiting to be compared.</summary>
    /// <param name="chains">All chains. After a resume, some may be past the comparison.</param>
    /// <param name="folder">Keeps the best chain's state, which is gone from its own checkpoint once it moves on.</param>
    public static void Apply(Chain[] chains, RunFolder? folder)
    {
        Chain[] waiting = Array.FindAll(chains, chain => chain.CanBeRescued);
        byte[]? record = folder?.Leader;

        // If a chain has gone on and no state was kept, the comparison has been made and found nobody trapped.
        if (waiting.Length == 0 || (record is null && waiting.Length < chains.Length))
        {
            return;
        }

        if (record is null)
        {
            Chain leader = waiting[0];
            foreach (Chain chain in waiting)
            {
                leader = chain.Standing.LogMass > leader.Standing.LogMass ? chain : leader;
            }

            if (!Array.Exists(waiting, chain => chain.Standing.IsFarBehind(leader.Standing)))
            {
                return;
            }

            record = StateArchive.Pack(leader.TransferPlace);
            folder?.SaveLeader(record);
        }

        Standing best = default;
        best.Transfer(StateArchive.Unpack(record));
        foreach (Chain chain in Array.FindAll(waiting, chain => chain.Standing.IsFarBehind(best)))
        {
            chain.RescueGap = best.MeanLogDensity - chain.Standing.MeanLogDensity;
            chain.TransferPlace(StateArchive.Unpack(record));
        }
    }
}
