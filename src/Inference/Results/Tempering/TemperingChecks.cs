using static System.FormattableString;

namespace Inference.Results;

/// <summary>Says whether a tempered run's ladders did their work.</summary>
internal static class TemperingChecks
{
    /// <param name="posterior">A complete run.</param>
    /// <param name="mayLackModes">Whether the search before it saw signs of modes that it could not measure.</param>
    public static IEnumerable<Finding> Of(Posterior posterior, bool mayLackModes)
    {
        TemperingSummary tempering = posterior.Tempering!;
        LegRecord wide = tempering.Legs[0];
        bool isCramped = wide.Rungs >= posterior.Options!.MaxTemperatures;
        if (!tempering.HasMixed)
        {
            yield return Found.Sampling(
                "few-round-trips",
                Invariant($"Tempering did not mix: {tempering.Legs.Max(leg => leg.Trips)} states made the round trip between a reference ")
                + Invariant($"and the posterior, where {LegRecord.LeastTrips} are needed. ")
                + "The modes' shares and the log evidence may be far off.")
                .WithAdvice(Advise).Grave(tempering.RoundTrips < LegRecord.LeastTrips / 5);
        }
        else if (!wide.HasMixed)
        {
            Finding finding = Found.Sampling(
                "known-modes-only",
                Invariant($"Tempering mixed among the modes that a search had found, but only {wide.Trips} states came from the wide ")
                + "reference. A mode that the search missed would be missing from the draws and the log evidence.")
                .WithAdvice(Advise);
            yield return mayLackModes ? finding : finding.AsNote();
        }

        if (tempering.LegsDisagree)
        {
            yield return Found.Sampling(
                "evidence-disagrees",
                Invariant($"The log evidence is {wide.LogEvidence:F3} from the wide reference, and {tempering.Legs[1].LogEvidence:F3} ")
                + "from the known modes. Chance does not explain that, so one way misses part of the posterior.")
                .WithAdvice(Advise);
        }

        string Advise(FindingReader reader) => (isCramped, reader.UsesTheTool) switch
        {
            (true, true) => "Allow more temperatures (--max-temperatures), and ask for more draws (--draws).",
            (true, false) => "Allow more temperatures (SampleOptions.MaxTemperatures), and ask for more draws (SampleOptions.Draws).",
            (false, true) => "Run more warm-up (--warmup) and draws (--draws).",
            _ => "Run more warm-up (SampleOptions.Warmup) and draws (SampleOptions.Draws).",
        };
    }
}
