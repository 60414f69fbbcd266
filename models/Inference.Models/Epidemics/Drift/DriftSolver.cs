using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>
/// Solves the drift model by Strang splitting, which has second order: half a step of recovery and vaccination, a step of drift and
/// infection, and the other half. Each part only moves a share of people from one place to another, so N is kept and S is never negative.
/// </summary>
internal sealed class DriftSolver
{
    private const int StepsBetweenMerges = 8;
    private const double MostSteps = 2e7, MostWork = 2e10;

    private readonly AntigenicDrift _model;
    private readonly double _longestStep;
    private readonly Cohorts _cohorts;

    // Between waves I can fall below the smallest double and yet come back.
    private double _logInfected;
    private long _steps;

    public DriftSolver(AntigenicDrift model, StartingDensity start, double? step)
    {
        _model = model;
        double usualStep = UsualStep(model);
        _longestStep = step ?? usualStep;
        double rise = Math.Clamp(Math.ScaleB(1.0 / 16, Math.ILogB(_longestStep / usualStep)), Staircase.Finest, 1.0 / 16);
        _cohorts = new Cohorts(model.Beta, rise, (StepsBetweenMerges - 0.5) * model.DriftSpeed * _longestStep);
        _logInfected = Math.Log(model.InfectedAtStart);
        Populate(start);
    }

    public double Infected => Math.Exp(_logInfected);

    public Span<Cohorts.Point> Points => _cohorts.Points;

    public Trajectory Solve(double[] times)
    {
        double steps = times[^1] / _longestStep;
        if (steps > MostSteps || steps * Points.Length > MostWork)
        {
            throw TooMuchWork(Invariant($"Reaching time {times[^1]}"));
        }

        double[] susceptible = new double[times.Length], infected = new double[times.Length], reproduction = new double[times.Length];
        for (int i = 0; i < times.Length; i++)
        {
            Advance(times[i] - (i == 0 ? 0 : times[i - 1]));
            foreach (ref Cohorts.Point point in Points)
            {
                susceptible[i] += point.Mass;
            }

            infected[i] = _steps == 0 ? _model.InfectedAtStart : Infected;
            reproduction[i] = _cohorts.Transmission() / _model.Gamma;
        }

        return new Trajectory(times, susceptible, infected, reproduction);
    }

    public void Advance(double duration)
    {
        double steps = Math.Ceiling(duration / _longestStep * (1 - 1e-9)), step = duration / steps;
        for (int i = 0; i < steps; i++)
        {
            Recover(step / 2);
            _cohorts.Move(_model.DriftSpeed * step);
            Infect(step);
            Recover(step / 2);
            if (++_steps % StepsBetweenMerges == 0)
            {
                _cohorts.Merge(1e-16 * _model.Population);
            }
        }
    }

    // A twentieth of the shortest time scale. The drift's own is the time in which β rises halfway.
    private static double UsualStep(AntigenicDrift model)
    {
        Staircase stairs = model.Beta.Fine;
        double halfway = stairs.Edges[Array.FindIndex(stairs.Beta, beta => beta >= (stairs.Beta[0] + stairs.Bound) / 2)];
        double fastest = Math.Max(Math.Max(model.Gamma, model.VaccinationRate), model.Population * stairs.Bound / 2);
        return 0.05 / Math.Max(fastest, halfway > 0 ? Math.Min(model.DriftSpeed / halfway, 100 * fastest) : 0);
    }

    // 1 - exp(-x), divided by x, with exp(x) cut after its cube: x times this stays below 1 however large x is.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double InfectedPerDose(double x)
    {
        double series = 1 + (x * (0.5 + (x * (1.0 / 6))));
        return series / (1 + (x * series));
    }

    private InputException TooMuchWork(string what) => new(
        Invariant($"{what} in steps of {_longestStep:G3} is too much work. ")
        + "Check that all rates are in one unit of time and that beta(a) is per person, or else shorten the time or lengthen the step.");

    private void Populate(StartingDensity start)
    {
        List<double> edges = [0];
        foreach (double edge in start.Edges.TakeWhile((_, i) => i == 0 || start.ShareBelow(start.Edges[i - 1]) < 1))
        {
            while (edges[^1] < edge)
            {
                edges.Add(Math.Min(edge, edges[^1] + _cohorts.SpanAt(edges[^1])));
                if (edges.Count > 2_000_000)
                {
                    throw TooMuchWork("Following everyone's immunity");
                }
            }
        }

        double people = _model.Population - _model.InfectedAtStart, above = 1;
        for (int i = edges.Count - 1; i > 0; i--)
        {
            (double from, double to) = (edges[i - 1], edges[i]);
            double below = Math.Min(above, start.ShareBelow(from)), mass = people * (above - below), offset = (to - from) / Math.Sqrt(12);
            (double older, double younger) = (((from + to) / 2) + offset, ((from + to) / 2) - offset);
            double total = start.At(older) + start.At(younger), olderMass = mass * (total > 0 ? start.At(older) / total : 0.5);
            _cohorts.Add(from, to, (older, olderMass), (younger, mass - olderMass));
            above = below;
        }

        _cohorts.Merge(1e-16 * _model.Population);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Recover(double duration)
    {
        double before = Infected, vaccinated = 0;
        _logInfected -= _model.Gamma * duration;
        if (_model.VaccinationRate > 0)
        {
            double share = _model.VaccinationRate * duration * Staircase.MeanDecay(_model.VaccinationRate * duration);
            foreach (ref Cohorts.Point point in Points)
            {
                double moved = share * point.Mass;
                vaccinated += moved;
                point.Mass -= moved;
            }
        }

        _cohorts.Add(0, 0, (0, before - Infected + vaccinated), (0, 0));
    }

    // With J = ∫ I dt, a point keeps exp(-β J) of its mass, so J' = I + J Σ β m - J² Σ β² m / 2 + O(J³): a Riccati equation.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Infect(double duration)
    {
        double infected = Infected, first = 0, second = 0;
        foreach (ref Cohorts.Point point in Points)
        {
            first += point.Beta * point.Mass;
            second += point.Beta * point.Beta * point.Mass;
        }

        if (first == 0)
        {
            return;
        }

        double root = Math.Sqrt((first * first) + (2 * second * infected)), exponent = root * duration;
        double exposurePerCase = 2 * exponent * Staircase.MeanDecay(exponent)
            / ((2 * second * infected / (root + first)) + ((root + first) * Math.Exp(-exponent)));
        double exposure = exposurePerCase * infected, gainPerExposure = 0;
        foreach (ref Cohorts.Point point in Points)
        {
            double lossPerExposure = point.Mass * point.Beta * InfectedPerDose(point.Beta * exposure);
            gainPerExposure += lossPerExposure;
            point.Mass -= double.MinNative(point.Mass, lossPerExposure * exposure);
        }

        _logInfected += Math.Log(1 + (gainPerExposure * exposurePerCase));
    }
}
