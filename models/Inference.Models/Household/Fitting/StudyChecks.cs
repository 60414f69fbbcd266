using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Looks for data that the model cannot explain, or can hardly learn from.</summary>
internal static class StudyChecks
{
    private const double SurprisingChance = 1e-5;

    public static void Run(PreparedStudy study)
    {
        if (study.Episodes.All(episode => episode.Before is null))
        {
            study.Findings.Add(Found.Model(
                "rests-on-prior",
                "Every episode was under way at the person's first test. With no new infection seen, "
                + "the data say only how low the rates must be, and the rest is the priors."));
        }

        DesignChecks.Run(study);
        if (study.IsHhbayes)
        {
            study.Findings.Add(Found.Model(
                "hhbayes-convention",
                "As in HHBayes, days that the tests leave open are drawn once and then taken as known, "
                + "so they vary with the seed.").AsNote());
            int untested =
                study.Episodes.Count(episode => episode.Before is not null && episode.Start.Last == episode.Member.Person.Days[0]);
            if (untested > 0)
            {
                study.Findings.Add(Found.Model(
                    "hhbayes-convention",
                    Invariant($"Episodes under way at a first test that count as new infections, as in HHBayes: {untested}."),
                    "If those people were recruited for being ill, the estimates are biased, and the default convention suits the study."));
            }

            return;
        }

        (Episode Episode, double Chance)[] early =
        [
            .. study.Episodes.Where(episode => episode.After?.Next is not null)
                .Select(episode => (episode, Chance: study.Immunity[episode.Member.Role].Between(1, episode.Immunity.Last)))
                .Where(reinfection => reinfection.Chance < SurprisingChance).OrderBy(reinfection => reinfection.Chance),
        ];
        if (early is [var (worst, chance), ..])
        {
            GammaDays immunity = Duration.Immunity(study.Options, worst.Member.Person.Role);
            string problem =
                Invariant($"{worst.Member.Person.Name} is infected again by {study.Calendar.Name(worst.After!.Next!.Start.Last)}, ")
                + Invariant($"after at most {worst.Immunity.Last} immune days, though immunity is set to last ")
                + Invariant($"{immunity.Shape * immunity.Scale:G4} days on average. Shorten immunity in the config, or join the episodes.");
            Require.That(chance > Duration.LeastChance, "A reinfection comes too early to be possible: " + problem);
            study.Findings.Add(Found.Model(
                "early-reinfection",
                Invariant($"Reinfections that come too early for the immunity assumed: {early.Length}. The worst: {problem}")));
        }
    }
}
