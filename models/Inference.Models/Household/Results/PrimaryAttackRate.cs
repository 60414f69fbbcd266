namespace Inference.Models.Household;

/// <summary>How many of a group were infected, and how many again.</summary>
public sealed class PrimaryAttackRate
{
    private const double Normal975 = 1.959963984540054;

    internal PrimaryAttackRate(Infection[][] people)
    {
        int[] episodes = [.. people.Select(rows => rows.Count(row => row.InfectionDay is not null))];
        People = people.Length;
        Infected = episodes.Count(count => count > 0);
        Reinfected = episodes.Count(count => count > 1);
        Reinfections = episodes.Sum() - Infected;

        // Wilson's interval, for as many independent people as would give the variance that is seen between households.
        double[] residuals = [.. people.Zip(episodes).GroupBy(each => each.First[0].Household, each => Math.Min(each.Second, 1) - Rate)
            .Select(home => home.Sum())];
        double variance = residuals.Sum(residual => residual * residual) * residuals.Length / (residuals.Length - 1) / People / People;
        double effective = variance > 0 ? Math.Clamp(Rate * (1 - Rate) / variance, residuals.Length, People) : residuals.Length;
        double prior = Normal975 * Normal975 / effective, half = Math.Sqrt((prior * Rate * (1 - Rate)) + (prior * prior / 4));
        (Lower, Upper) = (Math.Max(0, (Rate + (prior / 2) - half) / (1 + prior)), Math.Min(1, (Rate + (prior / 2) + half) / (1 + prior)));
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
