using Inference.Graph;
using Inference.Sampling.Gibbs;
using static Inference.Graph.Functions;

namespace Inference.Planning;

/// <summary>
/// For a finite unknown whose elements are independent given the rest: the log density of every element at every value, with a row
/// for each value. Its columns give both the density with the unknown summed out, and the weights from which to draw it.
/// </summary>
internal sealed class ValueTable
{
    // With few values, a copy of the graph for each fuses into one loop. With more, the code would grow too long.
    private const int MostCopies = 8;

    private readonly Blanket _blanket;
    private readonly WholeRange _range;
    private readonly int _count, _length;
    private readonly List<Node> _plain = [], _tabulated = [];

    private ValueTable(Blanket blanket, WholeRange range, CompileOptions options)
    {
        (_blanket, _range, _count, _length) = (blanket, range, (int)range.Count, blanket.Input.Length);
        foreach (Node piece in blanket.Pieces)
        {
            Node? sums = RunningSums.TryTabulate(piece, blanket.Input, range.Lower[0], _count, options);
            (sums is null ? _plain : _tabulated).Add(sums ?? piece);
        }

        HashSet<Node> repeated = Traversal.Dependents(_plain, [blanket.Input]);
        HashSet<Node> all = Traversal.Dependents(blanket.Pieces, [blanket.Input]);
        (SingleCost, SingleSize) = (Work.Of(all), all.Count);
        Cost = (_count * (Work.Of(repeated) + (4.0 * _length))) + (_tabulated.Count > 0 ? 2 * SingleCost : 0);
        Size = _count <= MostCopies
            ? _count * repeated.Count
            : (2 * repeated.Count) + ((double)_count * repeated.Count(Lifting.NeedsCopies));
    }

    /// <summary>The arithmetic in the table.</summary>
    public double Cost { get; }

    /// <summary>The arithmetic in trying one value.</summary>
    public double SingleCost { get; }

    /// <summary>About how many nodes the table has.</summary>
    public double Size { get; }

    /// <summary>The nodes in trying one value.</summary>
    public double SingleSize { get; }

    /// <summary>Null if the elements are coupled, or have too many values to list.</summary>
    public static ValueTable? TryCreate(Blanket blanket, WholeRange range, CompileOptions options) =>
        blanket.IsSeparable && range.Count * blanket.Input.Length is > 0 and <= 1e8 ? new(blanket, range, options) : null;

    /// <summary>The log of each column's total, and the table's weights, scaled so that the greatest in each column is 1.</summary>
    public (Node LogTotals, Node Weights) Build()
    {
        Node root = _blanket.ByElement(_plain);
        if (_count <= MostCopies)
        {
            Node[] rows = [.. Enumerable.Range(0, _count).Select(k => Masked(_blanket.At(root, Values(k, 1, _blanket.Input.Shape)), k, 1))];
            Node greatest = Shift(rows.Aggregate((a, b) => Max.Of(a, b)));
            Node[] weights = Array.ConvertAll(rows, row => Exp.Of(row - greatest));
            return (_count == 1 ? rows[0] : _count == 2
                ? LogAddExp.Of(rows)
                : greatest + Log.Of(Nodes.Total(weights)), Nodes.Concat(weights));
        }

        Node lifted = Lifting.Lift(root, _blanket.Input, Values(0, _count, Shape.Vector(_count * _length)), _count);
        Node table = Masked(Nodes.Total([lifted, .. _tabulated]), 0, _count);
        Node shift = Shift(ColumnMaxima(table)), scaled = Exp.Of(table - (_length == 1 ? shift : Lifting.Tile(shift, _count)));
        Node totals = _length == 1 ? Nodes.Sum(scaled)
            : Nodes.Scatter(scaled, Indices.From(scaled.Length, i => i % _length), Shape.Vector(_length));
        return (shift + Log.Of(totals), scaled);
    }

    private static Node Shift(Node greatest) => StopGradient.Of(Max.Of(greatest, double.MinValue));

    private Node Values(int firstRow, int rows, Shape shape) => Nodes.Constant(
        [.. Enumerable.Range(0, rows * _length).Select(i =>
            Math.Min(_range.Lower[i % _length] + firstRow + (i / _length), _range.Upper[i % _length]))], shape);

    /// <summary>Gives no weight, and no gradient, to values past an element's last and to those whose density is 0 or NaN.</summary>
    private Node Masked(Node table, int firstRow, int rows)
    {
        double[] floor = [.. Enumerable.Range(0, rows * _length).Select(i =>
            _range.Lower[i % _length] + firstRow + (i / _length) <= _range.Upper[i % _length] ? double.NegativeInfinity
                : double.PositiveInfinity)];
        return Where.Of(Less.Of(Nodes.Constant(floor), table), table, double.NegativeInfinity);
    }

    // The two halves overlap in a row when the number of rows is odd, which does a maximum no harm.
    private Node ColumnMaxima(Node table)
    {
        if (_length == 1)
        {
            return Nodes.Maximum(table);
        }

        for (int rows = _count; rows > 1; rows = (rows + 1) / 2)
        {
            int half = (rows + 1) / 2 * _length;
            table = Max.Of(Nodes.Slice(table, 0, half), Nodes.Slice(table, table.Length - half, half));
        }

        return table;
    }
}
