namespace Inference.Models.Epidemics;

/// <summary>What only a simulation tells about an outbreak: when it peaks, and when it is over.</summary>
internal sealed class OutbreakCourse
{
    private const int Points = 2000, MostDoublings = 60;

    private readonly KermackMcKendrick _model;
    private readonly CompartmentEquations _equations;

    public OutbreakCourse(KermackMcKendrick model, CompartmentEquations equations)
    {
        (_model, _equations) = (model, equations);
        double horizon = Math.Max(4 * ((1 / model.Gamma) + model.LatentPeriod), model.SeasonalAmplitude > 0 ? model.SeasonalPeriod : 0);
        Trajectory course = Follow(horizon, HasPeaked);
        int top = Highest(course);
        double visible = 1e-3 * course.Infected[top];
        int last = Enumerable.Range(0, Points + 1).Last(i => course.Infected[i] >= visible);
        Duration = course.Times[model.WaningRate > 0 ? Points : Math.Min(last + 1, Points)];

        for (int zoom = 0; zoom < 2; zoom++)
        {
            (double from, double to) = (course.Times[Math.Max(top - 1, 0)], course.Times[Math.Min(top + 1, Points)]);
            course = equations.Solve([.. Enumerable.Range(0, Points + 1).Select(i => from + ((to - from) * i / Points))]);
            top = Highest(course);
        }

        (PeakTime, PeakInfected) = (course.Times[top], course.Infected[top]);
    }

    public double PeakTime { get; }

    public double PeakInfected { get; }

    public double Duration { get; }

    public double AttackRate()
    {
        Trajectory course = Follow(Duration, course => IsSpent(course, 1e-10));
        return (_model.Population - _model.InitialRecovered - course.Susceptible[^1]) / _model.Population;
    }

    private static int Highest(Trajectory course) => Enumerable.Range(0, course.Times.Count).MaxBy(i => course.Infected[i]);

    private Trajectory Follow(double horizon, Func<Trajectory, bool> isEnough)
    {
        for (int doubling = 0; ; doubling++, horizon *= 2)
        {
            Trajectory course = _equations.Solve([.. Enumerable.Range(0, Points + 1).Select(i => horizon * i / Points)]);
            if (_model.InitialInfected == 0 || doubling == MostDoublings || isEnough(course))
            {
                return course;
            }
        }
    }

    private bool HasPeaked(Trajectory course)
    {
        if (_model.WaningRate == 0 || _model.Beta * _model.Population <= _model.Gamma)
        {
            return IsSpent(course, 1e-3);
        }

        // With waning it never ends. Wait until the susceptible have been down to the critical density and have had time to refill.
        int top = Highest(course);
        bool hasTakenOff = course.ReproductionNumber.Skip(Points / 2).Min() < 1.001 && course.Times[^1] * _model.WaningRate > 3;
        bool hasSettled = Math.Abs(course.Infected[Points / 2] - course.Infected[top]) < 1e-4 * course.Infected[top];
        return hasTakenOff && (top < Points / 2 || hasSettled || course.Times[^1] * _model.WaningRate > 100);
    }

    private bool IsSpent(Trajectory course, double shareOfPeak) =>
        _model.Beta * course.Susceptible[^1] <= _model.Gamma && course.Infected[^1] <= shareOfPeak * course.Infected.Max();
}
