namespace Inference.Models.Household;

/// <summary>Metropolis steps for the parameters that shape an episode's course, given every episode's days.</summary>
internal sealed class CourseMoves(HiddenState state)
{
    private const int Everyone = -1;

    private readonly HiddenStudy study = state.Study;
    private readonly ParameterSpace space = state.Study.Space;
    private readonly CurveProposal curve = new(state.Study);
    private readonly double[] values = new double[state.Study.Space.Count];
    private readonly List<(HomeHistory Home, Subject Subject, Bout Bout)> bouts = [];
    private readonly List<(int Home, double Log)> tried = [];
    private readonly double[] transmission = new double[state.Homes.Length];
    private readonly double typicalValue = TypicalValue(state.Study);
    private RandomStream random = null!;

    public void Sweep(RandomStream stream)
    {
        random = stream;
        state.List(bouts);
        state.Now.Values.CopyTo(values);
        for (int home = 0; home < transmission.Length; home++)
        {
            transmission[home] = state.Homes[home].LogTransmission(state.Now);
        }

        for (int role = 0; role < space.Curves.Length; role++)
        {
            MoveCurve(role);
        }

        int found = bouts.Count(each => each.Bout.Course.Positives > 0);
        Walk(space.Mean, bouts.Count * study.Shape, transmits: false);
        Walk(space.Sensitivity, found / 30.0, transmits: false);
        Walk(space.Specificity, found / 10.0, transmits: false);
        Walk(space.Noise, found, transmits: true);
        Walk(space.Spread, found, transmits: true);
        MoveResponse(space.ResponseFirst);
        MoveResponse(space.ResponseSecond);
    }

    private static double TypicalValue(HiddenStudy study) => study.Subjects
        .SelectMany(subject => subject.Positives.Select(test => subject.Person.Values?[test] ?? double.NaN))
        .Where(value => value > 0).DefaultIfEmpty(study.IsCt ? 34 : 4).Average();

    /// <summary>A step that suits this much information, or the prior alone, or something between.</summary>
    private double Step(int place, double information) =>
        2.4 * random.NextNormal() / Math.Sqrt(
            Math.Pow(1 + information, Math.Sqrt(random.NextDouble())) - 1 + Math.Pow(space.Widths[place], -2));

    private void Walk(int place, double information, bool transmits)
    {
        if (space.IsFree(place))
        {
            space.Nudge(values, place, Step(place, information));
            Try(0, Everyone, transmits);
        }
    }

    /// <summary>Moves a parameter of f, and beta2 so that the hazard at a typical signal stays as it was.</summary>
    private void MoveResponse(int place)
    {
        if (space.IsFree(place))
        {
            Response response = study.Parameters.Response;
            double Typical() => new ResponseCurve(response, values[space.ResponseFirst], values[space.ResponseSecond])
                .At(response == Response.Generation ? 3 : typicalValue * (response == Response.Log10 ? 1.2 : 1));
            double before = Typical();
            space.Nudge(values, place, Step(place, bouts.Count / 20.0));
            space.Nudge(values, space.Beta2, Math.Log(before / Typical()));
            Try(0, Everyone, transmits: true);
        }
    }

    private void MoveCurve(int role)
    {
        double share = random.NextDouble() < 0.6 ? 1 : Math.Pow(random.NextDouble(), 2);
        double[] current = state.Now.Values;
        curve.Fit(current, role, bouts);
        curve.Draw(values, share, random);
        double forward = curve.LogDensity(current, values, share);
        curve.Fit(values, role, bouts);
        Try(curve.LogDensity(values, current, share) - forward, role, transmits: true);
    }

    /// <summary>Accepts or undoes the changes to the values, which bear on one role's episodes or on all.</summary>
    private void Try(double logRatio, int role, bool transmits)
    {
        logRatio += space.LogPriorRatio(values, state.Now.Values);
        if (logRatio > double.NegativeInfinity)
        {
            state.Trial.Set(values);
            if (Math.Log(random.NextDouble()) < logRatio + Change(role, transmits))
            {
                state.AcceptTrial();
                tried.ForEach(home => transmission[home.Home] = home.Log);
                return;
            }

            foreach ((_, Subject subject, Bout bout) in bouts)
            {
                if (role == Everyone || subject.Role == role)
                {
                    bout.SwapCourses();
                }
            }
        }

        state.Now.Values.CopyTo(values);
    }

    /// <summary>Gives the episodes their courses under the trial, and returns the change in the log likelihood.</summary>
    private double Change(int role, bool transmits)
    {
        (Physiology now, Physiology trial) = (state.Now, state.Trial);
        double log = trial.LogBaseline - now.LogBaseline;
        tried.Clear();
        for (int number = 0; number < state.Homes.Length; number++)
        {
            HomeHistory home = state.Homes[number];
            bool isTouched = false;
            foreach (Subject subject in home.Members)
            {
                log += trial.Specificity == now.Specificity
                    ? 0
                    : home.LogFalsePositives(subject, trial) - home.LogFalsePositives(subject, now);
                foreach (Bout bout in role == Everyone || subject.Role == role ? home.Of(subject.Slot) : [])
                {
                    log -= bout.Course.LogWeight;
                    bout.SwapCourses();
                    bout.Follow(subject, trial, study.Delay);
                    (log, isTouched) = (log + bout.Course.LogWeight, true);
                }
            }

            if (isTouched && transmits)
            {
                tried.Add((number, home.LogTransmission(trial)));
                log += tried[^1].Log - transmission[number];
            }
        }

        return log;
    }
}
