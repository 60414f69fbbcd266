namespace Inference.Models.Household;

/// <summary>The likelihood of each household's episodes in a fit of the infections seen, averaged over draws of its unknown days.</summary>
internal sealed class DayAverage(PreparedStudy study) : IHouseholdWeights
{
    private readonly Hazards hazards = new(study);

    public int Households => study.Homes.Length;

    public void SetParameters(double[] values) => hazards.SetParameters(values);

    public double DrawLogWeight(int household, RandomStream random)
    {
        (Home home, EpisodeDays days, double log) = (study.Homes[household], hazards.Days, 0);
        foreach (Episode episode in home.Episodes)
        {
            // The day of a new infection has no prior but its hazard, so it is summed over, and not averaged.
            days.Start[episode.Index] = episode.Start.First + random.NextInt(episode.Start.Count);
            days.End[episode.Index] = episode.End.First + random.NextInt(episode.End.Count);
            log += episode.Before is null ? 0 : Math.Log(episode.Start.Count);
        }

        foreach (Spell spell in home.Spells)
        {
            if (spell.Previous is { } previous && !study.IsHhbayes)
            {
                Duration immunity = study.Immunity[spell.Member.Role];
                int most = spell.Next is null ? previous.Immunity.Last : days.Start[spell.Next.Index] - days.End[previous.Index] - 1;
                if (most < 1)
                {
                    return double.NegativeInfinity;
                }

                days.Immunity[previous.Index] = immunity.DrawWithin(1, most, spell.Next is null, random);
                log += spell.Next is null ? 0 : Math.Log(immunity.Between(1, most));
            }

            DayRange escaped = days.Escaped(spell);
            log -= hazards.Over(home, spell.Member, escaped);
            log += spell.Next is null ? 0 : Math.Log(HomeHistory.Chance(hazards.On(home, spell.Member, escaped.Last + 1)));
        }

        return log;
    }
}
