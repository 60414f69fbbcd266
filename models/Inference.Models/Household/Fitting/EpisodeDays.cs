namespace Inference.Models.Household;

/// <summary>A value of s, e and w for every episode.</summary>
internal sealed class EpisodeDays
{
    private const int Unplaced = int.MaxValue / 2;

    /// <summary>Days that the data allow: every infection as early as a source permits, and every episode as long as it can be.</summary>
    /// <exception cref="InputException">Nobody can have caused some infection.</exception>
    public EpisodeDays(PreparedStudy study)
    {
        Start = Array.ConvertAll(
            study.Episodes, episode => episode.Before is not null && episode.Start.IsUnknown ? Unplaced : episode.Start.First);
        End = Array.ConvertAll(study.Episodes, episode => episode.End.Last);
        Immunity = Array.ConvertAll(study.Episodes, episode => episode.Immunity.First);
        int[] neededUntil = Array.ConvertAll(study.Episodes, episode => episode.End.First);
        foreach (Home home in study.Homes)
        {
            HashSet<Episode> waiting = [.. home.Episodes.Where(episode => episode.Before is not null)];
            (int Day, Episode Episode)[] chances = [.. waiting.SelectMany(episode => episode.Start.Days.Select(day => (day, episode)))];
            foreach ((int day, Episode episode) in chances.OrderBy(chance => chance.Day))
            {
                if (waiting.Contains(episode) && TryPlace(study, home, episode, day, neededUntil))
                {
                    waiting.Remove(episode);
                }
            }

            if (waiting.MinBy(episode => episode.Start.First) is { } orphan)
            {
                throw Unexplained(study, orphan);
            }
        }
    }

    public int[] Start { get; }

    public int[] End { get; }

    public int[] Immunity { get; }

    /// <summary>The days of a spell on which its person escapes infection.</summary>
    public DayRange Escaped(Spell spell) => new(
        spell.Previous is { } previous ? End[previous.Index] + Immunity[previous.Index] + 1 : spell.FollowUp.First,
        spell.Next is { } next ? Start[next.Index] - 1 : spell.FollowUp.Last);

    private static InputException Unexplained(PreparedStudy study, Episode episode)
    {
        (string first, string last) = (study.Calendar.Name(episode.Start.First), study.Calendar.Name(episode.Start.Last));
        return new($"Only the community can have infected {episode.Member.Person.Name} "
            + (episode.Start.IsUnknown ? $"between {first} and {last}" : $"on {first}")
            + $", but the {(study.Options.Seasonality is null ? "surveillance curve" : "seasonality")} is 0 then. "
            + "Check its dates, or raise its zeros to a small number.");
    }

    private bool TryPlace(PreparedStudy study, Home home, Episode episode, int day, int[] neededUntil)
    {
        Episode? previous = episode.Before!.Previous;
        if (previous is not null && neededUntil[previous.Index] + Immunity[previous.Index] >= day)
        {
            return false;
        }

        if (study.Season[episode.Member.Role][day] == 0)
        {
            Episode? source = home.Episodes.Find(other =>
                home.Contact(episode.Member, other.Member) > 0 && Start[other.Index] + study.Lag <= day && day <= End[other.Index]);
            if (source is null)
            {
                return false;
            }

            neededUntil[source.Index] = Math.Max(neededUntil[source.Index], day);
        }

        Start[episode.Index] = day;
        if (previous is not null)
        {
            End[previous.Index] = Math.Min(End[previous.Index], day - Immunity[previous.Index] - 1);
        }

        return true;
    }
}
