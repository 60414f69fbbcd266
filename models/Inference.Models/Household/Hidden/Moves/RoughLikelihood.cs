namespace Inference.Models.Household;

/// <summary>
/// The chance of the tests given only which positive tests belong together and how many episodes went unseen, as if infections came at
/// an even rate and infected nobody. It sums over every episode's days at the cost of a few dozen terms, and guides proposals.
/// </summary>
internal sealed class RoughLikelihood
{
    private const int Oldest = 63;
    private const double Tail = 2e-3;

    private readonly HiddenStudy study;
    private readonly List<Sighting>[] found;
    private readonly List<(int Offset, double Value)> measured = [];
    private readonly int[] unseen;
    private readonly int typicalGap;
    private readonly double[] lasting = new double[Oldest + 1], detected = new double[Oldest + 1];

    public RoughLikelihood(HiddenStudy study)
    {
        (this.study, found, unseen) = (study, Array.ConvertAll(study.Roles, _ => new List<Sighting>()), new int[study.Roles.Length]);
        double[] gaps =
            [.. study.Subjects.SelectMany(subject => subject.Person.Days.Zip(subject.Person.Days.Skip(1), (a, b) => (double)b - a))];
        typicalGap = Math.Max(1, (int)Math.Round(gaps.Sum() / Math.Max(1, gaps.Length)));
    }

    public (int Found, int Unseen) Counts(int role) => (found[role].Count, unseen[role]);

    public void Take(List<(HomeHistory Home, Subject Subject, Bout Bout)> bouts)
    {
        Array.ForEach(found, list => list.Clear());
        Array.Clear(unseen);
        measured.Clear();
        foreach ((_, Subject subject, Bout bout) in bouts)
        {
            (int first, int last, int from) = (bout.Course.FirstPositive, bout.Course.LastPositive, measured.Count);
            (int[] days, bool isPrevalent) = (subject.Person.Days, bout.Start <= subject.First);
            if (first < 0)
            {
                unseen[subject.Role] += isPrevalent ? 0 : 1;
                continue;
            }

            for (int test = first; test <= last; test++)
            {
                if (subject.Person.Positive[test] && subject.Person.Values?[test] is double value and not double.NaN)
                {
                    measured.Add((days[test] - days[first], value));
                }
            }

            found[subject.Role].Add(new(
                Before: first > 0 ? days[first] - days[first - 1] : Oldest + 1,
                Lasts: days[last] - days[first],
                After: last + 1 < days.Length ? days[last + 1] - days[first] : Oldest,
                Followed: days[first] - subject.First,
                isPrevalent,
                Positives: bout.Course.Positives - (first == 0 ? 1 : 0),
                Missed: last - first + 1 - bout.Course.Positives,
                from,
                measured.Count));
        }
    }

    /// <summary>The log likelihood of one role's episodes.</summary>
    public double Of(Physiology physiology, int role)
    {
        if (found[role].Count + unseen[role] == 0)
        {
            return 0;
        }

        int ages = Tabulate(physiology, role);
        double[] curve = study.HasValues ? physiology.Curve(role, ages) : [];
        double noise = physiology.Noise * physiology.Noise, spread = physiology.Spread * physiology.Spread, caught = 0;
        (double log, double product) = (0, 1);
        double logMissed = Math.Log(1.001 - physiology.Sensitivity), scaleOfOne = 1 / Math.Sqrt(noise + spread);
        foreach (Sighting episode in found[role])
        {
            int count = episode.To - episode.From, first = Math.Max(study.Delay, episode.IsPrevalent ? episode.Followed : 0);
            int end = Math.Min(ages - episode.Lasts, episode.Followed + (episode.IsPrevalent ? Subject.PrevalentDays : 0));
            double shrink = spread / (noise + (count * spread)), sum = 1e-30;
            for (int age = first; age < end; age++)
            {
                double residuals = 0, squares = 0;
                for (int i = episode.From; i < episode.To; i++)
                {
                    (int offset, double value) = measured[i];
                    double residual = value - curve[age + offset];
                    (residuals, squares) = (residuals + residual, squares + (residual * residual));
                }

                double exponent = 0.5 * (squares - (shrink * residuals * residuals)) / noise;
                if (exponent < 12 + count + count || sum < 1e-20)
                {
                    int next = Math.Min(age + episode.After, ages);
                    double days = (lasting[age + episode.Lasts] - (lasting[next] * detected[next])) * (age < episode.Before
                        ? 1
                        : 1 - detected[age - episode.Before]);
                    sum += exponent > 70 ? 0 : Math.Exp(-exponent) * (episode.IsPrevalent ? days / lasting[age - episode.Followed] : days);
                }
            }

            log += (episode.Positives * physiology.LogSensitivity) + (episode.Missed * logMissed);
            log -= count > 1 ? 0.5 * (((count - 1) * Math.Log(noise)) + Math.Log(noise + (count * spread))) : 0;
            if ((product *= count == 1 ? sum * scaleOfOne : sum) < 1e-200)
            {
                (log, product) = (log + Math.Log(product), 1);
            }
        }

        for (int phase = 0; phase < Math.Min(typicalGap, ages); phase++)
        {
            double missed = 1;
            for (int age = phase; age < ages; missed *= 1 - detected[age], age += typicalGap)
            {
                caught += missed * lasting[age] * detected[age];
            }
        }

        return log + Math.Log(product) + (unseen[role] * Math.Log(1.01 - (caught / typicalGap)));
    }

    /// <summary>The logs of the infectious days that the episodes can be expected to have, and of the sum of f over them.</summary>
    public (double Days, double Response) LogEmitted(Physiology physiology)
    {
        (double days, double response) = (1e-3, 1e-3);
        for (int role = 0; role < found.Length; role++)
        {
            int ages = Tabulate(physiology, role), count = found[role].Count + unseen[role];
            physiology.FillResponse(role, 0, ages, detected);
            for (int age = 1; age < ages; age++)
            {
                (days, response) = (days + (count * lasting[age]), response + (count * lasting[age] * detected[age]));
            }
        }

        return (Math.Log(days), Math.Log(response));
    }

    /// <summary>Fills in the chances of lasting to each age and of a test being positive then, and returns how many ages matter.</summary>
    private int Tabulate(Physiology physiology, int role)
    {
        int ages = 0, longest = 0;
        foreach (Sighting episode in found[role])
        {
            longest = Math.Max(longest, episode.Lasts + 6);
        }

        double sd = double.Hypot(physiology.Noise, physiology.Spread);
        for (; ages < Oldest && ((lasting[ages] = physiology.Period.AtLeast(ages)) > Tail || ages <= longest); ages++)
        {
            // A logistic curve is near enough to the normal one, and cheaper.
            double score = study.HasValues ? study.Past(physiology.Curve(role, ages)[ages]) / sd : 10;
            detected[ages] = ages < study.Delay || score < -6
                ? 0
                : physiology.Sensitivity / (score > 5 ? 1.0001 : 1.0001 + Math.Exp(-1.7 * score));
        }

        (lasting[ages], detected[ages]) = (0, 0);
        return ages;
    }

    /// <summary>An episode's tests, in days from its first positive one, and the range of its measured values.</summary>
    private readonly record struct Sighting(
        int Before, int Lasts, int After, int Followed, bool IsPrevalent, int Positives, int Missed, int From, int To);
}
