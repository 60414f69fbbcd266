using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <summary>
/// The three-stage Radau IIA method, implicit and of order 5 (Hairer and Wanner 1996, section IV.8). It steps to each time asked for,
/// because on a stiff system its error estimate says little about the solution inside a step.
/// </summary>
internal sealed unsafe class Radau(OdeSystem system, OdeOptions options)
{
    private const double Root6 = 2.449489742783178;
    private const double Node1 = (4 - Root6) / 10, Node2 = (4 + Root6) / 10;

    // The eigenvalues of the inverse of the method's matrix. Its eigenvectors split a Newton step into a real and a complex system.
    private const double Gamma = 3.637834252744496, Alpha = 2.681082873627752, Beta = -3.050430199247411;
    private const int MostIterations = 10;

    // Three rows each of stage increments, of those of the last step, and of stage rates; then one row to work in.
    private const int Stages = 0, LastStages = 3, Rates = 6, Work = 9;

    private readonly VectorRows _rows = new(10, system.Size);
    private readonly double[] _jacobian = new double[system.States * system.States];
    private readonly ShiftedJacobian<double> _real = new(system.States);
    private readonly ShiftedJacobian<Complex> _complex = new(system.States);
    private readonly Complex[] _pairs = new Complex[system.Size];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public OdeStatus Advance(ref OdeRun run)
    {
        run.StepsLeft += run.TimesEnd - run.NextTime;
        double lastStep = 0;
        bool retrying = false;
        while (!run.IsDone)
        {
            if (run.StepsLeft-- <= 0)
            {
                return OdeStatus.TooManySteps;
            }

            if (run.HasStalled)
            {
                return OdeStatus.StepTooSmall;
            }

            if (!retrying)
            {
                Differentiate(run);
            }

            double reached = Math.Min(run.Time + run.Step, *run.NextTime);
            double step = reached - run.Time;
            GuessStages(retrying ? double.PositiveInfinity : step / lastStep);
            double error = SolveStages(run, step) ? Error(run, step, refine: retrying || lastStep == 0) : double.NaN;
            double factor = double.IsNaN(error) ? 0.4 : Math.Clamp(0.85 / Math.Sqrt(Math.Sqrt(error)), 0.2, retrying ? 1 : 8);
            retrying = !(error <= 1);
            if (retrying)
            {
                run.Step = step * factor;
                continue;
            }

            for (int i = 0; i < system.Size; i++)
            {
                run.State[i] += _rows[Stages + 2][i];
            }

            new Span<double>(_rows[Stages], 3 * _rows.Stride).CopyTo(new Span<double>(_rows[LastStages], 3 * _rows.Stride));
            bool cutShort = reached == *run.NextTime;
            run.Time = reached;
            run.Step = Math.Min(cutShort ? Math.Max(run.Step, step * factor) : step * factor, options.MaxStepSize);
            lastStep = step;
            system.Evaluate(run.Time, run.State, run.Rate);
            run.RecordReached(system.Size);
        }

        return OdeStatus.Solved;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Node(int stage) => stage == 0 ? Node1 : stage == 1 ? Node2 : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Allowed(double value) => options.AbsoluteTolerance + (options.RelativeTolerance * Math.Abs(value));

    // Finite differences do: the Jacobian sets how fast Newton's method converges, and not what it converges to.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(in OdeRun run)
    {
        int n = system.States;
        double* moved = _rows[Rates];
        for (int j = 0; j < n; j++)
        {
            double value = run.State[j];
            double scale = Math.Max(Math.Abs(value), options.AbsoluteTolerance / Math.Max(options.RelativeTolerance, 1e-4));
            double shift = (run.State[j] = value + (1.5e-8 * scale)) - value;
            system.Evaluate(run.Time, run.State, moved);
            run.State[j] = value;
            for (int i = 0; i < n; i++)
            {
                _jacobian[(i * n) + j] = (moved[i] - run.Rate[i]) / shift;
            }
        }
    }

    // Extends the last step's collocation polynomial, unless that would reach too far.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GuessStages(double stepRatio)
    {
        if (stepRatio > 4)
        {
            new Span<double>(_rows[Stages], 3 * _rows.Stride).Clear();
            return;
        }

        double* z1 = _rows[LastStages], z2 = _rows[LastStages + 1], z3 = _rows[LastStages + 2];
        for (int stage = 0; stage < 3; stage++)
        {
            double s = 1 + (Node(stage) * stepRatio);
            double w1 = s * (s - Node2) * (s - 1) / (Node1 * (Node1 - Node2) * (Node1 - 1));
            double w2 = s * (s - Node1) * (s - 1) / (Node2 * (Node2 - Node1) * (Node2 - 1));
            double w3 = (s * (s - Node1) * (s - Node2) / ((1 - Node1) * (1 - Node2))) - 1;
            double* z = _rows[Stages + stage];
            for (int i = 0; i < system.Size; i++)
            {
                z[i] = (w1 * z1[i]) + (w2 * z2[i]) + (w3 * z3[i]);
            }
        }
    }

    /// <summary>Finds the stages by a simplified Newton method. False if it does not converge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SolveStages(in OdeRun run, double step)
    {
        _real.Factor(Gamma / step, _jacobian);
        _complex.Factor(new Complex(Alpha, Beta) / step, _jacobian);
        double enough = Math.Max(2e-15 / options.RelativeTolerance, Math.Min(0.03, Math.Sqrt(options.RelativeTolerance)));
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double change = NewtonStep(run, step);
            double ratio = change / previous;
            if (change < enough || (iteration > 0 && ratio < 1 && change * ratio / (1 - ratio) < enough))
            {
                return true;
            }

            // The sensitivities trail the state by an iteration, so the second change may well exceed the first.
            if (!double.IsFinite(change) || (iteration > 1 && ratio >= 1))
            {
                return false;
            }

            previous = change;
        }

        return false;
    }

    /// <summary>Returns the largest change to a stage, as a multiple of the error allowed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double NewtonStep(in OdeRun run, double step)
    {
        double* work = _rows[Work];
        for (int stage = 0; stage < 3; stage++)
        {
            double* z = _rows[Stages + stage];
            for (int i = 0; i < system.Size; i++)
            {
                work[i] = run.State[i] + z[i];
            }

            system.Evaluate(run.Time + (Node(stage) * step), work, _rows[Rates + stage]);
        }

        double* z1 = _rows[Stages], z2 = _rows[Stages + 1], z3 = _rows[Stages + 2];
        double* f1 = _rows[Rates], f2 = _rows[Rates + 1], f3 = _rows[Rates + 2];
        var shift = new Complex(Alpha, Beta) / step;
        for (int i = 0; i < system.Size; i++)
        {
            (double realRate, Complex pairRate) = ToEigenbasis(f1[i], f2[i], f3[i]);
            (double real, Complex pair) = ToEigenbasis(z1[i], z2[i], z3[i]);
            work[i] = realRate - (Gamma / step * real);
            _pairs[i] = pairRate - (shift * pair);
        }

        _real.Solve(new Span<double>(work, system.Size));
        _complex.Solve(_pairs);
        double largest = 0;
        for (int i = 0; i < system.Size; i++)
        {
            (double a, double b, double c) = (work[i], _pairs[i].Real, _pairs[i].Imaginary);
            z1[i] += (0.09443876248897524 * a) - (0.1412552950209542 * b) + (0.03002919410514742 * c);
            z2[i] += (0.2502131229653333 * a) + (0.2041293522937999 * b) - (0.3829421127572619 * c);
            z3[i] += a + b;
            double size = Math.Max(Math.Abs(run.State[i]), Math.Abs(run.State[i] + z3[i]));
            largest = Math.Max(largest, (Math.Abs(a) + Math.Abs(b) + Math.Abs(c)) / (3 * Allowed(size)));
        }

        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Real, Complex Pair) ToEigenbasis(double first, double second, double third)
    {
        double real = (4.178718591551904 * first) + (0.3276828207610624 * second) + (0.5233764454994495 * third);
        double imaginary = (0.5028726349457868 * first) - (2.571926949855605 * second) + (0.5960392048282249 * third);
        return (real, new Complex(third - real, imaginary));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Error(in OdeRun run, double step, bool refine)
    {
        double error = ErrorFrom(run, run.Rate, step);
        if (error <= 1 || !refine)
        {
            return error;
        }

        // The first estimate does not shrink with the step for a very stiff state that is off its slow path. This one does.
        double* work = _rows[Work];
        for (int i = 0; i < system.Size; i++)
        {
            work[i] += run.State[i];
        }

        system.Evaluate(run.Time, work, _rows[Rates]);
        return ErrorFrom(run, _rows[Rates], step);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ErrorFrom(in OdeRun run, double* rate, double step)
    {
        double* z1 = _rows[Stages], z2 = _rows[Stages + 1], z3 = _rows[Stages + 2], error = _rows[Work];
        for (int i = 0; i < system.Size; i++)
        {
            error[i] = rate[i] + ((((-13 - (7 * Root6)) * z1[i]) + ((-13 + (7 * Root6)) * z2[i]) - z3[i]) / (3 * step));
        }

        _real.Solve(new Span<double>(error, system.Size));
        double largest = 0;
        for (int i = 0; i < system.Size; i++)
        {
            largest = Math.Max(largest, Math.Abs(error[i]) / Allowed(Math.Max(Math.Abs(run.State[i]), Math.Abs(run.State[i] + z3[i]))));
        }

        return largest;
    }
}
