namespace Inference.Models.Household;

/// <summary>
/// Who infected whom in a fit of hidden infections. The fit does not store its histories, so they are drawn again for each value of the
/// parameters in turn. The infections that a person has in different draws are then gathered by their days.
/// </summary>
internal static class HistoryTracer
{
    private const int FirstSweeps = 100, SweepsBetween = 2, Changes = 4;

    // Infections of one person in different draws count as the same if they start within this many days of the likeliest day.
    private const int Reach = 10;

    public static TransmissionChains Trace(HiddenStudy study, IEnumerable<double[]> parameters, long seed)
    {
        var state = new HiddenState(study);
        var moves = new HistoryMoves(state);
        var random = new RandomStream(seed, purpose: "household links");
        Dictionary<Subject, SortedDictionary<int, Start>> starts =
            study.Subjects.ToDictionary(subject => subject, _ => new SortedDictionary<int, Start>());
        List<(HomeHistory Home, Subject Subject, Bout Bout)> bouts = [];
        double[] shares = new double[study.Homes.Max(home => home.Members.Length) + 1];
        List<int[]> drawnDays = [];
        foreach (double[] values in parameters)
        {
            if (drawnDays.Count == 0)
            {
                state.Begin(values, random);
            }

            state.SetParameters(values);
            for (int sweep = 0; sweep < (drawnDays.Count == 0 ? FirstSweeps : SweepsBetween); sweep++)
            {
                moves.Sweep(random, Changes, redrawsDays: true);
            }

            state.List(bouts);
            drawnDays.Add([.. bouts.Select(each => study.Calendar.Shown(each.Bout.Start)).Order()]);
            foreach ((HomeHistory home, Subject subject, Bout bout) in bouts)
            {
                Start start = starts[subject].GetValueOrDefault(bout.Start)
                    ?? (starts[subject][bout.Start] = new(new double[home.Members.Length + 1]));
                start.Ends.Add(Math.Min(bout.End, subject.Closed - 1));
                if (bout.Start > subject.First)
                {
                    HistoryReading.Shares(state, home, subject, bout.Start, shares);
                    for (int source = 0; source < start.Shares.Length; source++)
                    {
                        start.Shares[source] += shares[source];
                    }
                }
            }
        }

        return Gather(study, starts, drawnDays);
    }

    private static TransmissionChains Gather(
        HiddenStudy study, Dictionary<Subject, SortedDictionary<int, Start>> starts, List<int[]> drawnDays)
    {
        int rounds = drawnDays.Count;
        var incidence = study.Subjects.SelectMany(subject => starts[subject], (subject, day) => (subject.Person.Role, Day: day))
            .AggregateBy(
                each => (each.Role, study.Calendar.Shown(each.Day.Key)),
                0.0,
                (sum, each) => sum + ((double)each.Day.Value.Ends.Count / rounds))
            .ToDictionary();
        List<TransmissionLink> links = [];
        List<Infection> likely = [], possible = [];
        foreach ((HiddenHome home, Subject subject) in study.Homes.SelectMany(home => home.Members.Select(subject => (home, subject))))
        {
            Infection person = study.Uninfected(subject.Person);
            int before = likely.Count;
            foreach (KeyValuePair<int, Start>[] group in Groups(starts[subject]).OrderBy(group => group[0].Key))
            {
                int[] days = [.. group.SelectMany(day => day.Value.Ends.Select(_ => day.Key))], ends =
                    [.. group.SelectMany(day => day.Value.Ends).Order()];
                Infection infection = person with
                {
                    InfectionDay = study.Calendar.Shown(days[days.Length / 2]),
                    InfectiousEnd = study.Calendar.Shown(ends[ends.Length / 2]),
                    Probability = Math.Min(1, (double)days.Length / rounds),
                };
                (infection.Probability >= 0.5 ? likely : possible).Add(infection);
                links.AddRange(Enumerable.Range(0, home.Members.Length + 1)
                    .Select(source => new TransmissionLink
                    {
                        Household = person.Household,
                        Target = person.Person,
                        Day = infection.InfectionDay!.Value,
                        Source = home.Members.ElementAtOrDefault(source)?.Person.Id,
                        Probability = Math.Min(1, group.Sum(day => day.Value.Shares[source]) / rounds),
                    })
                    .Where(link => link.Probability > 0).OrderByDescending(link => link.Probability));
            }

            likely.AddRange(likely.Count == before ? [person] : []);
        }

        return new(links, new InfectionTable(likely, hasInfectors: false, study.Calendar.Start), study)
        {
            PossibleInfections = possible,
            DrawnDays = drawnDays,
            Incidence = incidence,
        };
    }

    /// <summary>Takes the likeliest day with those around it, again and again.</summary>
    private static IEnumerable<KeyValuePair<int, Start>[]> Groups(SortedDictionary<int, Start> left)
    {
        while (left.Count > 0)
        {
            int peak = left.MaxBy(day => day.Value.Ends.Count).Key;
            KeyValuePair<int, Start>[] group = [.. left.Where(day => Math.Abs(day.Key - peak) <= Reach)];
            Array.ForEach(group, day => left.Remove(day.Key));
            yield return group;
        }
    }

    /// <summary>The draws in which a person is infected on one day: each one's end, and the summed shares of the sources.</summary>
    private sealed record Start(double[] Shares)
    {
        public List<int> Ends { get; } = [];
    }
}
