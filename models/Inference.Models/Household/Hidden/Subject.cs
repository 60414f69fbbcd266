namespace Inference.Models.Household;

/// <summary>A person in a fit of hidden infections, with their tests laid out for quick look-up.</summary>
internal sealed class Subject
{
    /// <summary>An episode under way at the first test began on one of this many days up to it.</summary>
    public const int PrevalentDays = 7;

    private const int RunGap = 14;

    private readonly int[] testFrom;

    public Subject(Member member, int sourceClass, int closed, int delay, Func<double, double> falseValue)
    {
        (Member, Person, Slot, Role, TargetClass) = (member, member.Person, member.Slot, member.Role, member.TargetClass);
        (SourceClass, Closed, First, Last) = (sourceClass, closed, Person.Days[0], Person.Days[^1]);
        Positives = [.. Enumerable.Range(0, Person.Days.Length).Where(test => Person.Positive[test])];
        IsPrevalent = Person.IsIndex || (Positives.Length > 0 && Person.Days[Positives[0]] - delay <= First);
        FalseValues = Person.Values is null || Positives.Length == 0 ? null : Array.ConvertAll(Person.Values, value => falseValue(value));
        AllFalseValues = Positives.Sum(test => FalseValues?[test] ?? 0);
        testFrom = new int[Last - First + 1];
        for (int day = First, test = 0; day <= Last; day++)
        {
            testFrom[day - First] = test += Person.Days[test] < day ? 1 : 0;
        }
    }

    public Member Member { get; }

    public Participant Person { get; }

    public int Slot { get; }

    public int Role { get; }

    public int TargetClass { get; }

    public int SourceClass { get; }

    /// <summary>The day of the first test. Risk starts on the next.</summary>
    public int First { get; }

    /// <summary>The day of the last test.</summary>
    public int Last { get; }

    /// <summary>The day after the household's last test. As the end of an episode, it stands for that day or any later.</summary>
    public int Closed { get; }

    /// <summary>Whether their first episode was under way at the first test.</summary>
    public bool IsPrevalent { get; }

    /// <summary>The positions of the positive tests.</summary>
    public int[] Positives { get; }

    /// <summary>By test: the log density of its value, were it a false positive.</summary>
    public double[]? FalseValues { get; }

    public double AllFalseValues { get; }

    /// <summary>The position of the first test on or after a day; their number if there is none.</summary>
    public int TestFrom(int day) => day > Last ? Person.Days.Length : testFrom[Math.Max(0, day - First)];

    /// <summary>The first and last days of each run of positive tests. An episode under way at the first test starts one.</summary>
    public List<(int First, int Last)> Runs()
    {
        List<(int First, int Last)> runs = IsPrevalent ? [(First, First)] : [];
        foreach (int day in Positives.Select(test => Person.Days[test]))
        {
            if (runs.Count > 0 && day - runs[^1].Last < RunGap)
            {
                runs[^1] = (runs[^1].First, day);
            }
            else
            {
                runs.Add((day, day));
            }
        }

        return runs;
    }
}
