using Inference.Graph;
using Inference.Planning;
using Inference.Sampling.Gibbs;
using static Inference.Graph.Functions;

namespace Inference;

/// <summary>
/// An observation's log likelihood, as cross-validation needs it. An unknown that belongs to one row has been fitted to that row, and would
/// be unknown for a new one. So a discrete one is summed out: the row's term is log Σ p(z, y | rest) - log Σ p(z | rest).
/// </summary>
internal sealed class RowLikelihood
{
    private const int MostCombinations = 256;

    private readonly ModelDefinition _model;
    private readonly Observation _data;
    private readonly List<(Unknown Unknown, int[] Rows)> _unsummed = [];

    public RowLikelihood(ModelDefinition model, Observation data)
    {
        (_model, _data, Logs) = (model, data, data.LogLikelihood);
        HashSet<Node> read = [.. TermSet.InputsOf([Logs.Node], Dependence.Continuous | Dependence.Discrete)];
        List<(Unknown Unknown, int[] Rows)> own = [.. model.Unknowns.Where(unknown => read.Contains(unknown.Input))
            .Select(unknown => (unknown, Rows: OwnRows(unknown))).Where(pair => pair.Rows.Length > 0)];
        List<Node> others =
            [.. model.Terms.Where(term => term.Kind != TermKind.Jacobian && term.Name != data.Name).Select(term => term.Value)];
        (Node with, Node without, double combinations) = (Logs.Node, Nodes.Broadcast(0, Logs.Shape), 1);
        foreach ((Unknown unknown, int[] rows) in own)
        {
            double count = unknown.IsDiscrete ? ModelDefinition.RangeOf(unknown).Count : double.PositiveInfinity;
            if (combinations * count <= MostCombinations && TrySumOut(unknown, ref with, ref without, ref others))
            {
                combinations *= count;
                continue;
            }

            _unsummed.Add((unknown, rows));
        }

        if (with != Logs.Node)
        {
            (Logs, _unsummed) = IsComputable(with - without) ? (new Expr(with - without), _unsummed) : (Logs, own);
        }
    }

    /// <summary>A term for each row.</summary>
    public Expr Logs { get; }

    /// <summary>The unknowns that some rows have to themselves and that are still in the terms, each with those rows.</summary>
    public IReadOnlyList<(Unknown Unknown, int[] Rows)> Unsummed => _unsummed;

    private static Node LogTotal(IEnumerable<Node> logs) =>
        Terms.LogTotal(
            [.. logs.Select(log => new Expr(Where.Of(Less.Of(double.NegativeInfinity, log), log, double.NegativeInfinity)))]).Node;

    /// <summary>The rows that read an element of the unknown which no other row reads.</summary>
    private int[] OwnRows(Unknown unknown)
    {
        Node terms = _data.LogLikelihood.Node;
        bool isShared = unknown.Input.Length == 1 && (terms.Length > 1 || _model.Observations.Length == 1 || Array.Exists(
            _model.Observations,
            other => other != _data && TermSet.InputsOf([other.LogLikelihood.Node], unknown.Input.Dependence).Contains(unknown.Input)));
        if (isShared || unknown.Prior is MissingPart || new Reads([terms], unknown.Input).Of(terms) is not { } labels)
        {
            return [];
        }

        int[] readers = new int[unknown.Input.Length];
        int[] single = [.. Enumerable.Range(0, labels.Length).Where(row => labels[row] >= 0 && labels[row] < readers.Length)];
        Array.ForEach(single, row => readers[labels[row]]++);
        return Array.FindAll(single, row => readers[labels[row]] == 1);
    }

    private static bool TrySumOut(Unknown unknown, ref Node with, ref Node without, ref List<Node> others)
    {
        var blanket = new Blanket(others, unknown.Input);
        int[] labels = new Reads([with], unknown.Input).Of(with)!;
        int[] rows = [.. Enumerable.Range(0, labels.Length).Where(row => labels[row] != Reads.None)];
        int[] elements = Array.ConvertAll(rows, row => labels[row]);
        if (!blanket.IsSeparable || elements.Distinct().Count() < elements.Length
            || elements.AsSpan().ContainsAnyExceptInRange(0, unknown.Input.Length - 1))
        {
            return false;
        }

        Node rest = Nodes.Scatter(Nodes.Gather(blanket.ByElement(blanket.Pieces), Indices.Of(elements)), Indices.Of(rows), with.Shape);
        WholeRange range = ModelDefinition.RangeOf(unknown);
        Node[] values = [.. Enumerable.Range(0, (int)range.Count).Select(k =>
            Nodes.Constant(Array.ConvertAll(range.Lower, lower => lower + k), unknown.Input.Shape))];
        (Node all, Node allButRow) = (with + rest, without + rest);
        (with, without) =
            (LogTotal(values.Select(value => blanket.At(all, value))), LogTotal(values.Select(value => blanket.At(allButRow, value))));
        others = [.. blanket.Rest.Select(term => blanket.At(term, values[0]))];
        return true;
    }

    // The draws hold values. A sum that changes the bounds of an unknown, or reads one that is not kept, would need more.
    private bool IsComputable(Node terms)
    {
        HashSet<Node> kept = [.. _model.Kept.Select(value => value.Value.Node)];
        return !Traversal.Order([terms], kept.Contains).Exists(node => node.Operation is Input && !kept.Contains(node));
    }
}
