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
    private const int Everyone = -1, Leaps = 5;

    // The screen lets through any proposal that it finds within this many nats, since it is only rough.
    private const double Slack = 2;

    private readonly HiddenStudy study = state.Study;
    private readonly ParameterSpace space = state.Study.Space;
    private readonly DayGrid grid = new(state.Study);
    private readonly double[] values = new double[state.Study.Space.Count];
    private readonly List<(HomeHistory Home, Subject Subject, Bout Bout)> bouts = [];
    private readonly List<(Bout Bout, int Start, int End)> changed = [];
    private RandomStream random = null!;

    public void Sweep(RandomStream stream)
    {
        random = stream;
        state.List(bouts);
        state.Now.Values.CopyTo(values);
        if (space.Curves.Length > 0 && random.NextDouble() < 0.5)
        {
            ShiftAll();
        }

        if (space.IsFree(space.Mean))
        {
            Lengthen(2 * random.NextNormal() / Math.Sqrt((bouts.Count * 0.7) + Math.Pow(space.Widths[space.Mean], -2)));
        }

        if (random.NextDouble() < 0.6)
        {
            double missed = 1 + (bouts.Count * Math.Pow(random.NextDouble(), 2) / 30);
            space.Nudge(values, space.Sensitivity, 1.5 * random.NextNormal() / Math.Sqrt(missed));
        }

        Try(0, Everyone);

        for (int role = 0; role < space.Curves.Length; role++)
        {
            MoveCurve(role);
            CurveModes? modes = CurveModes.For(study, role, state.Now);
            for (int leap = 0; modes?.Count > 1 && leap < Leaps; leap++)
            {
                double logRatio = modes.Propose(values, state.Now, random);
                Try(IsAnotherCurve(role) ? logRatio : double.NegativeInfinity, role);
            }
        }
    }

    /// <summary>Whether the proposed curve is in another mode. Within one, steps that keep the days cost less.</summary>
    private bool IsAnotherCurve(int role)
    {
        (CurveShape proposed, CurveShape present) = (Physiology.ShapeOf(study, values, role), Physiology.ShapeOf(study, state.Now.Values, role));
        double apart = Math.Max(Math.Abs(proposed.At(2) - present.At(2)), Math.Abs(proposed.At(6) - present.At(6)));
        return apart > 0.35 * HistoryParameters.Unit(study.Tests.Scale);
    }

    private double WholeDay() => random.NextDouble() < 0.5 ? 1 : -1;

    /// <summary>Longer episodes need lower daily hazards to cause as many infections.</summary>
    private void Lengthen(double step)
    {
        space.Nudge(values, space.Mean, step);
        space.Nudge(values, space.Beta1, -0.7 * step);
        space.Nudge(values, space.Beta2, -0.7 * step);
    }

    private void ShiftAll()
    {
        double days = random.NextDouble() < 0.6 ? WholeDay() : 0.5 * random.NextNormal(), jacobian = 0;
        foreach (int[] curve in space.Curves)
        {
            jacobian += space.Put(values, curve[1], values[curve[1]] + days);
        }

        jacobian += space.Put(values, space.Mean, values[space.Mean] + (days * (0.4 + (0.6 * random.NextDouble()))));
        Try(jacobian, Everyone);
    }

    private void MoveCurve(int role)
    {
        int[] curve = space.Curves[role];
        double jacobian = 0, kind = random.NextDouble();
        if (kind < 0.4)
        {
            jacobian = space.Put(values, curve[1], values[curve[1]] + WholeDay());
        }
        else
        {
            int found = bouts.Count(each => each.Subject.Role == role && each.Bout.Course.Positives > 0);
            double size = 1.2 / Math.Pow(1 + (found / 4.0), 0.5 * random.NextDouble());
            foreach (int place in curve)
            {
                space.Nudge(values, place, random.NextDouble() < 0.5 ? 0 : size * space.Widths[place] * random.NextNormal());
            }
        }

        Try(jacobian, role);
    }

    private void Try(double logRatio, int role)
    {
        logRatio += space.LogPriorRatio(values, state.Now.Values);
        changed.Clear();
        if (logRatio > double.NegativeInfinity && !values.AsSpan().SequenceEqual(state.Now.Values) && Screen(role, ref logRatio))
        {
            logRatio += state.Trial.LogBaseline - state.Now.LogBaseline;
            bool isBackwards = random.NextDouble() < 0.5;
            for (int i = 0; i < bouts.Count && logRatio > double.NegativeInfinity; i++)
            {
                (HomeHistory home, Subject subject, Bout bout) = bouts[isBackwards ? bouts.Count - 1 - i : i];
                logRatio += role == Everyone || subject.Role == role ? Switch(home, subject, bout) : 0;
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

        state.Now.Values.CopyTo(values);
    }

    /// <summary>
    /// The first stage of a delayed acceptance, by the measured values alone, which turns most bad curves away at little cost. What it has
    /// counted is taken out of the ratio for the second stage.
    /// </summary>
    private bool Screen(int role, ref double logRatio)
    {
        state.Trial.Set(values);
        if (space.Curves.Length == 0 || (role == Everyone && values[space.Curves[0][1]] == state.Now.Values[space.Curves[0][1]]))
        {
            return true;
        }

        double rough = 0;
        foreach ((_, Subject subject, Bout bout) in bouts)
        {
            if (bout.Course.Positives > 0 && (role == Everyone || subject.Role == role))
            {
                rough += LogFit(state.Trial, subject, bout) - LogFit(state.Now, subject, bout);
            }
        }

        rough += logRatio;
        rough = double.IsFinite(rough) ? Math.CopySign(Math.Max(0, Math.Abs(rough) - Slack), rough) : 0;
        logRatio -= rough;
        return Math.Log(random.NextDouble()) < rough;
    }

    private static double LogFit(Physiology physiology, Subject subject, Bout bout)
    {
        const int Ages = 16;
        (int from, int last) = (bout.Course.FirstPositive, bout.Course.LastPositive);
        Span<double> logs = stackalloc double[Ages];
        double largest = double.NegativeInfinity, sum = 0;
        for (int age = 0; age < Ages; age++)
        {
            largest = Math.Max(largest, logs[age] = physiology.PositiveTests(subject, subject.Person.Days[from] - age, from, last + 1, bout.Score, out _));
        }

        for (int age = 0, lasts = subject.Person.Days[last] - subject.Person.Days[from]; age < Ages; age++)
        {
            sum += logs[age] < largest - 20 ? 0 : Math.Exp(logs[age] - largest) * physiology.Period.AtLeast(age + lasts);
        }

        return largest + Math.Log(sum);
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
