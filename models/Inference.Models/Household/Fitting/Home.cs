namespace Inference.Models.Household;

/// <summary>A household as the fit sees it.</summary>
internal sealed class Home
{
    public required Member[] Members { get; init; }

    /// <summary>By the slots of target and source, with the household's size allowed for.</summary>
    public required double[,] Contacts { get; init; }

    /// <summary>The days on which anybody here may be at risk.</summary>
    public required DayRange Watched { get; init; }

    /// <summary>By member, then in order of time.</summary>
    public List<Episode> Episodes { get; } = [];

    public List<Spell> Spells { get; } = [];

    public double Contact(Member target, Member source) => Contacts[target.Slot, source.Slot];
}

/// <summary>A person in a household. People of one class share a role and covariates, and so a multiplier.</summary>
internal sealed record Member(Participant Person, int Slot, int Role, int TargetClass);

/// <summary>An infection, and what the tests leave open about its days.</summary>
internal sealed class Episode(int index, Member member)
{
    public int Index => index;

    public Member Member => member;

    /// <summary>s, the day of infection.</summary>
    public DayRange Start { get; set; }

    /// <summary>e, the last infectious day.</summary>
    public DayRange End { get; set; }

    /// <summary>w, the days of immunity. If no episode follows, the last value stands for all that outlast the follow-up.</summary>
    public DayRange Immunity { get; set; } = DayRange.Only(1);

    /// <summary>The spell at risk that this infection ends; null if it is prevalent.</summary>
    public Spell? Before { get; set; }

    /// <summary>The spell at risk that follows its immunity, if there can be one.</summary>
    public Spell? After { get; set; }

    /// <summary>The days on which it may be infectious while a housemate may be at risk.</summary>
    public DayRange Window { get; set; }

    /// <summary>For each day of the window, the emission if it is the same for every s, else -1.</summary>
    public int[] EmissionByDay { get; set; } = [];

    /// <summary>For the other days, the emission by days since infection; -1 for those that cannot occur.</summary>
    public int[] EmissionByAge { get; set; } = [];

    public int Emission(int day, int start) => EmissionByDay[day - Window.First] is >= 0 and int known ? known : EmissionByAge[day - start];
}

/// <summary>A run of days on which a person is at risk and escapes: from entry or lost immunity, to infection or the last test.</summary>
internal sealed record Spell(Member Member, DayRange FollowUp, Episode? Previous, Episode? Next)
{
    /// <summary>The days that it may cover.</summary>
    public DayRange Possible => new(
        Previous is null ? FollowUp.First : Previous.End.First + Previous.Immunity.First + 1,
        Next is null ? FollowUp.Last : Next.Start.Last - 1);

    /// <summary>The days that it covers whatever the unknown days are.</summary>
    public DayRange Certain => new(
        Previous is null ? FollowUp.First : Previous.End.Last + Previous.Immunity.Last + 1,
        Next is null ? FollowUp.Last : Next.Start.First - 1);
}
