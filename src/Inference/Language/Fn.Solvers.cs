using Inference.Compiler;
using Inference.Graph;

namespace Inference;

// Roots and integrals of functions that the user writes. Each function is called once, and may use any expression of the model.
public static partial class Fn
{
    /// <summary>The x between two limits at which a function is 0. Its gradient is exact, by the implicit function theorem.</summary>
    /// <remarks>A position where the function has the same sign at both limits is rejected.</remarks>
    /// <param name="function">A continuous function. With arrays as limits, it works element by element, and each has its own root.</param>
    /// <param name="lower">The finite lower limit.</param>
    /// <param name="upper">The finite upper limit.</param>
    public static Expr FindRoot(Func<Expr, Expr> function, Expr lower, Expr upper)
    {
        Shape shape = Expr.CommonShape(lower, upper);
        (Node x, Node value) = Traced(function, shape, nameof(FindRoot));
        if (shape.Length > 1 && Traversal.Dependents([value], [x]).Any(node => node != x && node.Operation is not Elementwise))
        {
            throw new ModelException("FindRoot with arrays as limits needs a function that works element by element. "
                + "For equations that are tied together, use SolveEquations.");
        }

        var closure = new Closure([value], x);
        Node root = Checked(new Node(
            new BracketedRoot(closure.Body), shape, Nodes.Broadcast(lower.Node, shape), Nodes.Broadcast(upper.Node, shape),
            closure.Operands));
        Node slope = ReverseMode.Pull([value], [Nodes.Broadcast(1, shape)], [x], Zeros.Strong)[0] ?? 0;
        Node[] there = Traversal.Substitute([value, slope], node => node == x ? root : null);
        return new(Nodes.Reshape(root - Functions.MultiplyUnlessZero.Of(Motion(there[0]), Functions.StopGradient.Of(1 / there[1])), shape));
    }

    /// <summary>
    /// The x near a guess at which a function is 0, by Newton's method. Its gradient is exact, by the implicit function theorem.
    /// </summary>
    /// <remarks>A position where no solution is found is rejected. If there are several, the guess decides which is meant.</remarks>
    /// <param name="function">Gives as many values as x has.</param>
    /// <param name="guess">A scalar or a short vector.</param>
    public static Expr SolveEquations(Func<Expr, Expr> function, Expr guess)
    {
        int size = NodeOf(guess).Length;
        (Node x, Node value) = Traced(function, guess.Shape, nameof(SolveEquations));
        Node slopes = Nodes.Concat([.. Enumerable.Range(0, size).Select(row =>
            ReverseMode.Pull([Nodes.Element(value, row)], [1], [x], Zeros.Strong)[0] ?? Nodes.Constant(new double[size]))]);
        var closure = new Closure([value, slopes], x);
        Node root = Checked(new Node(new NewtonRoot(closure.Body), guess.Shape, guess.Node, closure.Operands));
        Node[] there = Traversal.Substitute([value, slopes], node => node == x ? root : null);
        return new(root - new Node(new LinearSolve(size, 1), guess.Shape, Functions.StopGradient.Of(there[1]), Motion(there[0])));
    }

    /// <summary>The integral of a function of one number, by adaptive quadrature, with gradients by all that it depends on.</summary>
    /// <remarks>
    /// The function may be infinite at a limit of 0. The gradient does not see a jump whose place depends on a parameter, and no rule can
    /// be sure to find a narrow spike in a wide range: split the range at such places. Where the error cannot be brought within the
    /// tolerance, the position is rejected.
    /// </remarks>
    /// <param name="function">The integrand.</param>
    /// <param name="lower">The lower limit, which may be minus infinity.</param>
    /// <param name="upper">The upper limit, which may be infinity.</param>
    /// <param name="tolerance">The error allowed, relative to the integral of the function's absolute value.</param>
    public static Expr Integrate(Func<Expr, Expr> function, Expr lower, Expr upper, double tolerance = 1e-8)
    {
        if (!(tolerance is >= 1e-14 and < 1))
        {
            throw new ModelException(
                FormattableString.Invariant($"The tolerance is {tolerance}, but Integrate needs one from 1e-14 to 1."));
        }

        (Node from, Node to) = (Needs(lower, 0, nameof(Integrate)).Node, Needs(upper, 0, nameof(Integrate)).Node);
        (Node x, Node value) = Traced(function, Shape.Scalar, nameof(Integrate));
        var closure = new Closure([value], x, withSlopes: true);
        Node all = new(new Integral(closure.Body, tolerance), closure.Body.Output.Shape, from, to, closure.Operands);
        Node integral = Nodes.Element(Checked(all), 0);
        if (all.Length > 1)
        {
            integral += Nodes.Sum(Functions.MultiplyUnlessZero.Of(Motion(closure.Moving), Nodes.Slice(all, 1, all.Length - 1)));
        }

        return new(integral + AtLimit(to) - AtLimit(from));

        Node AtLimit(Node limit) => !Closure.Moves(limit) ? 0 : Functions.MultiplyUnlessZero.Of(
            Motion(limit), Functions.StopGradient.Of(Traversal.Substitute([value], node => node == x ? limit : null)[0]));
    }

    /// <summary>0, with the gradient of x. Times a slope that is known, it brings that slope into the graph.</summary>
    private static Node Motion(Node x) => Functions.Gap.Of(x, Functions.StopGradient.Of(x));

    private static (Node Variable, Node Value) Traced(Func<Expr, Expr> function, Shape shape, string caller)
    {
        ArgumentNullException.ThrowIfNull(function);
        var x = new Node(new Placeholder(), shape);
        Expr value = function(new(x));
        return NodeOf(value).Shape == shape && shape.Length > 0 ? (x, Pipeline.MakeExact(value.Node))
            : throw new ModelException($"{caller}'s function was given {shape}, and must return the same, but returned {value.Shape}.");
    }

    // What depends on data alone is worked out now, so that a failure is reported at its own line.
    private static Node Checked(Node solution) =>
        solution.Dependence == Dependence.None && Interpreter.At(solution, [], []).Failure is { } cause
            ? throw new ModelException($"This cannot be computed: {cause}.")
            : solution;
}
