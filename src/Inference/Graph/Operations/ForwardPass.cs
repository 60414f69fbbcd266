namespace Inference.Graph;

/// <summary>
/// The recursion a(k, t) = log Σ exp(a(j, t - 1) + move(j, k, t)) + emission(k, t), over one sequence or several end to end.
/// </summary>
/// <remarks>
/// The arguments are the state before each sequence (states x sequences), the moves (states x states, and x steps if they change) and the
/// emissions (states x steps). Then come, with no gradient, the exponentials of the last two less their shifts, and those shifts.
/// The result has two matrices of states x steps, an offset and a factor, with a = offset + log factor; and then each step's scaled
/// chances, for the adjoint. So most steps need no exponential and no logarithm: the rest of the graph takes them in vector code.
/// </remarks>
/// <param name="States">The number of states.</param>
/// <param name="Steps">The number of steps in all, at least 1.</param>
/// <param name="Starts">The first step of each sequence, rising from 0.</param>
internal sealed record ForwardPass(int States, int Steps, Indices Starts) : Operation
{
    /// <summary>The room for the scaled chances of one step, which is at least a register.</summary>
    public int ChancesWidth => Math.Max(4, States);

    /// <summary>The matrix a. Its whole gradient goes through the offsets.</summary>
    public Node LogStates(Node initial, Node moves, Node emissions)
    {
        int cells = States * Steps;
        Node[] rows = [.. Enumerable.Range(0, States).Select(k => Functions.StopGradient.Of(Nodes.Slice(emissions, k * Steps, Steps)))];
        (Node greatest, Node moveShift) = (rows.Aggregate((a, b) => Functions.Max.Of(a, b)), Nodes.Shift(moves));
        Node weights = Functions.Exp.Of(Functions.StopGradient.Of(moves) - moveShift);
        Node chances = Nodes.Concat(Array.ConvertAll(rows, row => Functions.Exp.Of(row - greatest)));
        var both = new Node(
            this, Shape.Vector((2 * cells) + (ChancesWidth * Steps)), initial, moves, emissions, weights, chances, greatest, moveShift);
        Node logs = Nodes.Slice(both, 0, cells) + Functions.StopGradient.Of(Functions.Log.Of(Nodes.Slice(both, cells, cells)));
        return Nodes.Reshape(logs, Shape.Matrix(States, Steps));
    }

    public override Action Bind(KernelContext context) => new ForwardKernel(this, context).Forward;

    public override Node?[] Adjoints(Pullback pullback)
    {
        Node[] given = pullback.Node.Arguments[..3];
        var all = new Node(
            new BackwardPass(this), Shape.Vector(given.Sum(argument => argument.Length)),
            [.. given, pullback.Node[3], pullback.Node, Nodes.Slice(pullback.Adjoint, 0, States * Steps)]);
        return pullback.Each(k =>
            k < given.Length ? Nodes.Slice(all, given.Take(k).Sum(argument => argument.Length), given[k].Length) : null);
    }

    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        Node[] result = [.. Enumerable.Repeat((Node)1, node.Length)], state = [];
        int span = arguments[1].Length / (States * States);
        for (int t = 0, sequence = 0; t < Steps; t++)
        {
            if (sequence < Starts.Count && Starts[sequence] == t)
            {
                state = [.. Enumerable.Range(0, States).Select(j => arguments[0][(j * Starts.Count) + sequence])];
                sequence++;
            }

            Node[] before = state;
            state = [.. before.Select((_, k) => result[(k * Steps) + t] = arguments[2][(k * Steps) + t] + before
                .Select((from, j) => from + arguments[1][(((j * States) + k) * span) + (t % span)])
                .Aggregate((a, b) => Functions.LogAddExp.Of(a, b)))];
        }

        return result;
    }
}

/// <summary>
/// From a forward pass's first four arguments, its result and the adjoint of its states, the adjoints of the first three end to end.
/// </summary>
internal sealed record BackwardPass(ForwardPass Pass) : Operation
{
    public override Action Bind(KernelContext context) => new ForwardKernel(Pass, context).Backward;
}
