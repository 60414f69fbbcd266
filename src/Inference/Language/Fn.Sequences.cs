using Inference.Compiler;
using Inference.Graph;

namespace Inference;

// Functions that carry a state along a sequence.
public static partial class Fn
{
    /// <summary>Runs state = step(state, inputs[t]) over the inputs, as one compiled loop, and returns the state after each step.</summary>
    /// <param name="initial">The state before the first step: a scalar or a short vector.</param>
    /// <param name="inputs">A vector with an element a step, or a matrix with a row a step.</param>
    /// <param name="step">Gives the next state. It is called once, and may use any other expression of the model.</param>
    /// <returns>A vector for a scalar state; otherwise a matrix with a row a step.</returns>
    public static Expr Scan(Expr initial, Expr inputs, Func<Expr, Expr, Expr> step)
    {
        ArgumentNullException.ThrowIfNull(step);
        if (NodeOf(initial).Shape.Rank >= 2 || initial.Length == 0 || NodeOf(inputs).Shape.Rank is 0 or > 2)
        {
            throw new ModelException(
                $"Scan needs a scalar or vector state and a vector or matrix of inputs, but got {initial.Shape} and {inputs.Shape}.");
        }

        Node[] states = Nodes.Placeholders(initial.Length), current = Nodes.Placeholders(inputs.Columns);
        Expr next =
            step(new(initial.Rank == 0 ? states[0] : Nodes.Concat(states)), new(inputs.Rank == 1 ? current[0] : Nodes.Concat(current)));
        if (NodeOf(next).Shape != initial.Shape)
        {
            throw new ModelException($"Scan's step returned {next.Shape}, but the state is {initial.Shape}.");
        }

        int steps = inputs.Rows;
        Node[] body = Traversal.Substitute(Unroller.Unroll(next.Node, states, current), node =>
            node.Operation is Placeholder && Array.IndexOf(current, node) is >= 0 and var k
                ? (inputs.Rank == 1 ? inputs : inputs[.., k]).Node
                : null);
        Node rows = steps == 0 ? Nodes.Constant([]) : WithExactBody(Recurrence.Create(states, body, Nodes.Elements(initial.Node), steps));
        return new(initial.Rank == 0 ? Nodes.Reshape(rows, Shape.Vector(steps)) : Nodes.Transpose(rows, states.Length, steps));
    }

    /// <summary>The convolution of two vectors: element t is the sum over s of x[t - s] kernel[s].</summary>
    /// <returns>
    /// As many elements as the two have together, less one. Its first x.Length are x spread over later steps by the kernel's delays.
    /// </returns>
    public static Expr Convolve(Expr x, Expr kernel) =>
        Needs(x, 1, nameof(Convolve)).Length == 0 || Needs(kernel, 1, nameof(Convolve)).Length == 0
            ? throw new ModelException($"Convolve needs two vectors that are not empty, but got {x.Shape} and {kernel.Shape}.")
            : new(Convolution.Of(x.Node, kernel.Node, 0, x.Length + kernel.Length - 1));

    // The interpreter does not look inside a loop, and a density computed there needs its logs carried like any other.
    private static Node WithExactBody(Node loop)
    {
        var recurrence = (Recurrence)loop.Operation;
        return new Node(recurrence with { Next = Pipeline.MakeEachExact(recurrence.Next) }, loop.Shape, loop.Arguments);
    }
}
