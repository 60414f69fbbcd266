using System.Runtime.InteropServices;

namespace Inference.Models.Household;

/// <summary>The episodes of one household's members, and the chance that transmission gives them.</summary>
internal sealed class HomeHistory(HiddenStudy study, HiddenHome home)
{
    public Subject[] Members { get; } = home.Members;

    public double[,] Contacts { get; } = home.Contacts;

    /// <summary>By slot, in order of time.</summary>
    public List<Bout>[] Bouts { get; } = Array.ConvertAll(home.Members, _ => new List<Bout>());

    /// <summary>1 - exp(-hazard); the series keeps the digits that the subtraction would lose.</summary>
    public static double Chance(double hazard) => hazard < 0.01
        ? hazard * (1 - (hazard * (0.5 - (hazard * ((1.0 / 6) - (hazard * ((1.0 / 24) - (hazard * (1.0 / 120)))))))))
        : 1 - Math.Exp(-hazard);

    public ReadOnlySpan<Bout> Of(int slot) => CollectionsMarshal.AsSpan(Bouts[slot]);

    /// <summary>The days on which a person escapes before their episode of this number, or after their last. It may be empty.</summary>
    public (int First, int Last) Escaped(Subject subject, int number)
    {
        ReadOnlySpan<Bout> bouts = Of(subject.Slot);
        int first = 1 + (number == 0 ? subject.First : bouts[number - 1].Resolved);
        int last = number < bouts.Length ? bouts[number].Start - 1 : subject.Last;
        return (first, number < study.MostEpisodes ? last : 0);
    }

    /// <summary>A person's hazard summed over days, perhaps without one housemate's part.</summary>
    public double Hazard(Subject target, int first, int last, Physiology physiology, int without = -1)
    {
        if (last < first)
        {
            return 0;
        }

        double[] summed = study.SummedSeason[target.Role];
        double hazard = physiology.Alpha * (first == last ? study.Community[target.Role][first] : summed[last] - summed[first - 1]);
        List<Bout>[] all = Bouts;
        for (int source = 0; source < all.Length; source++)
        {
            foreach (Bout bout in CollectionsMarshal.AsSpan(all[source]))
            {
                if (bout.Start < last && bout.End >= first && source != without)
                {
                    hazard += Contacts[target.Slot, source] * bout.Emitted(first, last);
                }
            }
        }

        return hazard * physiology.Susceptibility[target.TargetClass];
    }

    /// <summary>The log chance of everyone's escapes and infections.</summary>
    public double LogTransmission(Physiology physiology)
    {
        double log = 0;
        foreach (Subject subject in Members)
        {
            log += LogCaught(subject, physiology);
        }

        return log;
    }

    /// <summary>The log chance of one person's escapes and infections.</summary>
    public double LogCaught(Subject subject, Physiology physiology)
    {
        ReadOnlySpan<Bout> bouts = Of(subject.Slot);
        double log = 0;
        for (int number = subject.IsPrevalent ? 1 : 0; number <= bouts.Length; number++)
        {
            (int first, int last) = Escaped(subject, number);
            log -= Hazard(subject, first, last, physiology);
            log += number < bouts.Length ? Math.Log(Chance(Hazard(subject, last + 1, last + 1, physiology))) : 0;
        }

        return log;
    }

    /// <summary>What one episode adds to the log chance of the housemates' escapes and infections.</summary>
    public double LogPassedOn(Subject source, Bout bout, Physiology physiology)
    {
        double log = 0;
        foreach (Subject target in Members)
        {
            double exposure = Contacts[target.Slot, source.Slot] * physiology.Susceptibility[target.TargetClass];
            int count = Bouts[target.Slot].Count;
            for (int number = target.IsPrevalent ? 1 : 0; exposure > 0 && number <= count; number++)
            {
                (int first, int last) = Escaped(target, number);
                log -= exposure * bout.Emitted(first, last);
                if (number < count && last >= bout.Start && last < bout.End)
                {
                    double elsewhere = Hazard(target, last + 1, last + 1, physiology, without: source.Slot);
                    log += Math.Log(Chance(elsewhere + (exposure * bout.Emitted(last + 1, last + 1))) / Chance(elsewhere));
                }
            }
        }

        return log;
    }

    /// <summary>The log chance of a person's positive tests that no episode explains.</summary>
    public double LogFalsePositives(Subject subject, Physiology physiology)
    {
        (int count, double values) = (subject.Positives.Length, subject.AllFalseValues);
        foreach (Bout bout in Of(subject.Slot))
        {
            (count, values) = (count - bout.Course.Positives, values - bout.Course.FalseValues);
        }

        return count == 0 ? 0 : (count * physiology.LogFalseAlarm) + values;
    }

    /// <summary>The chance that immunity after a last infectious day ends as it does.</summary>
    public double ImmunityChance(Subject subject, int end, int resolved) => resolved == Bout.Lasting
        ? study.Immunity[subject.Role].AtLeast(Math.Max(1, subject.Last - end))
        : study.Immunity[subject.Role].Between(resolved - end, resolved - end);

    /// <summary>
    /// The log density of these histories and their tests, without the scores' own and <see cref="Physiology.LogBaseline"/>.
    /// </summary>
    public double LogDensity(Physiology physiology)
    {
        double log = LogTransmission(physiology);
        foreach (Subject subject in Members)
        {
            log += LogFalsePositives(subject, physiology);
            foreach (Bout bout in Of(subject.Slot))
            {
                log += bout.Course.LogWeight + Math.Log(Math.Max(ImmunityChance(subject, bout.End, bout.Resolved), Duration.LeastChance));
            }
        }

        return log;
    }
}
