namespace Inference.Models.Household;

/// <summary>Where one chain stands: the parameters, and everybody's history.</summary>
internal sealed class HiddenState(HiddenStudy study)
{
    /// <summary>The numbers that <see cref="Save"/> writes for an episode: its person, s, e and the end of immunity.</summary>
    public const int DaysPerBout = 4;

    private readonly Stack<Bout> unused = [];
    private readonly (int Home, Subject Subject)[] people =
        [.. study.Homes.SelectMany((home, number) => home.Members.Select(subject => (number, subject)))];

    public HiddenStudy Study => study;

    public HomeHistory[] Homes { get; } = Array.ConvertAll(study.Homes, home => new HomeHistory(study, home));

    public Physiology Now { get; private set; } = new(study);

    /// <summary>For parameters that are on trial.</summary>
    public Physiology Trial { get; private set; } = new(study);

    /// <summary>The episodes in use.</summary>
    public int Count { get; private set; }

    public void AcceptTrial() => (Now, Trial) = (Trial, Now);

    public Bout Create(Subject subject, int start, int end, double score)
    {
        Bout bout = unused.Count > 0 ? unused.Pop() : new();
        (bout.Start, bout.End, bout.Resolved, bout.Score) = (start, end, Bout.Lasting, score);
        bout.Follow(subject, Now, study.Delay);
        Count++;
        return bout;
    }

    public void Discard(Bout bout)
    {
        unused.Push(bout);
        Count--;
    }

    /// <summary>Lists every episode, by household and person.</summary>
    public void List(List<(HomeHistory Home, Subject Subject, Bout Bout)> all)
    {
        all.Clear();
        foreach (HomeHistory home in Homes)
        {
            foreach (Subject subject in home.Members)
            {
                foreach (Bout bout in home.Of(subject.Slot))
                {
                    all.Add((home, subject, bout));
                }
            }
        }
    }

    /// <summary>Takes other parameters, and keeps the histories.</summary>
    public void SetParameters(ReadOnlySpan<double> values)
    {
        Now.Set(values);
        foreach ((int home, Subject subject) in people)
        {
            foreach (Bout bout in Homes[home].Of(subject.Slot))
            {
                bout.Follow(subject, Now, study.Delay);
            }
        }
    }

    /// <summary>A first history: an episode for each run of positive tests, and no other.</summary>
    public void Begin(ReadOnlySpan<double> values, RandomStream random)
    {
        Clear(values);
        foreach ((int home, Subject subject) in people)
        {
            List<Bout> bouts = Homes[home].Bouts[subject.Slot];
            foreach ((int first, int last) in subject.Runs().Take(study.MostEpisodes))
            {
                int earliest = subject.First + 1 - (subject.IsPrevalent && bouts.Count == 0 ? Subject.PrevalentDays : 0);
                int start = Math.Max(earliest, first - Math.Max(study.Delay, 1 + random.NextInt(3)));
                bouts.LastOrDefault()?.Resolved = start - 1;
                bouts.Add(Create(subject, start, Math.Max(last, start + 1), 0));
            }
        }
    }

    /// <summary>Writes the histories, with 0 in the room that is left over.</summary>
    public void Save(Span<double> days, Span<double> scores)
    {
        days.Clear();
        scores.Clear();
        for (int person = 0, number = 0; person < people.Length; person++)
        {
            foreach (Bout bout in Homes[people[person].Home].Of(people[person].Subject.Slot))
            {
                Span<double> own = days[(DaysPerBout * number)..];
                (own[0], own[1], own[2], own[3], scores[number++]) = (person + 1, bout.Start, bout.End, bout.Resolved, bout.Score);
            }
        }
    }

    public void Restore(ReadOnlySpan<double> values, ReadOnlySpan<double> days, ReadOnlySpan<double> scores)
    {
        Clear(values);
        for (int number = 0; number < scores.Length && days[DaysPerBout * number] > 0; number++)
        {
            ReadOnlySpan<double> own = days[(DaysPerBout * number)..];
            (int home, Subject subject) = people[(int)own[0] - 1];
            Bout bout = Create(subject, (int)own[1], (int)own[2], scores[number]);
            bout.Resolved = (int)own[3];
            Homes[home].Bouts[subject.Slot].Add(bout);
        }
    }

    private void Clear(ReadOnlySpan<double> values)
    {
        Now.Set(values);
        foreach ((int home, Subject subject) in people)
        {
            foreach (Bout bout in Homes[home].Of(subject.Slot))
            {
                Discard(bout);
            }

            Homes[home].Bouts[subject.Slot].Clear();
        }
    }
}
