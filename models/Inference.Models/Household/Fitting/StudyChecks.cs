using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Looks for data that the model cannot explain, or can hardly learn from.</summary>
internal static class StudyChecks
{
    private const double SurprisingChance = 1e-5;

    // Gaps matter if they could hide more than this many infections, and more than this share of those seen.
    private const double Few = 3, SmallShare = 0.05;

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

            WarnOfGaps(study);
            return;
        }

        WarnOfGaps(study);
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

    /// <summary>
    /// An infection that can be found for d days falls wholly inside a gap of g days with chance max(0, g - d) / g. The days are taken to
    /// be as few as the simulator's, a ceil Gamma(3, 1), and infections to be spread evenly over the time at risk.
    /// </summary>
    private static void WarnOfGaps(PreparedStudy study)
    {
        const int Longest = 30;
        var period = new Duration(new HouseholdSimulationOptions().InfectiousPeriod, Longest);
        double[] caught = new double[Longest + 1];
        for (int gap = 1; gap <= Longest; gap++)
        {
            caught[gap] = caught[gap - 1] + period.AtLeast(gap);
        }

        (double Days, double Caught) all = default;
        foreach (Home home in study.Homes)
        {
            foreach (int[] days in home.Members.Select(member => member.Person.Days))
            {
                for (int test = 1; test < days.Length; test++)
                {
                    int gap = days[test] - days[test - 1];
                    all = (all.Days + gap, all.Caught + caught[Math.Min(gap, Longest)]);
                }
            }
        }

        int seen = study.Episodes.Count(episode => episode.Before is not null);
        double hidden = Math.Max(seen, 1) * ((all.Days / all.Caught) - 1);
        if (study.Tests.Participants[0].KnownEpisodes is null && hidden > Math.Max(Few, SmallShare * seen))
        {
            study.Findings.Add(Found.Model(
                "hidden-infections",
                Invariant($"The gaps between tests could hide about {hidden:F0} infections besides the {seen} seen, ")
                + "if an infection can be "
                + "found for 3 or 4 days. This fit counts those as escapes, "
                + "so its hazards may be much too low and its intervals too narrow.")
                .Advising(
                    "--infections hidden",
                    "HouseholdFitOptions.Infections = InfectionModel.Hidden",
                    how => $"To allow for them, fit with {how}."));
        }
    }
}
