using Inference.Graph;

namespace Inference.Planning;

/// <summary>Works out, for each element of each node, which elements of one unknown it may read. It errs only towards more.</summary>
/// <remarks>
/// The answer is a label: <see cref="None"/>, <see cref="Many"/>, the one element that is read, or a larger number for a short list.
/// </remarks>
internal sealed class Reads
{
    public const int None = -1, Many = -2;

    private const int LongestList = 64;

    private readonly int _length;
    private readonly Dictionary<Node, int[]> _labels = [];
    private readonly List<int[]> _lists = [];
    private readonly Dictionary<(int, int), int> _unions = [];

    public Reads(IEnumerable<Node> roots, Node input)
    {
        _length = input.Length;
        _labels[input] = [.. Enumerable.Range(0, _length)];
        foreach (Node node in Traversal.Order(roots, node => (node.Dependence & input.Dependence) == 0))
        {
            if (Array.Exists(node.Arguments, _labels.ContainsKey))
            {
                _labels[node] = _length == 1 ? new int[node.Length] : Derive(node);
            }
        }
    }

    /// <summary>A label for each element of a node; null if it does not depend on the unknown.</summary>
    public int[]? Of(Node node) => _labels.GetValueOrDefault(node);

    /// <summary>The elements that a label other than <see cref="None"/> and <see cref="Many"/> stands for, in order.</summary>
    public int[] Members(int label) => label < _length ? [label] : _lists[label - _length];

    private int[] Derive(Node node)
    {
        int[]?[] arguments = Array.ConvertAll(node.Arguments, Of);
        switch (node.Operation)
        {
            case Elementwise:
                int[][] distinct = [.. arguments.OfType<int[]>().Distinct()];
                return distinct is [var only] && only.Length == node.Length ? only : Each(i =>
                {
                    int label = None;
                    foreach (int[] argument in distinct)
                    {
                        label = Union(label, argument[argument.Length == 1 ? 0 : i]);
                    }

                    return label;
                });
            case Gather gather:
                return Each(i => arguments[0]![gather.Positions[i]]);
            case Lookup when node[1].Dependence == Dependence.None:
                double[] index = new Expr(node[1]).Evaluate();
                return Each(i => Lookup.Names(index[i], node[0].Length) ? arguments[0]![(int)index[i]] : None);
            case Lookup when arguments[0] is { } cells && node[1].Is(Functions.Add) && node[1][1].Values is { } starts
                && node[1][0].Range is { Lower: >= 0, Upper: < LongestList } within:
                // A row's start plus a bounded index reads only that row.
                return Each(i => Union(arguments[1]?[i] ?? None, Union(Enumerable.Range(0, (int)Math.Ceiling(within.Upper) + 1)
                    .Select(k => Math.Ceiling(starts[i % starts.Length]) + k).Where(at => Lookup.Names(at, cells.Length)).Select(at =>
                        cells[(int)at]))));
            case Lookup:
                int table = Union(arguments[0]);
                return Each(i => Union(table, arguments[1]?[i] ?? None));
            case Scatter scatter:
                int[] sums = Each(_ => None);
                for (int k = 0; k < arguments.Length; k++)
                {
                    for (int i = 0; i < arguments[k]?.Length; i++)
                    {
                        ref int sum = ref sums[scatter.Targets[k][i]];
                        sum = Union(sum, arguments[k]![i]);
                    }
                }

                return sums;
            case MatrixProduct product:
                int[] rows = Lines(arguments[0], product.Rows, product.Inner, product.PositionInA);
                int[] columns = Lines(arguments[1], product.Columns, product.Inner, (column, k) => (k * product.Columns) + column);
                return Each(i => Union(rows[i / product.Columns], columns[i % product.Columns]));
            default:
                int all = Union(arguments.Select(Union));
                return Each(_ => all);
        }

        int[] Each(Func<int, int> label) => [.. Enumerable.Range(0, node.Length).Select(label)];
    }

    private int[] Lines(int[]? matrix, int count, int inner, Func<int, int, int> position) =>
        [.. Enumerable.Range(0, count).Select(line =>
            matrix is null ? None : Union(Enumerable.Range(0, inner).Select(k => matrix[position(line, k)])))];

    private int Union(IEnumerable<int>? labels) => labels?.Aggregate(None, Union) ?? None;

    private int Union(int a, int b)
    {
        if (a == b || b == None || a == Many)
        {
            return a;
        }

        if (a == None || b == Many)
        {
            return b;
        }

        if (!_unions.TryGetValue((a, b), out int union))
        {
            (int[] first, int[] second) = (Members(a), Members(b));
            int[] members = [.. first.Union(second).Order()];
            union = members.Length switch
            {
                var count when count == first.Length => a,
                var count when count == second.Length => b,
                > LongestList => Many,
                _ => _length + _lists.Count,
            };
            if (union == _length + _lists.Count)
            {
                _lists.Add(members);
            }

            _unions[(a, b)] = union;
        }

        return union;
    }
}
