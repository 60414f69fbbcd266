namespace Inference.Graph;

/// <summary>A loop with scalar states. The result has a row for each state, with its value after each step.</summary>
/// <remarks>
/// The arguments are the starting states and then the operands: scalars, or vectors with an element a step. Only what depends on a
/// state is inside the loop; the rest is an operand, computed in vector code beforehand.
/// </remarks>
/// <param name="Next">Each state after a step: element-wise graphs whose inputs are numbered like the arguments.</param>
/// <param name="Steps">The number of steps, at least 1.</param>
/// <param name="Reverse">Whether it runs from the last step to the first.</param>
internal sealed record Recurrence(Node[] Next, int Steps, bool Reverse) : Operation
{
    public override IReadOnlyList<Node> Bodies => Next;

    /// <summary>
    /// Builds the loop from element-wise graphs over scalar placeholders, in which a vector stands for its element at the step.
    /// </summary>
    public static Node Create(Node[] states, Node[] next, Node[] initial, int steps, bool reverse = false)
    {
        (Node[] body, Node[] operands) = Traversal.Extract(next, states);
        return new Node(new Recurrence(body, steps, reverse), Shape.Matrix(states.Length, steps), [.. initial, .. operands]);
    }

    public override Action Bind(KernelContext context)
    {
        Evaluator body = context.Host.Load(new Subgraph(Nodes.Concat(Next), context.Arguments.Length));
        return () =>
        {
            for (int step = 0; step < Steps; step++)
            {
                int t = Reverse ? Steps - 1 - step : step;
                for (int k = 0; k < context.Arguments.Length; k++)
                {
                    body.Continuous[k] = k < Next.Length && step > 0 ? body.Output[k] : context[k][context[k].Length == 1 ? 0 : t];
                }

                body.Refresh();
                body.Run();
                for (int k = 0; k < Next.Length; k++)
                {
                    context.Result.Span[(k * Steps) + t] = body.Output[k];
                }
            }
        };
    }

    /// <summary>
    /// With every state known, the derivatives of a step are element-wise over the steps. Only the carry, c(t) = J(t)' (adjoint(t) +
    /// c(t + 1)), needs a loop, which runs the other way.
    /// </summary>
    public override Node?[] Adjoints(Pullback pullback)
    {
        (Node node, int count) = (pullback.Node, Next.Length);
        Node[] slots = Nodes.Placeholders(node.Arguments.Length), seeds = Nodes.Placeholders(count), carry = Nodes.Placeholders(count);
        Node[] body = Traversal.Substitute(Next, leaf => leaf.Operation is Input input ? slots[input.Offset] : null);
        Node[] slopes = [.. pullback.Pull(body, seeds, slots).Select(slope => slope ?? 0)];

        var values = new Dictionary<Node, Node>();
        for (int k = 0; k < slots.Length; k++)
        {
            values[slots[k]] = k < count ? BeforeEachStep(node, k, node[k], Reverse) : node[k];
        }

        Node[] zeros = [.. Enumerable.Repeat((Node)0, count)];
        Node carries = Create(carry, SlopesWith(k => carry[k])[..count], zeros, Steps, !Reverse);
        Node[] shares = SlopesWith(k => BeforeEachStep(carries, k, 0, !Reverse));
        int first = Reverse ? Steps - 1 : 0;
        return pullback.Each(k =>
        {
            Node share = Nodes.Broadcast(shares[k], Shape.Vector(Steps));
            if (k < count)
            {
                return Nodes.Element(carries, (k * Steps) + first);
            }

            return node[k].Length == 1 ? Nodes.Sum(share) : share;
        });

        Node[] SlopesWith(Func<int, Node> carried)
        {
            for (int k = 0; k < count; k++)
            {
                values[seeds[k]] = Nodes.Slice(pullback.Adjoint, k * Steps, Steps) + carried(k);
            }

            return Traversal.Substitute(slopes, values.GetValueOrDefault);
        }
    }

    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        var result = new Node[node.Length];
        Node[] states = [.. arguments.Take(Next.Length).Select(initial => initial[0])];
        for (int step = 0; step < Steps; step++)
        {
            int t = Reverse ? Steps - 1 - step : step;
            states = Traversal.Substitute(Next, leaf => leaf.Operation switch
            {
                Input { Offset: var k } when k < states.Length => states[k],
                Input { Offset: var k } => arguments[k][arguments[k].Length == 1 ? 0 : t],
                _ => null,
            });
            for (int k = 0; k < states.Length; k++)
            {
                result[(k * Steps) + t] = states[k];
            }
        }

        return result;
    }

    private Node BeforeEachStep(Node rows, int row, Node initial, bool reverse) => reverse
        ? Nodes.Concat([Nodes.Slice(rows, (row * Steps) + 1, Steps - 1), initial])
        : Nodes.Concat([initial, Nodes.Slice(rows, row * Steps, Steps - 1)]);
}
