namespace Inference.Models.Household;

/// <summary>One episode in a sampled history.</summary>
internal sealed class Bout
{
    /// <summary>As <see cref="Resolved"/>: immune to the end of the person's follow-up.</summary>
    public const int Lasting = 1 << 24;

    private Course spare = new();

    /// <summary>s.</summary>
    public int Start { get; set; }

    /// <summary>e.</summary>
    public int End { get; set; }

    /// <summary>e + w, the last immune day.</summary>
    public int Resolved { get; set; }

    /// <summary>Where its level lies, in standard deviations, among the levels that its measured values allow.</summary>
    public double Score { get; set; }

    /// <summary>What follows from the above and the parameters.</summary>
    public Course Course { get; private set; } = new();

    /// <summary>Sets the course aside while another is tried, or brings it back.</summary>
    public void SwapCourses() => (Course, spare) = (spare, Course);

    /// <summary>Works out <see cref="Course"/>.</summary>
    public void Follow(Subject subject, Physiology physiology, int delay)
    {
        Course course = Course;
        int from = subject.TestFrom(Start + delay), to = subject.TestFrom(End + 1), length = End - Start;
        double log = physiology.PositiveTests(subject, Start, from, to, Score, out double level), missed = 1;
        (course.FirstPositive, course.LastPositive, course.Positives, course.FalseValues) = (-1, -1, 0, 0);
        for (int test = from; test < to; test++)
        {
            if (subject.Person.Positive[test])
            {
                (course.FirstPositive, course.LastPositive) = (course.Positives++ == 0 ? test : course.FirstPositive, test);
                course.FalseValues += subject.FalseValues?[test] ?? 0;
            }
            else if ((missed *= physiology.Missed(subject, Start, test, level)) < 1e-200)
            {
                (log, missed) = (log + Math.Log(missed), 1);
            }
        }

        log += missed == 1 ? 0 : Math.Log(missed);
        log -= Start <= subject.First ? Math.Log(Subject.PrevalentDays * physiology.Period.AtLeast(subject.First - Start)) : 0;
        (course.LogWeight, course.Level) = (log + physiology.Period.LogChance(Start, End, subject.Closed), level);

        if (course.Summed.Length <= length)
        {
            course.Summed = new double[Physiology.Padded(2 * length)];
        }

        double[] summed = course.Summed;
        physiology.FillResponse(subject.Role, level, length, summed);
        summed[0] = 0;
        for (int age = 1; age <= length; age++)
        {
            summed[age] += summed[age - 1];
        }

        course.TakeRates(subject, physiology);
    }

    /// <summary>The infectious days within a range, and the sum of f over them.</summary>
    public (int Days, double Response) Overlap(int first, int last)
    {
        int before = Math.Max(first - 1, Start) - Start, until = Math.Min(last, End) - Start;
        return until > before ? (until - before, Course.Summed[until] - Course.Summed[before]) : (0, 0);
    }

    /// <summary>The hazard that it poses over a range of days, before contact and susceptibility.</summary>
    public double Emitted(int first, int last)
    {
        (int days, double response) = Overlap(first, last);
        return (Course.Steady * days) + (Course.Rising * response);
    }
}

/// <summary>An episode's tests and infectiousness at one value of the parameters.</summary>
internal sealed class Course
{
    /// <summary>The log chance of its length and of the tests within it.</summary>
    public double LogWeight { get; set; }

    /// <summary>b.</summary>
    public double Level { get; set; }

    /// <summary>The positive tests that it explains.</summary>
    public int Positives { get; set; }

    public int FirstPositive { get; set; }

    public int LastPositive { get; set; }

    /// <summary>The log density that their values would have as false positives.</summary>
    public double FalseValues { get; set; }

    /// <summary>By age: f summed up to it.</summary>
    public double[] Summed { get; set; } = new double[16];

    /// <summary>beta1 times the source's infectivity.</summary>
    public double Steady { get; private set; }

    /// <summary>beta2 times the source's infectivity.</summary>
    public double Rising { get; private set; }

    public void TakeRates(Subject subject, Physiology physiology)
    {
        double infectivity = physiology.Infectivity[subject.SourceClass];
        (Steady, Rising) = (infectivity * physiology.Beta1, infectivity * physiology.Beta2);
    }
}
