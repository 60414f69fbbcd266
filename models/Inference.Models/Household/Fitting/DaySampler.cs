namespace Inference.Models.Household;

/// <summary>
/// Gibbs updates of the unknown days, a household at a time. Given the parameters, households are independent, and a day enters the
/// likelihood only through its own person's hazard and the hazard that the person poses to housemates.
/// </summary>
internal sealed class DaySampler
{
    private readonly PreparedStudy study;
    private readonly Hazards hazards;
    private readonly EpisodeDays days;
    private readonly double[] weights;

    // For the episode in hand: the contact-weighted susceptibility of the housemates who escape, on each day of its window,
    // and the housemates who are infected in that window, with their hazard from elsewhere and their exposure to this episode.
    private readonly double[] escaping;
    private readonly List<(int Day, double Elsewhere, double Exposure)> infected = [];

    public DaySampler(PreparedStudy study, Hazards hazards)
    {
        (this.study, this.hazards, days) = (study, hazards, hazards.Days);
        weights = new double[study.Episodes.Max(episode => Math.Max(episode.Start.Count, episode.End.Count))];
        escaping = new double[study.Episodes.Max(episode => episode.Window.Count)];
    }

    public void Sweep(RandomStream random)
    {
        foreach (Home home in study.Homes)
        {
            foreach (Episode episode in home.Episodes)
            {
                if (episode.Start.IsUnknown || episode.End.IsUnknown)
                {
                    SurveyHousemates(home, episode);
                    UpdateStart(home, episode, random);
                    UpdateEnd(home, episode, random);
                }

                if (episode.Immunity.IsUnknown)
                {
                    UpdateImmunity(home, episode, random);
                }
            }
        }
    }

    /// <summary>log(1 - exp(-hazard)); the series keeps the digits that the subtraction would lose.</summary>
    private static double LogChance(double hazard) =>
        Math.Log(hazard < 1e-4 ? hazard * (1 - (hazard * (0.5 - (hazard / 6)))) : 1 - Math.Exp(-hazard));

    private void SurveyHousemates(Home home, Episode source)
    {
        escaping.AsSpan(0, source.Window.Count).Clear();
        infected.Clear();
        foreach (Spell spell in home.Spells)
        {
            double exposure = hazards.Susceptibility(spell.Member) * home.Contact(spell.Member, source.Member);
            if (exposure == 0)
            {
                continue;
            }

            DayRange escaped = days.Escaped(spell), overlap = escaped.Within(source.Window);
            for (int day = overlap.First; day <= overlap.Last; day++)
            {
                escaping[day - source.Window.First] += exposure;
            }

            int infection = escaped.Last + 1;
            if (spell.Next is not null && source.Window.Contains(infection))
            {
                infected.Add((infection, hazards.On(home, spell.Member, infection, without: source), exposure));
            }
        }
    }

    /// <summary>The log likelihood of the housemates' escapes and infections, up to a constant, for these days of the source.</summary>
    private double EffectOnHousemates(Episode source, int start, int end)
    {
        DayRange infectious = new DayRange(start + study.Lag, end).Within(source.Window);
        double log = 0;
        for (int day = infectious.First; day <= infectious.Last; day++)
        {
            log -= escaping[day - source.Window.First] * hazards.Emitted(source, day, start);
        }

        foreach ((int day, double elsewhere, double exposure) in infected)
        {
            log += LogChance(elsewhere + (infectious.Contains(day) ? exposure * hazards.Emitted(source, day, start) : 0));
        }

        return log;
    }

    private void UpdateStart(Home home, Episode episode, RandomStream random)
    {
        DayRange allowed = episode.Before is { } spell
            ? episode.Start.Within(days.Escaped(spell) with { Last = int.MaxValue })
            : episode.Start;
        if (!allowed.IsUnknown)
        {
            return;
        }

        double escaped = 0;
        for (int start = allowed.First; start <= allowed.Last; start++)
        {
            double log = EffectOnHousemates(episode, start, days.End[episode.Index]);
            if (episode.Before is not null)
            {
                double hazard = hazards.On(home, episode.Member, start, without: episode);
                log += LogChance(hazard) - escaped;
                escaped += hazard;
            }

            weights[start - allowed.First] = log;
        }

        Choose(allowed, ref days.Start[episode.Index], random);
    }

    private void UpdateEnd(Home home, Episode episode, RandomStream random)
    {
        // A later end also moves the return to risk, which must come by the day of the next infection.
        int immunity = days.Immunity[episode.Index];
        int lastEscaped = episode.After is { } spell ? days.Escaped(spell).Last : int.MinValue;
        DayRange allowed = episode.After?.Next is null ? episode.End : episode.End.Within(new(int.MinValue, lastEscaped - immunity));
        if (!allowed.IsUnknown)
        {
            return;
        }

        double spared = 0;
        for (int end = allowed.First; end <= allowed.Last; end++)
        {
            if (end > allowed.First && end + immunity <= lastEscaped)
            {
                spared += hazards.On(home, episode.Member, end + immunity, without: episode);
            }

            weights[end - allowed.First] = EffectOnHousemates(episode, days.Start[episode.Index], end) + spared;
        }

        Choose(allowed, ref days.End[episode.Index], random);
    }

    /// <summary>
    /// The conditional of w is its prior times exp(-H), where H, the hazard escaped after immunity ends, falls as w grows. A slice under
    /// exp(-H) is therefore all w from some value on, and within it w follows its prior. Each refused draw from the prior rules out
    /// everything below it, so a few draws replace a pass over hundreds of days.
    /// </summary>
    private void UpdateImmunity(Home home, Episode episode, RandomStream random)
    {
        int end = days.End[episode.Index], current = days.Immunity[episode.Index];
        int lastEscaped = days.Escaped(episode.After!).Last;
        bool open = episode.After!.Next is null;
        int most = open ? episode.Immunity.Last : lastEscaped - end;
        double allowance = -Math.Log(random.NextDouble());
        int draw = 0;
        do
        {
            draw = study.Immunity[episode.Member.Role].DrawWithin(draw + 1, most, open, random);
        }
        while (draw < current && hazards.Over(home, episode.Member, new(end + draw + 1, Math.Min(end + current, lastEscaped))) > allowance);
        days.Immunity[episode.Index] = draw;
    }

    /// <summary>Draws from the log weights. The day stays if none is finite, as when a chain's first parameters overflow.</summary>
    private void Choose(DayRange allowed, ref int day, RandomStream random)
    {
        Span<double> candidates = weights.AsSpan(0, allowed.Count);
        double largest = double.NegativeInfinity;
        foreach (double log in candidates)
        {
            largest = Math.Max(largest, log);
        }

        if (double.IsFinite(largest))
        {
            foreach (ref double weight in candidates)
            {
                weight = Math.Exp(weight - largest);
            }

            day = allowed.First + random.NextIndex(candidates);
        }
    }
}
