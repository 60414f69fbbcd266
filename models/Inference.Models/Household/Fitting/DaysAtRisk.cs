using static Inference.Fn;

namespace Inference.Models.Household;

/// <summary>
/// Who was exposed to what, as expressions of the unknown days alone. The engine works these out once a sweep, which leaves a
/// gradient with one term for each distinct kind of escaped day and one for each possible source of an infection.
/// </summary>
internal sealed class DaysAtRisk(PreparedStudy study, Expr start, Expr end, Expr immunity)
{
    private readonly Spell[] spells = [.. study.Homes.SelectMany(home => home.Spells)];

    /// <summary>The episodes that end a spell at risk.</summary>
    public Episode[] Infections { get; } = [.. study.Episodes.Where(episode => episode.Before is not null)];

    /// <summary>By spell: the day before its first.</summary>
    private Expr Opened => field ??= Where(
        Column(spells, spell => spell.Previous is null ? 0 : 1),
        (end + immunity)[Column(spells, spell => spell.Previous?.Index ?? 0)],
        Column(spells, spell => spell.FollowUp.First - 1));

    /// <summary>By spell: the last day on which its person escapes.</summary>
    private Expr Closed => field ??= Where(
        Column(spells, spell => spell.Next is null ? 0 : 1),
        start[Column(spells, spell => spell.Next?.Index ?? 0)] - 1,
        Column(spells, spell => spell.FollowUp.Last));

    public static int[] Column<T>(IEnumerable<T> rows, Func<T, int> value) => [.. rows.Select(value)];

    /// <summary>By class of target: S summed over all escaped days.</summary>
    public Expr EscapedCommunity()
    {
        Expr summed = study.SummedSeason.SelectMany(days => days).ToArray();
        Expr offset = Column(spells, spell => SeasonOffset(spell.Member));
        Expr bySpell = summed[offset + Closed] - summed[offset + Min(Opened, Closed)];
        return SumByGroup(bySpell, Column(spells, spell => spell.Member.TargetClass), study.Targets.Count);
    }

    /// <summary>By infection: S on its day.</summary>
    public Expr CommunityAtInfection()
    {
        Expr season = study.Season.SelectMany(days => days).ToArray();
        return season[start[Column(Infections, episode => episode.Index)] + Column(Infections, episode => SeasonOffset(episode.Member))];
    }

    /// <summary>
    /// For each pair of a target's class and an emission: the contact-weighted count of days on which one escaped the other.
    /// </summary>
    public (int[] Targets, int[] Emissions, Expr Weights) EscapedHousemates()
    {
        var kinds = new Catalogue<(int Target, int Emission)>();
        List<(int Kind, double Contact)> certain = [];

        // On a day whose emission depends on s, the kind stands in the table at Base - s; on any other, at Base.
        List<(int Source, int Spell, int Day, double Contact, int Base, int Stride)> open = [];
        List<int> table = [];
        int spellNumber = 0;
        foreach (Home home in study.Homes)
        {
            foreach (Spell spell in home.Spells)
            {
                foreach (Episode source in home.Episodes.Where(source => home.Contact(spell.Member, source.Member) > 0))
                {
                    double contact = home.Contact(spell.Member, source.Member);
                    int Kind(int emission) => emission < 0 ? 0 : kinds.NumberOf((spell.Member.TargetClass, emission));
                    DayRange days = source.Window.Within(spell.Possible);
                    DayRange sure = spell.Certain.Within(new(source.Start.Last + study.Lag, source.End.First));
                    int? byAge = null;
                    foreach (int day in days.Days)
                    {
                        int emission = source.EmissionByDay[day - source.Window.First];
                        if (emission >= 0 && sure.Contains(day))
                        {
                            certain.Add((Kind(emission), contact));
                        }
                        else if (emission >= 0)
                        {
                            open.Add((source.Index, spellNumber, day, contact, table.Count, 0));
                            table.Add(Kind(emission));
                        }
                        else
                        {
                            byAge ??= AddAges(table, source, days, Kind);
                            open.Add((source.Index, spellNumber, day, contact, byAge.Value + day, 1));
                        }
                    }
                }

                spellNumber++;
            }
        }

        double[] counted = new double[kinds.Count];
        certain.ForEach(row => counted[row.Kind] += row.Contact);
        Expr weights = counted;
        if (open.Count > 0)
        {
            int[] sources = Column(open, row => row.Source), targets = Column(open, row => row.Spell);
            Expr day = Column(open, row => row.Day), kindTable = table.ToArray();
            Expr escaped = Infectious(sources, day) * (Opened[targets] < day) * (day <= Closed[targets]);
            Expr kind = kindTable[Column(open, row => row.Base) - (start[sources] * Column(open, row => row.Stride))];
            weights += SumByGroup(escaped * open.Select(row => row.Contact).ToArray(), kind, kinds.Count);
        }

        return (Column(kinds.Items, kind => kind.Target), Column(kinds.Items, kind => kind.Emission), weights);
    }

    /// <summary>For each infection and each episode that may have caused it: that episode's emission on the day, and its weight.</summary>
    public (int[] Infections, Expr Emissions, Expr Weights)? HousematesAtInfection()
    {
        List<(int Infection, int Target, int Source, double Contact, int ByDay, int ByAge)> pairs = [];
        List<int> table = [];
        int infection = 0;
        foreach (Home home in study.Homes)
        {
            foreach (Episode target in home.Episodes.Where(episode => episode.Before is not null))
            {
                foreach (Episode source in home.Episodes)
                {
                    double contact = home.Contact(target.Member, source.Member);
                    if (contact > 0 && !source.Window.Within(target.Start).IsEmpty)
                    {
                        int byDay = table.Count - target.Start.First;
                        table.AddRange(target.Start.Days.Select(
                            day => source.Window.Contains(day) ? source.EmissionByDay[day - source.Window.First] : 0));
                        int byAge = AddAges(table, source, target.Start, emission => Math.Max(emission, 0));
                        pairs.Add((infection, target.Index, source.Index, contact, byDay, byAge));
                    }
                }

                infection++;
            }
        }

        if (pairs.Count == 0)
        {
            return null;
        }

        int[] sources = Column(pairs, pair => pair.Source);
        Expr day = start[Column(pairs, pair => pair.Target)], emissions = table.ToArray();
        Expr byDayAlone = emissions[day + Column(pairs, pair => pair.ByDay)];
        return (
            Column(pairs, pair => pair.Infection),
            Where(byDayAlone >= 0, byDayAlone, emissions[day - start[sources] + Column(pairs, pair => pair.ByAge)]),
            Infectious(sources, day) * pairs.Select(pair => pair.Contact).ToArray());
    }

    /// <summary>Appends an entry for each age that a source may have on these days, and returns the place of age 0.</summary>
    private static int AddAges(List<int> table, Episode source, DayRange days, Func<int, int> entry)
    {
        var ages = new DayRange(days.First - source.Start.Last, days.Last - source.Start.First);
        table.AddRange(ages.Days.Select(age => entry(age >= 0 && age < source.EmissionByAge.Length ? source.EmissionByAge[age] : -1)));
        return table.Count - ages.Count - ages.First;
    }

    private Expr Infectious(int[] sources, Expr day) => (start[sources] + study.Lag <= day) * (day <= end[sources]);

    private int SeasonOffset(Member member) => member.Role * (study.Calendar.Days + 1);
}
