using static System.FormattableString;

namespace Inference.Graph;

/// <summary>The solution of differential equations at given times, with its forward sensitivities.</summary>
/// <remarks>
/// The arguments are the times, and the initial state followed by the operands. The result is a series of (states x times) matrices:
/// the solution, its derivative by each of <see cref="OdeEquations.Varying"/>, and, if the times vary, its derivative by time.
/// </remarks>
internal sealed record OdeSolve(OdeEquations Equations, double Start, bool TimesVary, OdeOptions Options) : Operation
{
    public override string Name =>
        Invariant($"OdeSolve({Start}, {Options.Method}, {Options.RelativeTolerance}, {Options.AbsoluteTolerance}, ")
        + Invariant($"{Options.MaxSteps}, {Options.MaxStepSize})");

    public override IReadOnlyList<Node> Bodies => [Equations.Rates.Output];

    /// <summary>The solution, with a row for each state.</summary>
    public Node Of(Node times, Node inputs)
    {
        int cells = Equations.States * times.Length, matrices = 1 + Equations.Varying.Length + (TimesVary ? 1 : 0);
        return Nodes.Slice(new Node(this, Shape.Matrix(matrices, cells), times, inputs), 0, cells);
    }

    public override Action Bind(KernelContext context) => new OdeKernel(this, context).Run;

    public override Node?[] Adjoints(Pullback pullback) => pullback.Each(argument =>
    {
        (Node node, int[] varying) = (pullback.Node, Equations.Varying);
        int times = node[0].Length, cells = Equations.States * times;
        Node adjoint = Nodes.Slice(pullback.Adjoint, 0, cells);
        if (argument == 0)
        {
            Node shares = adjoint * Nodes.Slice(node, node.Length - cells, cells);
            return Nodes.Scatter(shares, Indices.From(cells, cell => cell % times), node[0].Shape);
        }

        Node slopes = new MatrixProduct(varying.Length, cells, 1).Of(Nodes.Slice(node, cells, varying.Length * cells), adjoint);
        return Nodes.Scatter(slopes, Indices.From(varying.Length, i => varying[i]), node[1].Shape);
    });
}
