using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <summary>
/// Solves a system whose rates depend on time or have switches. A step sees the rates at a few times only, and may stride over a pulse,
/// so this stops at every output time and on both sides of every switch.
/// </summary>
/// <param name="system">The equations.</param>
/// <param name="options">Tolerances and limits.</param>
/// <param name="switches">The switches that are known, if any.</param>
/// <param name="leastPieces">Into how many pieces the span is cut at least, for a change that undoes itself between two stops.</param>
internal sealed unsafe class PiecewiseSolver(OdeSystem system, OdeOptions options, IOdeSwitches? switches, int leastPieces)
{
    // A state that slides along a switch crosses it without end. Past this count, the control of errors is left to follow it.
    private const int MostStateCrossings = 8;
    private const int State = 0, Rate = 1, Before = 2, After = 3, RateBefore = 4;

    private readonly OdeSolver _solver = new(system, options);
    private readonly VectorRows _rows = new(5, system.Size);
    private readonly double[] _flags = new double[switches?.ReadsState.Length ?? 0];
    private readonly bool _readsState = switches?.ReadsState.Contains(true) ?? false;

    /// <summary>Where the last solve stopped.</summary>
    public double TimeReached { get; private set; }

    /// <inheritdoc cref="OdeSolver.Solve"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public OdeStatus Solve(double start, ReadOnlySpan<double> initial, ReadOnlySpan<double> times, Span<double> result)
    {
        initial.CopyTo(Row(State));
        var run = new OdeRun { Time = start, Horizon = times[^1], StepsLeft = options.MaxSteps, State = _rows[State], Rate = _rows[Rate] };
        double longest = (times[^1] - start) / leastPieces;
        OdeStatus status = AdvanceTo(ref run, start);
        for (int i = 0; i < times.Length && status == OdeStatus.Solved; i++)
        {
            while (run.Time < times[i] && status == OdeStatus.Solved)
            {
                double end = run.Time + longest;
                status = SolvePiece(ref run, end > run.Time && end + (0.01 * longest) < times[i] ? end : times[i]);
            }

            Row(State).CopyTo(result[(i * system.Size)..]);
        }

        (TimeReached, system.LatestTime) = (run.Time, double.PositiveInfinity);
        return status;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private OdeStatus SolvePiece(ref OdeRun run, double end)
    {
        // The first step of a piece is one that we asked for, so it does not count against the limit.
        run.StepsLeft++;
        if (switches is null)
        {
            return AdvanceTo(ref run, end);
        }

        int stateCrossings = 0;
        while (run.Time < end)
        {
            switches.Flags(run.Time, run.State).CopyTo(_flags);
            (double before, double after) = NextSwitchInTime(run.Time, end);
            OdeRun from = run;
            Row(State).CopyTo(Row(Before));
            OdeStatus status = AdvanceTo(ref run, before);
            if (status == OdeStatus.Solved && _readsState && stateCrossings < MostStateCrossings
                && FirstChanged(before, run.State, ofState: true) >= 0)
            {
                stateCrossings++;
                status = CrossSwitchInState(ref run, from);
            }
            else if (status == OdeStatus.Solved && after > before)
            {
                Row(State).CopyTo(Row(Before));
                Cross(ref run, before, after, FirstChanged(after, run.State, ofState: false));
            }

            if (status != OdeStatus.Solved || run.StepsLeft < 0)
            {
                return status == OdeStatus.Solved ? OdeStatus.TooManySteps : status;
            }
        }

        return OdeStatus.Solved;
    }

    /// <summary>The last time before the first switch that depends on time alone, and the first after it; the end twice if none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Before, double After) NextSwitchInTime(double before, double after)
    {
        if (FirstChanged(after, _rows[State], ofState: false) < 0)
        {
            return (after, after);
        }

        for (int halving = 0; halving < 64 && Middle(before, after) is { } middle; halving++)
        {
            (before, after) = FirstChanged(middle, _rows[State], ofState: false) < 0 ? (middle, after) : (before, middle);
        }

        return (before, after);
    }

    /// <summary>Finds by bisection where a flag changed between a run's earlier self and now, and leaves the run just past there.</summary>
    private OdeStatus CrossSwitchInState(ref OdeRun run, OdeRun from)
    {
        OdeRun past = run;
        Row(State).CopyTo(Row(After));
        for (int halving = 0; halving < 36 && Middle(from.Time, past.Time) is { } middle; halving++)
        {
            run = from;
            Row(Before).CopyTo(Row(State));
            if (AdvanceTo(ref run, middle) is not OdeStatus.Solved and var status)
            {
                return status;
            }

            bool hasCrossed = FirstChanged(middle, run.State, ofState: true) >= 0;
            (from, past) = hasCrossed ? (from, run) : (run, past);
            Row(State).CopyTo(Row(hasCrossed ? After : Before));
        }

        run = past;
        Row(After).CopyTo(Row(State));
        Cross(ref run, from.Time, past.Time, FirstChanged(past.Time, run.State, ofState: true));
        return OdeStatus.Solved;
    }

    // A switch that comes later by dτ lets the old rates act for that long: each sensitivity gains (f⁻ - f⁺) dτ/dθ.
    private void Cross(ref OdeRun run, double before, double after, int index)
    {
        run.Time = system.LatestTime = after;
        run.StepsLeft--;
        if (system.Size == system.States || switches is null)
        {
            return;
        }

        system.Evaluate(before, _rows[Before], _rows[RateBefore]);
        system.Evaluate(after, run.State, run.Rate);
        ReadOnlySpan<double> delays = switches.Delays(index, before, _rows[Before]);
        for (int k = 0; k < delays.Length; k++)
        {
            for (int i = 0; i < system.States; i++)
            {
                // A state that only touches a switch has no time of crossing.
                double gain = (_rows[RateBefore][i] - run.Rate[i]) * delays[k];
                run.State[((k + 1) * system.States) + i] += double.IsFinite(gain) ? gain : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FirstChanged(double time, double* state, bool ofState)
    {
        ReadOnlySpan<double> flags = switches!.Flags(time, state);
        ReadOnlySpan<bool> readsState = switches.ReadsState;
        for (int k = 0; k < _flags.Length; k++)
        {
            if (readsState[k] == ofState && !flags[k].Equals(_flags[k]))
            {
                return k;
            }
        }

        return -1;
    }

    private OdeStatus AdvanceTo(ref OdeRun run, double end)
    {
        system.LatestTime = end;
        return _solver.AdvanceTo(ref run, end);
    }

    private static double? Middle(double a, double b) => a + (0.5 * (b - a)) is var middle && middle > a && middle < b ? middle : null;

    private Span<double> Row(int row) => new(_rows[row], system.Size);
}
