using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Compiler.Passes;

/// <summary>
/// Takes logs by algebra where a value was made from its log or its logit, so that log(exp(-800)) is -800 and log(1 - invlogit(50))
/// is -50. Differences that undo a transform, such as a gap between ordered values, are taken by algebra too.
/// </summary>
internal sealed class CarryLogs : Simplify
{
    // Keeps the search, which recurses, away from long chains.
    private const int MaxDepth = 24;

    private readonly Dictionary<Node, Node?> _logs = [];

    protected override Node? Rewrite(Node node)
    {
        if (node.Length == 0)
        {
            return FoldConstants.Rewrite(node);
        }

        Node? rewritten = Tidy(node) ?? node switch
        {
            _ when node.Is(Log) => CarriedLog(node[0], MaxDepth),
            _ when node.Is(Log1p) && node[0].Is(Negate) => CarriedComplement(node[0][0], MaxDepth),
            _ when node.Is(Log1p) && node[0].Is(Exp) => Log1pExp.Of(node[0][0]),
            _ when node.Is(Subtract) => Difference(node[0], node[1]),
            _ when node.Is(Add) => Unshifted(node[0], node[1]),
            _ when node.Is(Divide) => Logistic(node[0], node[1]),
            _ => null,
        };

        // A link of data is left unfolded, since its log may yet be asked for.
        return rewritten ?? (node.Is(Exp) || node.Is(InvLogit) || node.Is(Expm1) || node.Is(Tanh) ? null : FoldConstants.Rewrite(node));
    }

    private static bool IsLink(Node node) => node.Is(Exp) || node.Is(InvLogit);

    /// <summary>The inverse logit, where it is written out as 1 / (1 + exp(-x)) or exp(x) / (1 + exp(x)).</summary>
    private static Node? Logistic(Node above, Node below)
    {
        int one = below.Is(Add) ? Array.FindIndex(below.Arguments, term => term.IsConstant(1)) : -1;
        if (one < 0 || below[1 - one] is var odds && !odds.Is(Exp))
        {
            return null;
        }

        return above == odds ? InvLogit.Of(odds[0]) : above.IsConstant(1) ? InvLogit.Of(-odds[0]) : null;
    }

    /// <summary>s + log(exp(a - s) + exp(b - s)) without the shift, which a sum of two does not need.</summary>
    private static Node? Unshifted(Node shift, Node rest) =>
        shift.Is(StopGradient) && rest.Is(LogAddExp) && Array.TrueForAll(rest.Arguments, term => term.Is(Subtract) && term[1] == shift)
            ? LogAddExp.Of(rest[0][0], rest[1][0])
            : null;

    /// <summary>Whether this adds up three or more exponentials whose greatest is 1. One log of that is safe, and the cheapest.</summary>
    private static bool IsShiftedTotal(Node total)
    {
        int terms = 1;
        for (; total.Is(Add) && IsShiftedTerm(total[1]); total = total[0])
        {
            terms++;
        }

        return terms >= 3 && IsShiftedTerm(total);

        static bool IsShiftedTerm(Node term) =>
            term.Is(Exp) && (term[0].Is(Subtract) || term[0].Is(Negate)) && term[0].Arguments[^1].Is(StopGradient);
    }

    private static Node? Difference(Node a, Node b)
    {
        if (a.IsConstant(1) && b.Is(InvLogit))
        {
            return InvLogit.Of(-b[0]);
        }

        // log(1 + exp(x)) - log(1 + exp(-x)), which is what becomes of logit(invlogit(x))
        if (a.Is(Log1pExp) && b.Is(Log1pExp) && ((b[0].Is(Negate) && b[0][0] == a[0]) || (a[0].Is(Negate) && a[0][0] == b[0])))
        {
            return a[0];
        }

        // (lower + step) - lower, and upper - (upper - step)
        if ((a.Is(Add) && a[0] == b && IsStep(a[1])) || (b.Is(Subtract) && b[0] == a && IsStep(b[1])))
        {
            return a.Is(Add) && a[0] == b ? a[1] : b[1];
        }

        // upper - (lower + (upper - lower) invlogit(x))
        (Node? lower, Node step) = b.Is(Add) ? (b[0], b[1]) : (null, b);
        if (step.Is(Multiply) && step[1].Is(InvLogit) && IsWidth(step[0], a, lower))
        {
            return step[0] * InvLogit.Of(-step[1][0]);
        }

        if (lower is not null && step.Is(InvLogit) && IsWidth(1, a, lower))
        {
            return InvLogit.Of(-step[0]);
        }

        // Neighbours in a running sum differ by the term between them.
        return a.Operation is Gather { Positions: var later } && b.Operation is Gather { Positions: var earlier } && a[0] == b[0]
            && a[0].Operation is CumulativeSum { Reverse: false } && later.Count == earlier.Count
            && Enumerable.Range(0, later.Count).All(i => later[i] == earlier[i] + 1)
            ? Nodes.Gather(a[0][0], later, a.Shape) : null;

        static bool IsStep(Node node) => IsLink(node) || (node.Is(Multiply) && IsLink(node[1]));
    }

    private static bool IsWidth(Node width, Node upper, Node? lower)
    {
        if (lower is null || (width.Is(Subtract) && width[0] == upper && width[1] == lower))
        {
            return lower is not null || width == upper;
        }

        return width.Values is { } w && upper.Values is { } u && lower.Values is { } l
            && Enumerable.Range(0, Math.Max(w.Length, Math.Max(u.Length, l.Length)))
                .All(i => w[i % w.Length] == u[i % u.Length] - l[i % l.Length]);
    }

    /// <summary>log x by algebra, or null if that has no advantage.</summary>
    private Node? CarriedLog(Node x, int depth)
    {
        if (depth == 0 || x.Arguments.Length == 0)
        {
            return null;
        }

        if (!_logs.TryGetValue(x, out Node? log))
        {
            _logs[x] = log = Derive(x, depth - 1);
        }

        return log;
    }

    private Node? Derive(Node x, int depth)
    {
        if (x.Is(Exp) || x.Is(InvLogit))
        {
            return x.Is(Exp) ? x[0] : -Log1pExp.Of(-x[0]);
        }

        if (x.Is(Negate))
        {
            return x[0].Is(Expm1) ? Log1mExp.Of(x[0][0]) : null;
        }

        if (x.Is(Subtract))
        {
            return x[0].IsConstant(1) ? CarriedComplement(x[1], depth) : null;
        }

        if (x.Is(Multiply) || x.Is(Divide))
        {
            // The log splits if one factor is surely not negative: a negative other factor gives NaN either way.
            return (x[0].Range.IsPositive || x[1].Range.IsPositive) && Logs(x.Arguments, all: false) is [var a, var b] ? x.Is(Multiply)
                ? a + b
                : a - b : null;
        }

        if (!Array.TrueForAll(
            x.Is(Where) ? x.Arguments[1..] : x.Is(Pow) || x.Operation is Lookup ? [x[0]] : x.Arguments, part => part.Range.IsNonNegative))
        {
            return null;
        }

        return x.Operation switch
        {
            _ when x.Is(Add) && (x[0].IsConstant(1) || x[1].IsConstant(1)) =>
                x[x[0].IsConstant(1) ? 1 : 0] is var other && other.Is(Exp) ? Log1pExp.Of(other[0]) : null,
            _ when x.Is(Add) && IsShiftedTotal(x) => null,
            _ when x.Is(Add) => Logs(x.Arguments, all: true) is [var a, var b] ? LogAddExp.Of(a, b) : null,
            _ when x.Is(Sqrt) || x.Is(Square) => CarriedLog(x[0], depth) is { } log ? (x.Is(Sqrt) ? 0.5 : 2) * log : null,
            _ when x.Is(Pow) => CarriedLog(x[0], depth) is { } log ? MultiplyUnlessZero.Of(x[1], log) : null,
            _ when x.Is(Where) => Logs(x.Arguments[1..], all: false) is [var a, var b] ? Where.Of(x[0], a, b) : null,
            _ when x.Is(Broadcast) => CarriedLog(x[0], depth),
            Gather or Lookup => CarriedLog(x[0], depth) is { } log ? x.With([Nodes.Broadcast(log, x[0].Shape), .. x.Arguments[1..]]) : null,
            Scatter scatter when scatter.Concatenates(x) =>
                Logs(x.Arguments, all: false) is { } logs ? x.With([.. logs.Select((log, k) => Nodes.Broadcast(log, x[k].Shape))]) : null,
            Sum when x[0].Is(Exp) && !IsShifted(x[0][0]) && Nodes.Shift(x[0][0]) is var shift =>
                shift + Log.Of(Nodes.Sum(Exp.Of(x[0][0] - shift))),
            _ => null,
        };

        Node[]? Logs(Node[] parts, bool all)
        {
            Node?[] logs = Array.ConvertAll(parts, part => CarriedLog(part, depth));
            return (all ? !logs.Contains(null) : Array.Exists(logs, log => log is not null))
                ? [.. logs.Select((log, k) => log ?? Log.Of(parts[k]))]
                : null;
        }

        // Data have had their shift folded in, and then their greatest value is 0 or not finite.
        static bool IsShifted(Node exponent) => exponent.Values is not null
            ? exponent.Range.Upper == 0 || !double.IsFinite(exponent.Range.Upper) || exponent.Range.MayBeNaN
            : exponent.Is(Subtract) && exponent[1].Is(StopGradient);
    }

    /// <summary>log(1 - p) by algebra, or null if that has no advantage.</summary>
    private Node? CarriedComplement(Node p, int depth) => p.Operation switch
    {
        _ when depth == 0 => null,
        _ when p.Is(InvLogit) => -Log1pExp.Of(p[0]),
        _ when p.Is(Exp) => Log1mExp.Of(p[0]),
        _ when p.Is(Subtract) && p[0].IsConstant(1) => CarriedLog(p[1], depth - 1),
        _ when p.Is(Negate) && p[0].Is(Expm1) => p[0][0],
        _ when p.Is(Add) && Difference(Finish(1), p) is { } rest => CarriedLog(rest, depth - 1),
        _ when p.Is(Broadcast) => CarriedComplement(p[0], depth - 1),
        Gather or Lookup =>
            CarriedComplement(p[0], depth - 1) is { } log ? p.With([Nodes.Broadcast(log, p[0].Shape), .. p.Arguments[1..]]) : null,
        Scatter scatter when scatter.Concatenates(p)
            && Array.ConvertAll(p.Arguments, part => CarriedComplement(part, depth - 1)) is var logs
            && Array.Exists(logs, log => log is not null) =>
            p.With([.. logs.Select((log, k) => Nodes.Broadcast(log ?? Log1p.Of(-p[k]), p[k].Shape))]),
        _ => null,
    };
}
