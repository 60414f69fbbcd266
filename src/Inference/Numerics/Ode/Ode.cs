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
    /// <summary>Solves y' = f(t, y) forward in time.</summary>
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

        var solver = new OdeSolver(new DelegateSystem(rates, initial.Length), options);
        OdeStatus status = solver.Solve(start, initial, times, MemoryMarshal.CreateSpan(ref result[0, 0], result.Length));
        string stopped = Invariant($"The differential equations could not be solved beyond time {solver.TimeReached:G6}");
        return status switch
        {
            OdeStatus.Solved => result,
            OdeStatus.TooManySteps => throw new InputException(
                Invariant($"{stopped} in {options.MaxSteps} steps. Shorten the time span, loosen the tolerances or raise MaxSteps.")),
            OdeStatus.StepTooSmall => throw new InputException($"{stopped}, where the solution seems to grow without bound."),
            _ => throw new InputException($"{stopped}, where a state or its rate of change is not a finite number."),
        };
    }

    private sealed unsafe class DelegateSystem(OdeFunction rates, int states) : OdeSystem(states, sensitivities: 0)
    {
        public override void Evaluate(double time, double* state, double* rate)
        {
            var written = new Span<double>(rate, States);
            written.Clear();
            rates(time, new ReadOnlySpan<double>(state, States), written);
        }
    }
}
