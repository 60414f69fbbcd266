namespace Inference.Models.Household;

/// <summary>How many of a group were infected, and how many again.</summary>
public sealed class PrimaryAttackRate
{
    internal PrimaryAttackRate(Infection[][] people)
    {
        int[] episodes = [.. people.Select(rows => rows.Count(row => row.InfectionDay is not null))];
        People = people.Length;
        Infected = episodes.Count(count => count > 0);
        Reinfected = episodes.Count(count => count > 1);
        Reinfections = episodes.Sum() - Infected;
        (Lower, Upper) = ClusteredShare.Interval([.. people.Zip(episodes).GroupBy(each => each.First[0].Household)
            .Select(home => (home.Count(each => each.Second > 0), home.Count()))]);
    }

    /// <summary>The size of the group.</summary>
    public int People { get; }

    /// <summary>People infected at least once.</summary>
    public int Infected { get; }

    /// <summary>People infected more than once.</summary>
    public int Reinfected { get; }

    /// <summary>Episodes after a person's first.</summary>
    public int Reinfections { get; }

    /// <summary>The share of people infected at least once.</summary>
    public double Rate => (double)Infected / People;

    /// <summary>The lower end of the rate's 95% interval, which allows for infections clustering in households.</summary>
    public double Lower { get; }

    /// <summary>The upper end of that interval.</summary>
    public double Upper { get; }

    /// <summary>Reinfections for each person infected; 0 if nobody was.</summary>
    public double ReinfectionRate => (double)Reinfections / Math.Max(Infected, 1);
}
