using Inference.Graph;
using Inference.Numerics;

namespace Inference;

// Differential equations.
public static partial class Fn
{
    /// <summary>Solves y' = rates(t, y) forward in time, with gradients by everything that the solution depends on.</summary>
    /// <remarks>
    /// Where the equations cannot be solved, the sampler rejects the proposal and counts the cause. The solver stops at every switch in the
    /// rates, such as a <c>Where</c> on the time or on a state, and the gradient follows a switch whose place is unknown.
    /// </remarks>
    /// <param name="rates">
    /// Gives y' from t and y, in the shape of y. It is called once, and may use any other expression of the model.
    /// </param>
    /// <param name="initial">The state at the start: a scalar or a short vector.</param>
    /// <param name="times">When the state is wanted: a vector in rising order, with none before the start, or a single time.</param>
    /// <param name="start">The time of the initial state; 0 if left out.</param>
    /// <param name="options">Tolerances, limits and the method.</param>
    /// <returns>A matrix with a row a time and a column a state. A scalar state or a single time drops that dimension.</returns>
    public static Expr SolveOde(Func<Expr, Expr, Expr> rates, Expr initial, Expr times, Expr? start = null, OdeOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(rates);
        (options, start) = (options ?? new OdeOptions(), start ?? 0);
        if (NodeOf(initial).Shape.Rank == 2 || initial.Length == 0 || NodeOf(times).Shape.Rank == 2 || start.Rank != 0)
        {
            throw new ModelException("SolveOde needs a scalar or a vector as its state and as its times, and a scalar start, "
                + $"but got {initial.Shape}, {times.Shape} and {start.Shape}.");
        }

        if (!start.IsData)
        {
            // Counting time from the start turns the start into an operand and a shift of the times.
            return SolveOde((elapsed, y) => rates(start + elapsed, y), initial, times - start, 0, options);
        }

        double startTime = start.Evaluate()[0];
        if ((options.Fault() ?? OdeSolver.FaultIn(startTime, times.IsData ? times.Evaluate() : [])) is { } fault)
        {
            throw new ModelException($"SolveOde: {fault}");
        }

        Node[] time = Nodes.Placeholders(1), states = Nodes.Placeholders(initial.Length);
        Expr change = rates(new(time[0]), new(initial.Rank == 0 ? states[0] : Nodes.Concat(states)));
        if (NodeOf(change).Shape != initial.Shape)
        {
            throw new ModelException(
                $"SolveOde's rates are {change.Shape}, but the state is {initial.Shape}. Return one rate for each state.");
        }

        var equations = new OdeEquations(change.Node, time[0], states, initial.Node);
        var solve = new OdeSolve(equations, startTime, OdeEquations.Varies(times.Node), options);
        Node rows = times.Length == 0 ? Nodes.Constant([]) : solve.Of(times.Node, equations.Inputs);
        return new(initial.Rank == 0 ? Nodes.Reshape(rows, times.Shape)
            : times.Rank == 0 ? rows
            : Nodes.Transpose(rows, states.Length, times.Length));
    }
}
