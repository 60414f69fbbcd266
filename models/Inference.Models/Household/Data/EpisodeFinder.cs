using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Finds a person's episodes of infection in their tests.</summary>
internal static class EpisodeFinder
{
    /// <summary>Positive tests this many days apart belong to different episodes.</summary>
    private const int Separation = 14;

    /// <summary>The positions of each episode's first and last test, in order of time.</summary>
    public static List<(int First, int Last)> Find(Participant person, StudyCalendar calendar)
    {
        List<(int First, int Last)> episodes = [];
        int[]? ids = person.EpisodeIds;
        for (int test = 0; test < person.Days.Length; test++)
        {
            if (ids is null ? !person.Positive[test] : ids[test] == 0)
            {
                continue;
            }

            if (episodes is [.., var (first, last)]
                && (ids is null ? person.Days[test] - person.Days[last] < Separation : ids[test] == ids[last]))
            {
                episodes[^1] = (first, test);
                continue;
            }

            int id = ids?[test] ?? 0;
            if (ids is not null && episodes.Exists(episode => ids[episode.First] == id))
            {
                throw new InputException(Invariant($"Episode {id} of {person.Name} goes on, on {calendar.Name(person.Days[test])}, ")
                    + "after another of theirs has begun. Give each episode its own episode_id.");
            }

            episodes.Add((test, test));
        }

        return episodes;
    }
}
