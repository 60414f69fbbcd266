using System.Runtime.InteropServices;
using Inference.Numerics;
using static System.FormattableString;

namespace Inference;

/// <summary>The right-hand side of y' = f(t, y), in plain numbers.</summary>
/// <param name="time">The time t.</param>
/// <param name="state">The state y.</param>
/// <param name="rate">Receives y', one value for each state.</param>
public delegate void OdeFunction(double time, ReadOnlySpan<double> state, Span<double> rate);

/// <summary>Solves ordinary differential equations whose parameters are known. Inside a model, use <c>Fn.SolveOde</c>.</summary>
public static class Ode
{
    // A delegate's switches cannot be seen, so its rates are looked at this often over the span.
    private const int Looks = 256;

    /// <summary>Solves y' = f(t, y) forward in time.</summary>
    /// <remarks>
    /// If the rates change with time, the solver stops at each of the times, and at least 256 times in all. For a pulse briefer than
    /// that, set <see cref="OdeOptions.MaxStepSize"/>.
    /// </remarks>
    /// <param name="rates">The right-hand side.</param>
    /// <param name="initial">The state at <paramref name="start"/>.</param>
    /// <param name="times">When the state is wanted, in order and not before the start.</param>
    /// <param name="start">The time of the initial state.</param>
    /// <param name="options">Tolerances, limits and the method.</param>
    /// <returns>A row for each time and a column for each state.</returns>
    /// <exception cref="InputException">An argument cannot be used, or the solver could not reach the last time.</exception>
    public static double[,] Solve(
        OdeFunction rates, ReadOnlySpan<double> initial, ReadOnlySpan<double> times, double start = 0, OdeOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rates);
        options ??= new OdeOptions();
        string? fault = initial.IsEmpty ? "The initial state is empty." : options.Fault() ?? OdeSolver.FaultIn(start, times);
        if (fault is not null)
        {
            throw new InputException(fault);
        }

        var result = new double[times.Length, initial.Length];
        if (times.IsEmpty)
        {
            return result;
        }

        var system = new DelegateSystem(rates, initial.Length);
        Span<double> rows = MemoryMarshal.CreateSpan(ref result[0, 0], result.Length);
        OdeStatus status;
        double reached;
        if (ChangesWithTime(rates, initial, times, start))
        {
            var solver = new PiecewiseSolver(system, options, switches: null, Looks);
            (status, reached) = (solver.Solve(start, initial, times, rows), solver.TimeReached);
        }
        else
        {
            var solver = new OdeSolver(system, options);
            (status, reached) = (solver.Solve(start, initial, times, rows), solver.TimeReached);
        }

        string stopped = Invariant($"The differential equations could not be solved beyond time {reached:G6}");
        return status switch
        {
            OdeStatus.Solved => result,
            OdeStatus.TooManySteps => throw new InputException(
                Invariant($"{stopped} in {options.MaxSteps} steps. Shorten the time span, loosen the tolerances or raise MaxSteps.")),
            OdeStatus.StepTooSmall => throw new InputException($"{stopped}, where the solution seems to grow without bound."),
            _ => throw new InputException($"{stopped}, where a state or its rate of change is not a finite number."),
        };
    }

    private static bool ChangesWithTime(OdeFunction rates, ReadOnlySpan<double> initial, ReadOnlySpan<double> times, double start)
    {
        // A state of 0 would hide a pulse that multiplies it.
        double[] state = Array.ConvertAll(initial.ToArray(), value => value == 0 ? 1e-3 : value);
        double[] first = new double[state.Length], later = new double[state.Length];
        rates(start, state, first);
        for (int i = 0; i < Looks + times.Length; i++)
        {
            int k = i - Looks;
            Array.Clear(later);
            rates(k < 0 ? double.Lerp(start, times[^1], (i + 0.5) / Looks) : 0.5 * (times[k] + (k == 0 ? start : times[k - 1])), state, later);
            if (!later.AsSpan().SequenceEqual(first))
            {
                return true;
            }
        }

        return false;
    }

    private sealed unsafe class DelegateSystem(OdeFunction rates, int states) : OdeSystem(states, sensitivities: 0)
    {
        public override void Evaluate(double time, double* state, double* rate)
        {
            var written = new Span<double>(rate, States);
            written.Clear();
            rates(Math.Min(time, LatestTime), new ReadOnlySpan<double>(state, States), written);
        }
    }
}
