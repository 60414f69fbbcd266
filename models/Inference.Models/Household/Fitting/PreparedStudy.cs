namespace Inference.Models.Household;

/// <summary>
/// The tests turned into episodes and spells at risk: all that the likelihood needs, and nothing that changes while sampling.
/// </summary>
internal sealed class PreparedStudy : StudyFrame
{
    /// <summary>The seed serves only the hhbayes convention, which draws the unknown days here.</summary>
    public PreparedStudy(HouseholdTests tests, HouseholdOptions options, long seed)
        : base(tests, options)
    {
        var windows = new RiskWindows(this, new RandomStream(seed, purpose: "household days drawn once"));
        Homes = [.. tests.Participants.GroupBy(person => person.Household).Select(people => Settle([.. people], windows))];
        Episodes = [.. Homes.SelectMany(home => home.Episodes)];
        Require.That(
            Episodes.Length > 0,
            "The study has no infection, so there is no transmission to fit: "
            + (tests.HasEpisodeIds ? "no test has an episode_id above 0." : "no test is positive."));

        int horizon = Math.Max(1, Episodes.Max(episode => episode.Immunity.Last));
        Immunity = [.. Roles.Select(role => new Duration(Duration.Immunity(options, role), horizon))];
        StudyChecks.Run(this);
    }

    /// <summary>
    /// The distinct ways of being infectious on a day: a class of source, and the signal that f turns into infectiousness.
    /// </summary>
    public Catalogue<(int Source, double Signal)> Emissions { get; } = new();

    public Home[] Homes { get; }

    public Episode[] Episodes { get; }

    /// <summary>The prior of w by role.</summary>
    public Duration[] Immunity { get; }

    public bool IsHhbayes => Options.Fit.Convention == HouseholdConvention.Hhbayes;

    /// <summary>Days from infection to the first infectious day.</summary>
    public int Lag => IsHhbayes ? 0 : 1;

    /// <summary>The days over which the generation curve sums to 1.</summary>
    public int GenerationHorizon => Math.Min(IsHhbayes ? Calendar.Days : int.MaxValue, ResponseCurve.GenerationHorizon);

    private Home Settle(Participant[] people, RiskWindows windows)
    {
        var home = new Home
        {
            Members = [.. people.Select(ToMember)],
            Contacts = Contacts.Within(people[0].Household, [.. people.Select(person => person.Role)], Options),
            Watched = new(people.Min(person => windows.FollowUp(person).First), people.Max(person => windows.FollowUp(person).Last)),
        };
        Array.ForEach(home.Members, member => windows.Add(home, member));
        home.Episodes.ForEach(episode => ListEmissions(home, episode));
        return home;
    }

    private Member ToMember(Participant person, int slot)
    {
        int role = Array.IndexOf(Roles, person.Role);
        return new(person, slot, role, Targets.ClassOf(person, role));
    }

    private void ListEmissions(Home home, Episode episode)
    {
        Member member = episode.Member;
        int source = Sources.ClassOf(member.Person, member.Role);
        bool viral = Parameters.Response is Response.Log10 or Response.Ct;
        int Emission(double signal) => Emissions.NumberOf((source, Parameters.Response == Response.Log10 ? Math.Max(0, signal) : signal));
        int AtAge(int age) => Emission(viral ? Curves[member.Role][age] : age + 1 - Lag);

        episode.Window = new DayRange(episode.Start.First + Lag, episode.End.Last).Within(home.Watched);
        episode.EmissionByDay = new int[episode.Window.Count];
        episode.EmissionByAge = [.. Enumerable.Repeat(-1, episode.End.Last - episode.Start.First + 1)];
        foreach ((int position, int day) in episode.Window.Days.Index())
        {
            double measured = viral ? member.Person.ValueOn(day) : Parameters.Response == Response.Constant ? 0 : double.NaN;
            int known = !double.IsNaN(measured) ? Emission(measured) : episode.Start.IsUnknown ? -1 : AtAge(day - episode.Start.First);
            episode.EmissionByDay[position] = known;
            for (int age = Math.Max(Lag, day - episode.Start.Last); known < 0 && age <= day - episode.Start.First; age++)
            {
                episode.EmissionByAge[age] = episode.EmissionByAge[age] < 0 ? AtAge(age) : episode.EmissionByAge[age];
            }
        }
    }
}
