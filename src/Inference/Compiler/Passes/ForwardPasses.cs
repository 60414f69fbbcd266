using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>Finds the scans that are the forward algorithm on the log scale, and runs them as a <see cref="ForwardPass"/>.</summary>
/// <remarks>The body is read by algebra, so it does not matter how its sums are ordered, or where it adds the emissions.</remarks>
internal sealed class ForwardPasses : Simplify
{
    public static Node Find(Node root) =>
        Traversal.Order([root]).Exists(node => node.Operation is Recurrence { Next.Length: > 1 } or HiddenMarkov)
            ? new ForwardPasses().Run(root) : root;

    protected override Node? Rewrite(Node node) => base.Rewrite(node) ?? Likelihood(node)
        ?? (node.Operation is Recurrence { Next.Length: > 1, Steps: > 1, Reverse: false } loop
            ? new Reading(this, node, loop).Result()
            : null);

    // A long chain with fixed transitions is faster this way too, since its exponentials are then taken in vector code.
    private static Node? Likelihood(Node node)
    {
        if (node is not { Length: 1, Operation: Gather { Positions.Start: 0 } }
            || node[0].Operation is not HiddenMarkov { States: > 1 and <= 16, Steps: >= 32 } chain)
        {
            return null;
        }

        (int count, int steps, Node emissions, Node moves, Node initial) = (chain.States, chain.Steps, node[0][0], node[0][1], node[0][2]);
        Node first = Log.Of(initial) + Nodes.Gather(emissions, Indices.From(count, k => k * steps));
        Node states = new ForwardPass(count, steps - 1, Indices.Run(0, 1)).LogStates(
            first, Log.Of(moves), Nodes.Concat(
                [.. Enumerable.Range(0, count).Select(k => Nodes.Slice(emissions, (k * steps) + 1, steps - 1))]));
        Node last = Nodes.Gather(states, Indices.From(count, k => ((k + 1) * (steps - 1)) - 1)), shift = Nodes.Shift(last);
        Node chances = Nodes.Concat([moves, initial]);
        Node totals = Nodes.Scatter(chances, Indices.From(chances.Length, i => i / count), Shape.Vector(count + 1));
        Node holds = Nodes.Concat([LessOrEqual.Of(0, chances), LessOrEqual.Of(Abs.Of(totals - 1), HiddenMarkov.Tolerance)]);
        return shift + Log.Of(Nodes.Sum(Exp.Of(last - shift)))
            + new Node(new Rejection(HiddenMarkov.Invalid), Shape.Scalar, Equal.Of(holds, 0));
    }

    /// <summary>The log of the sum, over the states j that have terms, of exp(state j + its terms), plus so many times a shift.</summary>
    /// <param name="Terms">For each state, nodes outside the loop to add up; null if it has no part.</param>
    /// <param name="IsExponential">Whether this stands for the sum itself, and not its log.</param>
    /// <param name="Shift">A node that is subtracted only to be added again, and so must not remain in the end.</param>
    private sealed record Form(List<Node>?[] Terms, bool IsExponential = false, Node? Shift = null);

    private sealed class Reading(ForwardPasses pass, Node scan, Recurrence loop)
    {
        private const int MostParts = 4;

        private readonly int _count = loop.Next.Length;
        private readonly Dictionary<Node, Form?> _forms = [];
        private readonly Node?[] _restarts = new Node?[loop.Next.Length];
        private Node? _isStart;
        private bool _addsUp;

        public Node? Result()
        {
            // With restarts, a state may be read only through the choice between it and its new start.
            List<Node> body = Traversal.Order(loop.Next, IsRestart);
            body.ForEach(node => _forms[node] = Read(node));
            if (!_addsUp || !Array.TrueForAll(loop.Next, next => _forms[next] is { IsExponential: false, Shift: null })
                || (_isStart is not null && (_restarts.Contains(null) || body.Exists(IsState))))
            {
                return null;
            }

            var moves = new Node[_count * _count];
            var emissions = new Node[_count];
            for (int k = 0; k < _count; k++)
            {
                List<Node>?[] terms = [.. _forms[loop.Next[k]]!.Terms.Select(each => each?.ToList())];
                emissions[k] = Along(Nodes.Total([.. TakeCommon([.. terms.OfType<List<Node>>()], term => term.Length > 1)]), loop.Steps);
                for (int j = 0; j < _count; j++)
                {
                    moves[(j * _count) + k] = terms[j] is { } own ? Nodes.Total([.. own]) : double.NegativeInfinity;
                }
            }

            int span = moves.Max(move => move.Length);
            Indices starts = Indices.Of([0, .. Enumerable.Range(1, loop.Steps - 1).Where(t => (_isStart?.Values![t] ?? 0) != 0)]);
            Node[] initial =
                [.. _restarts.Select((restart, k) => restart is null ? scan[k] : Nodes.Gather(Along(restart, loop.Steps), starts))];
            return new ForwardPass(_count, loop.Steps, starts).LogStates(
                Nodes.Concat(initial), Nodes.Concat(Array.ConvertAll(moves, move => Along(move, span))), Nodes.Concat(emissions));
        }

        private static Node Along(Node value, int steps) => Nodes.Broadcast(value, Shape.Vector(steps));

        /// <summary>Removes the terms that all lists have, and returns them.</summary>
        private static List<Node> TakeCommon(List<Node>[] lists, Func<Node, bool> mayTake) =>
            [.. lists[0].ToArray().Where(term => mayTake(term) && Array.TrueForAll(lists, list => list.Contains(term))
                && Array.TrueForAll(lists, list => list.Remove(term)))];

        private bool IsState(Node node) => node.Operation is Input input && input.Offset < _count;

        private Node? Outside(Node node) => node.Operation switch
        {
            Input input when input.Offset >= _count => scan[input.Offset],
            Constant => pass.Finish(node),
            _ => null,
        };

        private bool IsRestart(Node node) =>
            node.Is(Where) && Outside(node[0])?.Values is [not 0, _, ..] && Outside(node[1]) is not null && IsState(node[2]);

        private Form Alone(Node state) =>
            new([.. Enumerable.Range(0, _count).Select(j => j == ((Input)state.Operation).Offset ? new List<Node>() : null)]);

        private Form? Read(Node node)
        {
            if (IsRestart(node))
            {
                ref Node? restart = ref _restarts[((Input)node[2].Operation).Offset];
                bool agrees = (_isStart ??= Outside(node[0])) == Outside(node[0]) && (restart ??= Outside(node[1])) == Outside(node[1]);
                return agrees ? Alone(node[2]) : null;
            }

            if (node.Arity == 0)
            {
                return IsState(node) ? Alone(node) : null;
            }

            (Form? a, Form? b) = (_forms[node[node.Is(Where) ? 1 : 0]], _forms[node[node.Arity - 1]]);
            bool areAlike = a is not null && b is not null && a.IsExponential == b.IsExponential && a.Shift == b.Shift;
            return node switch
            {
                _ when node.Is(Exp) && a is { IsExponential: false } => a with { IsExponential = true },
                _ when node.Is(Log) && a is { IsExponential: true } => a with { IsExponential = false },
                _ when areAlike && node.Is(a!.IsExponential ? Add : LogAddExp) => Join(a, b!),
                _ when areAlike && node.Is(Where) && Outside(node[0]) is { } condition => Choose(condition, a!, b!),
                _ when node.Is(Add) => Plus(a, node[1], 1) ?? Plus(b, node[0], 1),
                _ when node.Is(Subtract) => Plus(a, node[1], -1),
                _ => null,
            };
        }

        private Form? Plus(Form? form, Node other, int sign)
        {
            if (form is not { IsExponential: false })
            {
                return null;
            }

            if (Outside(other) is { } term)
            {
                Node[] signed = [.. PartsOf(term, sign, MostParts)];
                return form with { Terms = [.. form.Terms.Select(terms => terms is null ? null : (List<Node>)[.. terms, .. signed])] };
            }

            // Only a shift that is finite by construction can be left out.
            bool isShift = other.Is(StopGradient) && other[0].Is(Where) && other[0][2].IsConstant(0);
            (Node? before, Node? after) = sign > 0 ? (other, (Node?)null) : (null, other);
            return isShift && form.Shift == before ? form with { Shift = after } : null;
        }

        // A move and an emission may have been added up before the loop. They are told apart by the move's being one number.
        private IEnumerable<Node> PartsOf(Node term, int sign, int depth)
        {
            if (depth > 0 && (term.Is(Add) || term.Is(Subtract)) && term.Length > 1
                && (term[0].Length == 1 || term[1].Length == 1 || PartsOf(term[0], sign, depth - 1).Skip(1).Any()))
            {
                return PartsOf(term[0], sign, depth - 1).Concat(PartsOf(term[1], term.Is(Add) ? sign : -sign, depth - 1));
            }

            return [pass.Finish(sign > 0 ? term : -term)];
        }

        private Form Join(Form a, Form b)
        {
            _addsUp = true;
            return a with
            {
                Terms =
                [.. a.Terms.Zip(b.Terms, (x, y) => x is null || y is null ? x ?? y : Merge(x, y, (p, q) => LogAddExp.Of(p, q)))]
            };
        }

        private Form Choose(Node condition, Form a, Form b) => a with
        {
            Terms = [.. a.Terms.Zip(b.Terms, (x, y) => x is null && y is null ? null
                : Merge(x ?? [double.NegativeInfinity], y ?? [double.NegativeInfinity], (p, q) => Where.Of(condition, p, q)))],
        };

        private List<Node> Merge(List<Node> x, List<Node> y, Func<Node, Node, Node> combine)
        {
            List<Node>[] rest = [[.. x], [.. y]];
            List<Node> common = TakeCommon(rest, _ => true);
            return [.. common, pass.Finish(combine(Nodes.Total([.. rest[0]]), Nodes.Total([.. rest[1]])))];
        }
    }
}
