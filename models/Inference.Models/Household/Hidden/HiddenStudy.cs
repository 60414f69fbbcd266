using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>A study as the fit of hidden infections sees it: people and their tests, with no episode taken as known.</summary>
internal sealed class HiddenStudy : StudyFrame
{
    // Where the season is 0, a start that needs the community keeps a finite density, and the chain moves on from it.
    private const double LeastSeason = 1e-12;

    public HiddenStudy(HouseholdTests tests, HouseholdOptions options)
        : base(tests, options)
    {
        Require.That(
            tests.Participants[0].KnownEpisodes is null,
            "The table lists episodes with known days, not tests, so there are no hidden infections to infer. Fit the infections seen.");
        (HasValues, IsCt) = (tests.Scale is not null, (tests.Scale ?? options.ViralScale) == ViralScale.Ct);
        Delay = HasValues ? 0 : options.Fit.DetectionDelay ?? HistoryParameters.DetectionDelay;
        Threshold = options.Fit.DetectionThreshold ?? (IsCt ? 40 : 0);
        (Shape, MostEpisodes) = (options.Fit.InfectiousShape ?? HistoryParameters.InfectiousShape, options.MaxInfections ?? int.MaxValue);
        Space = new(Parameters, tests.Scale);
        Community = Array.ConvertAll(Season, days => Array.ConvertAll(days, height => Math.Max(height, LeastSeason)));

        int horizon = Calendar.Days + Subject.PrevalentDays + 2;
        GivenCurves = Space.Curves.Length > 0 || (!HasValues && Parameters.Response is Response.Constant or Response.Generation)
            ? null
            : Array.ConvertAll(Curves, curve => Enumerable.Range(0, horizon).Reverse().Select(curve.Uncut).Reverse().ToArray());
        Immunity = [.. Roles.Select(role => new Duration(Duration.Immunity(options, role), horizon))];
        Homes = [.. tests.Participants.GroupBy(person => person.Household).Select(people => Settle([.. people]))];
        Subjects = [.. Homes.SelectMany(home => home.Members)];
        Capacity = 20 + Subjects.Sum(MostLikelyEpisodes);
        FirstPositives = Subjects.Count(subject => subject.Person.Positive[0] && !subject.Person.IsIndex);
        Negatives =
            Subjects.Sum(subject => (long)subject.Person.Positive.Skip(subject.Person.IsIndex ? 0 : 1).Count(positive => !positive));
        Check();
    }

    public bool HasValues { get; }

    public bool IsCt { get; }

    /// <summary>The days from an infection to the first test that can find it.</summary>
    public int Delay { get; }

    public double Threshold { get; }

    /// <summary>Of the gamma distribution of the infectious period.</summary>
    public double Shape { get; }

    public int MostEpisodes { get; }

    public ParameterSpace Space { get; }

    /// <summary>S by role and day, kept above 0.</summary>
    public double[][] Community { get; }

    /// <summary>By role and age, where curves are used but not estimated.</summary>
    public double[][]? GivenCurves { get; }

    public Duration[] Immunity { get; }

    public HiddenHome[] Homes { get; }

    public Subject[] Subjects { get; }

    /// <summary>
    /// The most episodes that a chain has room for: far more than there would be if everyone were infected at once on losing immunity.
    /// </summary>
    public int Capacity { get; }

    /// <summary>First tests whose result made an episode prevalent. They say nothing of the sensitivity.</summary>
    public int FirstPositives { get; }

    /// <summary>Negative tests, but for the first ones, whose result made their people start susceptible.</summary>
    public long Negatives { get; }

    public bool AllowsFalsePositives => Parameters.Priors[Space.Specificity] is not { IsFixed: true, First: 1 };

    /// <summary>How far a value lies on the positive side of the threshold.</summary>
    public double Past(double value) => IsCt ? Threshold - value : value - Threshold;

    private int MostLikelyEpisodes(Subject subject)
    {
        GammaDays immunity = Duration.Immunity(Options, Roles[subject.Role]);
        double cycles = (subject.Last - subject.First) / ((immunity.Shape * immunity.Scale) + 2);
        double withMargin = Math.Min(cycles * (1.5 + (1 / immunity.Shape)), (subject.Last - subject.First) / 3.0);
        return Math.Min(MostEpisodes, 2 + subject.Runs().Count + (int)withMargin);
    }

    private HiddenHome Settle(Participant[] people)
    {
        int closed = people.Max(person => person.Days[^1]) + 1;
        Subject ToSubject(Participant person, int slot)
        {
            int role = Array.IndexOf(Roles, person.Role);
            return new(new(person, slot, role, Targets.ClassOf(person, role)), Sources.ClassOf(person, role), closed, Delay, FalseValue);
        }

        return new([.. people.Select(ToSubject)], Contacts.Within(people[0].Household, [.. people.Select(person => person.Role)], Options));
    }

    /// <summary>The log density of a false positive's value, which lies an exponential distance past the threshold.</summary>
    private double FalseValue(double value)
    {
        double unit = HistoryParameters.Unit(Tests.Scale);
        return double.IsNaN(value) ? 0 : -Math.Log(unit) - (Math.Max(0, Past(value)) / unit);
    }

    private void Check()
    {
        if (!AllowsFalsePositives && Array.Find(Subjects, subject => subject.Runs().Count > MostEpisodes) is { } often)
        {
            throw new InputException(
                Invariant($"The most infections a person is set to {MostEpisodes}, ")
                + Invariant($"but {often.Person.Name} has {often.Runs().Count} runs of ")
                + "positive tests. Raise --max-infections, or allow false positives with a prior for specificity.");
        }

        if (Subjects.All(subject => subject.Positives.Length == 0))
        {
            Findings.Add(Found.Model(
                "rests-on-prior", "No test is positive, so the data say only how low the hazards must be, and the rest is the priors.",
                "Is the column of results the right one?"));
        }

        var oddities = new Oddities();
        foreach (HiddenHome home in Homes)
        {
            foreach (Subject subject in home.Members)
            {
                Participant person = subject.Person;
                oddities.Add(
                    Found.Input(
                        "viral-values", Invariant($"Positive tests whose value does not pass the detection threshold of {Threshold}"))
                        .Advising(
                            "fit.detection_threshold in the config",
                            "HouseholdFitOptions.DetectionThreshold",
                            how => $"Set {how} to the laboratory's."),
                    subject.Positives.Count(test => Past(person.Values?[test] ?? double.NaN) < 0), person.Name);
                oddities.Add(
                    Found.Model(
                        "early-positives",
                        "People who turn positive too soon after a first negative test to have been infected since, "
                        + "and are taken as infected on entry").AsNote(),
                    subject.IsPrevalent && !Recruitment.EnteredInfected(person) ? 1 : 0, person.Name);
                oddities.Add(
                    Found.Model(
                        "no-source",
                        "Positive tests with no community hazard in the month before and no housemate positive within a month",
                        "Check the surveillance's dates, or raise its zeros to a small number."),
                    subject.Runs().Skip(subject.IsPrevalent ? 1 : 0).Count(run => HasNoSource(home, subject, run.First)), person.Name);
            }
        }

        Findings.AddRange(oddities.Findings);
        DesignChecks.Run(this);
    }

    private bool HasNoSource(HiddenHome home, Subject subject, int day)
    {
        const int Month = 30;
        return SummedSeason[subject.Role][day] == SummedSeason[subject.Role][Math.Max(0, day - Month)]
            && !home.Members.Any(
                other => other != subject && other.Positives.Any(test => Math.Abs(other.Person.Days[test] - day) <= Month));
    }
}

/// <summary>A household's members, and their contacts by the slots of target and source.</summary>
internal sealed record HiddenHome(Subject[] Members, double[,] Contacts);
