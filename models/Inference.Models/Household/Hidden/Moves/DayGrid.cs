using System.Numerics;

namespace Inference.Models.Household;

/// <summary>
/// The joint conditional distribution of one episode's s and e, as a table. The episode keeps the positive tests that it explains; one
/// that explains none keeps a day of its own, chosen at random. The table's total is the episode's weight with its days summed out.
/// </summary>
internal sealed class DayGrid(HiddenStudy study)
{
    // The table leaves out lengths beyond this share of the infectious period's tail, and starts whose values are this many nats less
    // likely than the best. Neither depends on the episode's present days, and other moves reach what is left out.
    private const double Tail = 1e-3, Unlikely = 10;
    private const int Furthest = 60;

    private readonly List<(int Day, double Elsewhere, double Exposure)> infected = [];
    private readonly List<(int Start, int FirstEnd, int Offset)> rows = [];
    private readonly double[] caught = new double[Furthest + 1], fits = new double[Furthest + 1], levels = new double[Furthest + 1];
    private double[] escaping = [], immune = [], response = [], exponents = new double[256], weights = new double[256];
    private HomeHistory home = null!;
    private Subject subject = null!;
    private Bout bout = null!;
    private int latestStart, earliestStart, earliestEnd, latestEnd, cells;
    private bool isAnchored;
    private double total;

    /// <summary>Whether the episode's present days are in the table.</summary>
    public bool HoldsPresent { get; private set; }

    /// <summary>
    /// Takes an episode in hand, for tables under either of two values of the parameters that agree on the targets' side.
    /// </summary>
    public void Survey(HomeHistory history, Subject owner, Bout episode, Physiology one, Physiology other, RandomStream random)
    {
        (home, subject, bout) = (history, owner, episode);
        Course course = bout.Course;
        bool isPrevalent = bout.Start <= subject.First;
        isAnchored = course.Positives == 0 && !isPrevalent;
        int anchor = isAnchored ? bout.Start + random.NextInt(bout.End - bout.Start + 1) : subject.First;
        (latestStart, earliestEnd) = course.Positives == 0
            ? (anchor, anchor)
            : (subject.Person.Days[course.FirstPositive] - study.Delay, subject.Person.Days[course.LastPositive]);
        latestStart = Math.Min(latestStart, isPrevalent ? subject.First : subject.Last);

        int longest = Math.Max(Longest(one), Longest(other));
        int atRisk = isPrevalent
            ? subject.First + 1 - Subject.PrevalentDays
            : home.Escaped(subject, home.Bouts[subject.Slot].IndexOf(bout)).First;
        earliestStart = Math.Max(atRisk, Math.Max(latestStart - Furthest, earliestEnd - longest));
        latestEnd = Math.Min(Math.Min(subject.Closed, bout.Resolved - 1), latestStart + longest);
        double escaped = 0;
        for (int start = latestStart; start >= earliestStart; start--)
        {
            // An earlier infection spares its person the escapes of the days between.
            double hazard = isPrevalent ? 0 : home.Hazard(subject, start, start, one);
            escaped += hazard;
            caught[latestStart - start] = isPrevalent ? 0 : Math.Log(HomeHistory.Chance(hazard)) + escaped;
        }

        SurveyHousemates(one);
    }

    /// <summary>Fills the table, and returns the log of its total.</summary>
    public double Fill(Physiology physiology)
    {
        int longest = Longest(physiology), first = Math.Max(earliestStart, earliestEnd - longest);
        (int from, int to) = bout.Course.Positives > 0 ? (bout.Course.FirstPositive, bout.Course.LastPositive + 1) : (0, 0);
        double best = double.NegativeInfinity, largest = best, filledLevel = double.NaN;
        for (int start = latestStart; start >= first; start--)
        {
            fits[latestStart - start] = physiology.PositiveTests(subject, start, from, to, bout.Score, out levels[latestStart - start]);
            best = Math.Max(best, fits[latestStart - start]);
        }

        rows.Clear();
        (cells, HoldsPresent) = (0, false);
        for (int start = latestStart; start >= first; start--)
        {
            int row = latestStart - start;
            if (fits[row] >= best - Unlikely)
            {
                if (levels[row] != filledLevel)
                {
                    physiology.FillResponse(subject.Role, filledLevel = levels[row], longest, response);
                }

                double log =
                    fits[row] + caught[row] - (start <= subject.First ? Math.Log(physiology.Period.AtLeast(subject.First - start)) : 0);
                largest = Math.Max(largest, AddRow(physiology, start, Math.Min(latestEnd, start + longest), log, levels[row]));
            }
        }

        for (int cell = 0; cell < cells; cell += Vector<double>.Count)
        {
            Vector<double> exponent = new Vector<double>(exponents, cell) - new Vector<double>(largest);
            (new Vector<double>(weights, cell) * Vector.Exp(Vector.ClampNative(exponent, new(-600), Vector<double>.Zero))).CopyTo(
                weights, cell);
        }

        total = 0;
        for (int cell = 0; cell < cells; cell++)
        {
            total += weights[cell];
        }

        double result = largest + Math.Log(total);
        HoldsPresent &= double.IsFinite(result);
        return result;
    }

    /// <summary>Gives the episode days drawn from the table. Its course must then be worked out again.</summary>
    public void Draw(RandomStream random)
    {
        double left = random.NextDouble() * total;
        int cell = 0, row = 0;
        while ((left -= weights[cell]) > 0 && cell + 1 < cells)
        {
            cell++;
        }

        while (row + 1 < rows.Count && rows[row + 1].Offset <= cell)
        {
            row++;
        }

        (bout.Start, bout.End) = (rows[row].Start, rows[row].FirstEnd + cell - rows[row].Offset);
    }

    private int Longest(Physiology physiology)
    {
        int least = Math.Max(1, earliestEnd - latestStart), days = least;
        double limit = Tail * physiology.Period.AtLeast(least);
        while (days < least + Furthest && physiology.Period.AtLeast(days + 1) > limit)
        {
            days++;
        }

        return days;
    }

    /// <summary>Adds a cell for each end, as a factor and an exponent, and returns the largest exponent.</summary>
    private double AddRow(Physiology physiology, int start, int last, double log, double level)
    {
        if (weights.Length < cells + Physiology.Padded(last - start + 8))
        {
            Array.Resize(ref weights, 2 * (cells + Physiology.Padded(last - start + 8)));
            Array.Resize(ref exponents, weights.Length);
        }

        int[] days = subject.Person.Days;
        int firstEnd = Math.Max(earliestEnd, start + 1), offset = cells, test = subject.TestFrom(start + study.Delay), next = 0;
        double infectivity = physiology.Infectivity[subject.SourceClass], factor = 1;
        (double steady, double rising) = (infectivity * physiology.Beta1, infectivity * physiology.Beta2);
        double[] chances = physiology.Period.Chances(Math.Max(1, last - start));
        while (next < infected.Count && infected[next].Day <= start)
        {
            next++;
        }

        int testDay = test < days.Length ? days[test] : int.MaxValue, infectionDay = next < infected.Count
            ? infected[next].Day
            : int.MaxValue;
        for (int day = start; day <= last; day++)
        {
            if (day == testDay)
            {
                bool isPositive = subject.Person.Positive[test];
                if (isPositive && (test < bout.Course.FirstPositive || test > bout.Course.LastPositive))
                {
                    break;
                }

                factor *= isPositive ? 1 : physiology.Missed(subject, start, test, level);
                testDay = ++test < days.Length ? days[test] : int.MaxValue;
            }

            int age = day - start;
            double emitted = age == 0 ? 0 : steady + (rising * response[age]);
            log -= emitted * escaping[day - earliestStart];
            while (day == infectionDay)
            {
                (_, double elsewhere, double exposure) = infected[next++];
                factor *= HomeHistory.Chance(elsewhere + (exposure * emitted)) / HomeHistory.Chance(elsewhere);
                infectionDay = next < infected.Count ? infected[next].Day : int.MaxValue;
            }

            if (day >= firstEnd)
            {
                double weight =
                    factor * immune[day - earliestStart] * (day == subject.Closed ? physiology.Period.AtLeast(age) : chances[age]);
                (exponents[cells], weights[cells++]) = (log, isAnchored ? weight / (age + 1) : weight);
            }
        }

        if (cells == offset)
        {
            return double.NegativeInfinity;
        }

        rows.Add((start, firstEnd, offset));
        HoldsPresent |= start == bout.Start && bout.End - firstEnd < cells - offset;
        return exponents[offset];
    }

    private void SurveyHousemates(Physiology physiology)
    {
        int span = Math.Max(0, latestEnd - earliestStart + 1), room =
            Physiology.Padded(Math.Max(span, earliestEnd - latestStart) + Furthest + 1);
        if (response.Length < room)
        {
            (escaping, immune, response) = (new double[2 * room], new double[2 * room], new double[2 * room]);
        }

        escaping.AsSpan(0, span).Clear();
        for (int end = earliestEnd; end <= latestEnd; end++)
        {
            immune[end - earliestStart] = home.ImmunityChance(subject, end, bout.Resolved);
        }

        infected.Clear();
        foreach (Subject target in home.Members)
        {
            double exposure = home.Contacts[target.Slot, subject.Slot] * physiology.Susceptibility[target.TargetClass];
            int count = home.Bouts[target.Slot].Count;
            for (int number = target.IsPrevalent ? 1 : 0; exposure > 0 && number <= count; number++)
            {
                (int first, int last) = home.Escaped(target, number);
                for (int day = Math.Max(first, earliestStart); day <= Math.Min(last, latestEnd); day++)
                {
                    escaping[day - earliestStart] += exposure;
                }

                if (number < count && last >= earliestStart && last < latestEnd)
                {
                    int place = infected.Count;
                    while (place > 0 && infected[place - 1].Day > last + 1)
                    {
                        place--;
                    }

                    infected.Insert(
                        place, (last + 1, home.Hazard(target, last + 1, last + 1, physiology, without: subject.Slot), exposure));
                }
            }
        }
    }
}
