namespace Inference.Results;

/// <summary>What one chain's ladder saw after warm-up.</summary>
/// <param name="Legs">The leg to the wide reference, and then any to the known modes.</param>
/// <param name="Visits">The draws in each known mode.</param>
internal sealed record LadderRecord(LegRecord[] Legs, double[] Visits);

/// <summary>What was seen along a leg of a ladder, or along that leg of all chains.</summary>
/// <param name="Rungs">Their number, both ends included.</param>
/// <param name="Barrier">The refusals of swaps that a state must expect from end to end, however fine the spacing.</param>
/// <param name="Trips">How many states came from the reference to the posterior.</param>
/// <param name="LogEvidence">The log of the integral of the density.</param>
/// <param name="Error">Its standard error.</param>
internal sealed record LegRecord(int Rungs, double Barrier, int Trips, double LogEvidence, double Error)
{
    /// <summary>With fewer trips in all, a mode's share is not known to a tenth.</summary>
    public const int LeastTrips = 100;

    public bool HasMixed => Trips >= LeastTrips;

    /// <summary>Chains are independent, so their spread is a second measure of the error. The greater of the two is taken.</summary>
    public static LegRecord Pool(LegRecord[] chains)
    {
        double mean = chains.Average(leg => leg.LogEvidence), count = chains.Length;
        double within = chains.Sum(leg => leg.Error * leg.Error) / count;
        double between = count > 1 ? chains.Sum(leg => Math.Pow(leg.LogEvidence - mean, 2)) / (count - 1) : 0;
        return new LegRecord(
            chains.Max(leg => leg.Rungs),
            chains.Average(leg => leg.Barrier),
            chains.Sum(leg => leg.Trips),
            mean,
            Math.Sqrt(Math.Max(within, between) / count));
    }
}
