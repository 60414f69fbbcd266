namespace Inference.Models.Household;

/// <summary>
/// Simulates a household forwards in time, guided by each person's next positive test, and weighs the history by the true density over
/// the guide's. The guide is the model with each day's odds of infection multiplied by how well an infection then would explain the
/// person's own tests.
/// </summary>
internal sealed class GuidedHistories(HiddenStudy study) : IHouseholdWeights
{
    // How far back from a positive test its infection is looked for with care, and the guide's share that ignores the tests.
    private const int Reach = 30;
    private const double Unguided = 0.02;

    private readonly HiddenState state = new(study);
    private readonly Dictionary<Subject, double[]> guides = [];
    private double[] ends = new double[64];
    private double log;

    public int Households => study.Homes.Length;

    public void SetParameters(double[] values)
    {
        state.Now.Set(values);
        guides.Clear();
    }

    public double DrawLogWeight(int household, RandomStream random)
    {
        HomeHistory home = state.Homes[household];
        (Physiology now, int size) = (state.Now, home.Members.Length);
        Span<double> thresholds = stackalloc double[size], escaped = stackalloc double[size];
        double[][] guided = Array.ConvertAll(home.Members, subject => Guide(home, subject));
        (log, int first, int infectiousUntil) = (0, int.MaxValue, 0);
        foreach (Subject subject in home.Members)
        {
            home.Bouts[subject.Slot].ForEach(state.Discard);
            home.Bouts[subject.Slot].Clear();
            (thresholds[subject.Slot], escaped[subject.Slot], first) =
                (-Math.Log(random.NextDouble()), 0, Math.Min(first, subject.First + 1));
            log += (subject.Person.Positive.Length - subject.Positives.Length) * Math.Log(now.Specificity);
            log -= subject.Person.IsIndex ? 0 : Math.Log(subject.Person.Positive[0] ? now.Sensitivity : now.Specificity);
            if (subject.IsPrevalent)
            {
                infectiousUntil = Math.Max(infectiousUntil, Infect(home, subject, DrawPrevalentStart(subject, random), random));
            }
        }

        for (int day = first; day < home.Members[0].Closed; day++)
        {
            for (int slot = 0; slot < size; slot++)
            {
                Subject subject = home.Members[slot];
                ReadOnlySpan<Bout> bouts = home.Of(slot);
                if (day <= subject.First || day > subject.Last
                    || (bouts.Length > 0 && (day <= bouts[^1].Resolved || bouts.Length >= study.MostEpisodes)))
                {
                    continue;
                }

                double hazard = day <= infectiousUntil
                    ? home.Hazard(subject, day, day, now)
                    : now.Alpha * study.Community[subject.Role][day] * now.Susceptibility[subject.TargetClass];
                double rate = GuidedHazard(subject, guided[slot], day, hazard);
                if ((escaped[slot] + rate) < thresholds[slot])
                {
                    escaped[slot] += rate;
                    continue;
                }

                log -= Math.Log(HomeHistory.Chance(rate)) - escaped[slot];
                (thresholds[slot], escaped[slot]) = (-Math.Log(random.NextDouble()), 0);
                infectiousUntil = Math.Max(infectiousUntil, Infect(home, subject, day, random));
            }
        }

        foreach (double rate in escaped)
        {
            log += rate;
        }

        return log + home.LogDensity(now);
    }

    /// <summary>
    /// The guide has two numbers a day: the fit of an infection then, and the weight of all later ways to explain the tests.
    /// </summary>
    private static double GuidedHazard(Subject subject, double[] guide, int day, double hazard)
    {
        (double fit, double later) = (guide[2 * (day - subject.First)], guide[(2 * (day - subject.First)) + 1]);
        double odds = hazard * fit / later;
        return odds < 0.01 ? odds : Math.Min(Math.Log(1 + odds), 12);
    }

    private double[] Guide(HomeHistory home, Subject subject)
    {
        if (guides.TryGetValue(subject, out double[]? guide))
        {
            return guide;
        }

        Physiology now = state.Now;
        guides[subject] = guide = new double[2 * (subject.Last - subject.First + 1)];
        int[] starts = [.. subject.Runs().Select(run => run.First)];
        double later = 1, susceptibility = now.Susceptibility[subject.TargetClass];
        double atHome = subject.Positives.Length == 0 ? 0 : Exposure(subject);
        for (int day = subject.Last, run = starts.Length; day > subject.First; day--)
        {
            if (run > 0 && starts[run - 1] == day)
            {
                int test = subject.TestFrom(day);
                (run, later) = (run - 1, Math.Exp(now.LogFalseAlarm + (subject.FalseValues?[test] ?? 0)) + 1e-100);
            }

            int wait = run < starts.Length ? starts[run] - day : int.MaxValue;

            // An infection either explains the next run of positive tests, or goes unseen and must leave time for another that does.
            double explains = wait <= Reach ? Explains(subject, day, starts[run]) : 0;
            double room = wait == int.MaxValue || now.Specificity < 1
                ? 1
                : Unguided + study.Immunity[subject.Role].Between(1, Math.Max(1, wait));
            (guide[2 * (day - subject.First)], guide[(2 * (day - subject.First)) + 1]) =
                (explains + (later * room * Unseen(subject, day)), later);
            later += explains == 0
                ? 0
                : explains * susceptibility * ((now.Alpha * study.Community[subject.Role][day]) + (atHome * Near(home, subject, day)));
        }

        return guide;
    }

    /// <summary>Roughly the daily hazard from an infectious housemate.</summary>
    private double Exposure(Subject subject) => (state.Now.Beta1 + state.Now.Beta2) * state.Now.Infectivity[subject.SourceClass];

    /// <summary>Roughly the chance that a housemate is infectious on a day, from their positive tests.</summary>
    private double Near(HomeHistory home, Subject subject, int day)
    {
        double chance = 0;
        foreach (Subject other in home.Members)
        {
            foreach (int test in other == subject ? [] : other.Positives)
            {
                chance += 0.5 * state.Now.Period.AtLeast(Math.Min(Reach, 1 + Math.Abs(other.Person.Days[test] - day)));
            }
        }

        return Math.Min(chance, 2);
    }

    /// <summary>Roughly the chance that an infection on a day leaves no positive test.</summary>
    private double Unseen(Subject subject, int start)
    {
        int test = subject.TestFrom(start + study.Delay);
        double chance = 1;
        for (double missed = 1; test < subject.Person.Days.Length && subject.Person.Days[test] - start < Reach && missed > 0.05; test++)
        {
            double again = Math.Min(1, state.Now.Missed(subject, start, test, 0));
            (chance, missed) =
                (chance - (missed * (1 - again) * state.Now.Period.AtLeast(subject.Person.Days[test] - start)), missed * again);
        }

        return chance + Unguided;
    }

    /// <summary>
    /// Roughly the likelihood of a run's first positive tests, and the negative ones before it, for an infection on a day.
    /// </summary>
    private double Explains(Subject subject, int start, int positiveDay)
    {
        int test = subject.TestFrom(positiveDay), end = test + 1;
        while (end < subject.Person.Days.Length && subject.Person.Positive[end] && subject.Person.Days[end] - positiveDay < Reach)
        {
            end++;
        }

        double fit = Math.Exp(state.Now.PositiveTests(subject, start, test, end, 0, out double level)) + 1e-12;
        for (int before = subject.TestFrom(start + study.Delay); before < test; before++)
        {
            fit *= state.Now.Missed(subject, start, before, level);
        }

        double lasts = state.Now.Period.AtLeast(subject.Person.Days[end - 1] - start);
        return start + study.Delay > positiveDay ? 1e-100 : fit * lasts;
    }

    private int DrawPrevalentStart(Subject subject, RandomStream random)
    {
        Span<double> weights = stackalloc double[Subject.PrevalentDays];
        int positive = subject.Positives.Length > 0 ? subject.Person.Days[subject.Positives[0]] : int.MaxValue;
        double total = 0;
        for (int age = 0; age < weights.Length; age++)
        {
            bool isFound = positive - subject.First < Reach;
            total += weights[age] =
                1e-200 + (isFound ? Explains(subject, subject.First - age, positive) / state.Now.Period.AtLeast(age) : 1);
        }

        foreach (ref double weight in weights)
        {
            weight = ((1 - Unguided) * weight / total) + (Unguided / weights.Length);
        }

        int chosen = random.NextIndex(weights);
        log -= Math.Log(weights[chosen]);
        return subject.First - chosen;
    }

    /// <summary>Starts an episode, with an end that suits the person's tests and immunity from its prior, and returns that end.</summary>
    private int Infect(HomeHistory home, Subject subject, int start, RandomStream random)
    {
        Physiology now = state.Now;
        int first = Math.Max(start + 1, subject.First), count = subject.Closed - first + 1, used = 0;
        ends = ends.Length < count ? new double[2 * count] : ends;
        int test = subject.TestFrom(start + study.Delay), explained = test;
        for (int next = test; next < subject.Person.Days.Length
            && subject.Person.Days[next] - (explained > test ? subject.Person.Days[explained - 1] : start) < 14; next++)
        {
            explained = subject.Person.Positive[next] ? next + 1 : explained;
        }

        double score = random.NextNormal(), factor = 1, total = 0;
        now.PositiveTests(subject, start, test, explained, score, out double level);
        for (int end = first; end <= subject.Closed; end++)
        {
            for (; test < subject.Person.Days.Length && subject.Person.Days[test] <= end; test++)
            {
                factor *= subject.Person.Positive[test]
                    ? Math.Min(1e6, 1 / (1 - now.Specificity))
                    : Math.Max(1e-4, now.Missed(subject, start, test, level));
                if (factor > 1e100)
                {
                    (factor, total) = (factor * 1e-100, total * 1e-100);
                    for (int i = 0; i < used; i++)
                    {
                        ends[i] *= 1e-100;
                    }
                }
            }

            total += ends[used++] =
                factor * (end == subject.Closed ? now.Period.AtLeast(end - start) : now.Period.Chances(end - start)[end - start]);
            if (test >= explained && factor * now.Period.AtLeast(end - start + 1) < 1e-7 * total)
            {
                break;
            }
        }

        int chosen = random.NextIndex(ends.AsSpan(0, used));
        Bout bout = state.Create(subject, start, first + chosen, score);
        int most = subject.Last - bout.End, days = most < 1 ? most : study.Immunity[subject.Role].DrawWithin(1, most, open: true, random);
        int again = Array.FindIndex(subject.Positives, each => subject.Person.Days[each] > bout.End + 2);
        int latest = again < 0 || now.Specificity < 1 ? 0 : subject.Person.Days[subject.Positives[again]] - study.Delay - bout.End - 1;
        if (latest >= 1 && study.Immunity[subject.Role].Between(1, latest) is > 0 and var inTime)
        {
            // Immunity must be over before the next positive test.
            (days, log) = (study.Immunity[subject.Role].DrawWithin(1, latest, open: false, random), log + Math.Log(inTime));
        }

        bout.Resolved = days == most ? Bout.Lasting : bout.End + days;
        log -= Math.Log(ends[chosen] / total)
            + Math.Log(Math.Max(home.ImmunityChance(subject, bout.End, bout.Resolved), Duration.LeastChance));
        home.Bouts[subject.Slot].Add(bout);
        return bout.End;
    }
}
