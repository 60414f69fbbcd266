using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Works out, from a person's tests, when they may have been infected, infectious, immune and at risk.</summary>
internal sealed class RiskWindows(PreparedStudy study, RandomStream random)
{
    /// <summary>How far an episode may reach beyond its tests when no other test bounds it.</summary>
    private const int Reach = 7;

    /// <summary>The cost of a sweep grows with the square of a gap.</summary>
    private const int LongestGap = 1500;

    private int episodeCount;

    public DayRange FollowUp(Participant person) =>
        study.IsHhbayes ? new(1, study.Calendar.Days) : new(person.Days[0] + 1, person.Days[^1]);

    public void Add(Home home, Member member)
    {
        Participant person = member.Person;
        DayRange followUp = FollowUp(person);
        Episode[] episodes = person.KnownEpisodes is { } known
            ? [.. known.Select(
                days => new Episode(episodeCount++, member) { Start = DayRange.Only(days.Start), End = DayRange.Only(days.End) })]
            : [.. EpisodeFinder.Find(person, study.Calendar).Select(tests => Bound(member, tests.First, tests.Last))];
        int? most = study.Options.MaxInfections;
        if (episodes.Length > most)
        {
            throw new InputException(
                Invariant($"The most infections a person is set to {most}, but {person.Name} has {episodes.Length} episodes, ")
                + "the last from "
                + $"{study.Calendar.Name(episodes[^1].Start.Last)}. Raise --max-infections, or leave out the later tests.");
        }

        Episode? previous = null;
        foreach (Episode episode in episodes)
        {
            if (study.IsHhbayes)
            {
                DrawOnce(previous, episode);
            }
            else if (previous is not null)
            {
                LeaveRoomForImmunity(previous, episode);
            }

            // An index case was chosen for being ill, so the hazard has no part in explaining that illness.
            if (episode.Start.First >= followUp.First && !(person.IsIndex && previous is null))
            {
                AddSpell(home, new(member, followUp, previous, episode));
            }

            home.Episodes.Add(previous = episode);
        }

        if (previous is null)
        {
            if (!person.IsIndex)
            {
                AddSpell(home, new(member, followUp, null, null));
            }

            return;
        }

        if (previous.End.First >= home.Watched.Last)
        {
            // Once nobody is followed, the end of an episode has no bearing on the data.
            previous.End = DayRange.Only(previous.End.First);
        }

        if (!study.IsHhbayes && !(episodes.Length >= most) && previous.End.First + 2 <= followUp.Last)
        {
            previous.Immunity = new(1, followUp.Last - previous.End.First);
            AddSpell(home, new(member, followUp, previous, null));
        }
    }

    private static void AddSpell(Home home, Spell spell)
    {
        home.Spells.Add(spell);
        spell.Previous?.After = spell;
        spell.Next?.Before = spell;
    }

    private Episode Bound(Member member, int firstTest, int lastTest)
    {
        int[] days = member.Person.Days;
        int first = days[firstTest], last = days[lastTest];
        int before = firstTest > 0 ? days[firstTest - 1] : first - Reach;
        int after = lastTest + 1 < days.Length ? days[lastTest + 1] : last + Reach;
        if (Math.Max(first - before, after - last) > LongestGap)
        {
            throw new InputException(Invariant($"The episode of {member.Person.Name} on {study.Calendar.Name(first)} is over {LongestGap} ")
                + "days from their test before or after it. Check those dates.");
        }

        return new(episodeCount++, member) { Start = new(before + 1, first), End = new(last, after - 1) };
    }

    private void LeaveRoomForImmunity(Episode previous, Episode next)
    {
        if (next.Start.Last < previous.End.First + 2)
        {
            throw new InputException(
                $"A new episode of {next.Member.Person.Name} begins on {study.Calendar.Name(next.Start.Last)}, the day after "
                + "the last test of the one before, which leaves no day of immunity. Give the two the same episode_id.");
        }

        next.Start = next.Start with { First = Math.Max(next.Start.First, previous.End.First + 2) };
        previous.End = previous.End with { Last = Math.Min(previous.End.Last, next.Start.Last - 2) };
        previous.Immunity = new(1, next.Start.Last - previous.End.First - 1);
    }

    /// <summary>As HHBayes: days are uniform, and immunity is rounded, cut short at the next episode, and waited out.</summary>
    private void DrawOnce(Episode? previous, Episode episode)
    {
        int start = episode.Start.First + random.NextInt(episode.Start.Count);
        if (previous is not null)
        {
            GammaDays immunity = Duration.Immunity(study.Options, episode.Member.Person.Role, HouseholdConvention.Hhbayes);
            int days = Math.Min(Duration.Draw(immunity, random, shift: 0.5), episode.Start.Last - previous.End.First - 1);
            previous.Immunity = DayRange.Only(days);
            start = Math.Max(start, previous.End.First + days + 1);
        }

        episode.Start = DayRange.Only(start);
        episode.End = DayRange.Only(episode.End.First + random.NextInt(episode.End.Count));
    }
}
