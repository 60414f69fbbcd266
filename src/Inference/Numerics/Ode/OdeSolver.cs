using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Inference.Numerics;

/// <summary>
/// Solves one system again and again without allocating. A result depends on that call's arguments alone, never on earlier calls.
/// </summary>
internal sealed unsafe class OdeSolver(OdeSystem system, OdeOptions options)
{
    private readonly VectorRows _rows = new(4, system.Size);
    private readonly DormandPrince _explicit = new(system, options);
    private Radau? _implicit;

    /// <summary>Where the last solve stopped.</summary>
    public double TimeReached { get; private set; }

    /// <summary>What is wrong with these times, or null.</summary>
    public static string? FaultIn(double start, ReadOnlySpan<double> times)
    {
        if (!double.IsFinite(start))
        {
            return Invariant($"The start time is {start}, but must be finite.");
        }

        int i = FirstOutOfOrder(start, times);
        return i < 0 ? null
            : i == 0 ? Invariant($"times[0] is {times[0]}, but must be finite and not before the start time, which is {start}.")
            : Invariant($"times[{i}] is {times[i]}, but must be finite and not before times[{i - 1}], which is {times[i - 1]}.");
    }

    /// <summary>The index of the first time that is not finite or is earlier than the one before, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int FirstOutOfOrder(double start, ReadOnlySpan<double> times)
    {
        for (int i = 0; i < times.Length; start = times[i++])
        {
            if (!double.IsFinite(times[i]) || times[i] < start)
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>Writes a row of <see cref="OdeSystem.Size"/> values for each of the times, which must not decrease.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public OdeStatus Solve(double start, ReadOnlySpan<double> initial, ReadOnlySpan<double> times, Span<double> result)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(result.Length, times.Length * system.Size);
        TimeReached = start;
        initial.CopyTo(new Span<double>(_rows[0], system.Size));
        fixed (double* firstTime = times, firstRow = result)
        {
            var run = new OdeRun
            {
                Time = start,
                End = times.IsEmpty ? start : times[^1],
                Horizon = times.IsEmpty ? start : times[^1],
                StepsLeft = options.MaxSteps,
                State = _rows[0],
                Rate = _rows[1],
                NextTime = firstTime,
                TimesEnd = firstTime + times.Length,
                NextRow = firstRow,
            };
            OdeStatus status = Advance(ref run);
            TimeReached = run.Time;
            return status;
        }
    }

    /// <summary>Takes a run on to one time, and takes no step beyond it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public OdeStatus AdvanceTo(ref OdeRun run, double end)
    {
        double step = run.Step;
        long stepsBefore = run.StepsLeft;
        run.End = end;
        run.NextTime = &end;
        run.TimesEnd = run.NextTime + 1;
        run.NextRow = _rows[0];
        OdeStatus status = Advance(ref run);

        // A single step was cut short by the end, and says nothing against a longer one.
        run.Step = stepsBefore - run.StepsLeft <= 1 ? Math.Max(step, run.Step) : run.Step;
        return status;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private OdeStatus Advance(ref OdeRun run)
    {
        system.Evaluate(run.Time, run.State, run.Rate);
        for (int i = 0; i < system.Size; i++)
        {
            if (!double.IsFinite(run.State[i]) || !double.IsFinite(run.Rate[i]))
            {
                return OdeStatus.NotFinite;
            }
        }

        run.RecordReached(system.Size);
        if (run.IsDone)
        {
            return OdeStatus.Solved;
        }

        run.Step = run.HasStalled ? FirstStep(run) : run.Step;
        OdeStatus status = run.IsStiff || options.Method == OdeMethod.Stiff ? OdeStatus.Stiff : _explicit.Advance(ref run);
        run.IsStiff = status == OdeStatus.Stiff;
        return run.IsStiff ? (_implicit ??= new Radau(system, options)).Advance(ref run) : status;
    }

    // Sizes the step from the first and second derivatives (Hairer, Nørsett and Wanner 1993, section II.4).
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FirstStep(in OdeRun run)
    {
        double span = Math.Min(run.End - run.Time, options.MaxStepSize);
        double size = 0, slope = 0, bend = 0;
        for (int i = 0; i < system.States; i++)
        {
            double weight = Weight(run.State[i]);
            size = Math.Max(size, Math.Abs(run.State[i]) * weight);
            slope = Math.Max(slope, Math.Abs(run.Rate[i]) * weight);
        }

        double probe = size < 1e-5 || slope < 1e-5 ? 1e-6 * span : Math.Min(0.01 * size / slope, span);
        double* state = _rows[2], rate = _rows[3];
        for (int i = 0; i < system.Size; i++)
        {
            state[i] = run.State[i] + (probe * run.Rate[i]);
        }

        system.Evaluate(run.Time + probe, state, rate);
        for (int i = 0; i < system.States; i++)
        {
            bend = Math.Max(bend, Math.Abs(rate[i] - run.Rate[i]) * Weight(run.State[i]) / probe);
        }

        double step = double.IsFinite(bend) ? Math.Min(100 * probe, Math.Pow(0.01 / Math.Max(slope, bend), 0.2)) : probe;
        return Math.Max(Math.Min(step, span), Math.Max(1e-13 * Math.Abs(run.Time), 1e-100));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Weight(double value) => 1 / (options.AbsoluteTolerance + (options.RelativeTolerance * Math.Abs(value)));
}
