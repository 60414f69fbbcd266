namespace Inference.Models.Household;

/// <summary>
/// Moves parameters together with the days that are tied to them. Given its episodes' days, the mean infectious period can hardly move,
/// and neither can a curve: a peak one day later fits as well only if every infection is a day earlier.
/// </summary>
/// <remarks>
/// The episodes go over to the proposed parameters one at a time, and each draws new days as it does. The ratio of its total weights
/// under the two, given the others as they then stand, goes into the acceptance ratio. The order is forwards or backwards at random,
/// which makes the whole a reversible annealed move.
/// </remarks>
internal sealed class JointMoves(HiddenState state)
{
    private const int Everyone = RoughWalk.Everyone;

    // With more episodes found than this, a role's curve moves well enough given their days, and costs more to move with them.
    private const double FewFound = 24;

    private readonly HiddenStudy study = state.Study;
    private readonly ParameterSpace space = state.Study.Space;
    private readonly DayGrid grid = new(state.Study);
    private readonly RoughWalk walk = new(state.Study);
    private readonly double[] values = new double[state.Study.Space.Count];
    private readonly List<(HomeHistory Home, Subject Subject, Bout Bout)> bouts = [];
    private readonly List<(Bout Bout, int Start, int End)> changed = [];
    private RandomStream random = null!;

    public void Sweep(RandomStream stream)
    {
        Begin(stream);
        Try(walk.Propose(values, Everyone, Steps(study.HasValues ? 60 : 10), random), Everyone);
        for (int role = 0; role < space.Curves.Length; role++)
        {
            if (random.NextDouble() * walk.Counts(role).Found < FewFound)
            {
                Try(walk.Propose(values, role, Steps(50), random), role);
            }
        }
    }

    /// <summary>
    /// Moves the curves of roles whose infections mostly go unseen, since the curve and their number follow each other in small steps.
    /// The move keeps both counts, so its chance may depend on them.
    /// </summary>
    public void FollowUnseen(RandomStream stream)
    {
        Begin(stream);
        for (int role = 0; role < space.Curves.Length; role++)
        {
            (int found, int unseen) = walk.Counts(role);
            if (random.NextDouble() < 3 * Math.Pow(unseen / (found + unseen + 4.0), 3))
            {
                Try(walk.Propose(values, role, Steps(24), random), role);
            }
        }
    }

    private void Begin(RandomStream stream)
    {
        random = stream;
        state.List(bouts);
        state.Now.Values.CopyTo(values);
        walk.Take(bouts);
    }

    private int Steps(int most) => 2 + (int)(most * random.NextDouble());

    private void Try(double logRatio, int role)
    {
        logRatio += space.LogPriorRatio(values, state.Now.Values);
        changed.Clear();
        if (logRatio > double.NegativeInfinity && !values.AsSpan().SequenceEqual(state.Now.Values))
        {
            state.Trial.Set(values);
            logRatio += state.Trial.LogBaseline - state.Now.LogBaseline;
            bool isBackwards = random.NextDouble() < 0.5;
            for (int i = 0; i < bouts.Count && logRatio > double.NegativeInfinity; i++)
            {
                (HomeHistory home, Subject subject, Bout bout) = bouts[isBackwards ? bouts.Count - 1 - i : i];
                logRatio += role == Everyone || subject.Role == role ? Switch(home, subject, bout) : Reweigh(home, subject, bout);
            }

            if (Math.Log(random.NextDouble()) < logRatio)
            {
                state.AcceptTrial();
                return;
            }
        }

        foreach ((Bout bout, int start, int end) in changed)
        {
            (bout.Start, bout.End) = (start, end);
            bout.SwapCourses();
        }

        foreach ((_, Subject subject, Bout bout) in bouts)
        {
            bout.Course.TakeRates(subject, state.Now);
        }

        state.Now.Values.CopyTo(values);
    }

    /// <summary>Takes an episode over whose course is the same under the trial, but for the hazards.</summary>
    private double Reweigh(HomeHistory home, Subject subject, Bout bout)
    {
        double before = home.LogPassedOn(subject, bout, state.Now);
        bout.Course.TakeRates(subject, state.Trial);
        return home.LogPassedOn(subject, bout, state.Now) - before;
    }

    /// <summary>Takes one episode over to the trial, and returns the log ratio of its weights.</summary>
    private double Switch(HomeHistory home, Subject subject, Bout bout)
    {
        (int start, int end) = (bout.Start, bout.End);
        grid.Survey(home, subject, bout, state.Now, state.Trial, random);
        double log = -grid.Fill(state.Now);
        bool keepsDays = !grid.HoldsPresent;
        log += grid.Fill(state.Trial);

        // Days outside the table stay as they are, but only if the reverse move would leave them too.
        if (keepsDays ? grid.HoldsPresent : !double.IsFinite(log))
        {
            return double.NegativeInfinity;
        }

        if (keepsDays)
        {
            log = -bout.Course.LogWeight - home.LogPassedOn(subject, bout, state.Now);
        }
        else
        {
            grid.Draw(random);
        }

        changed.Add((bout, start, end));
        bout.SwapCourses();
        bout.Follow(subject, state.Trial, study.Delay);
        return keepsDays ? log + bout.Course.LogWeight + home.LogPassedOn(subject, bout, state.Now) : log;
    }
}
