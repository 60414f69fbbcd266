namespace Inference.Graph;

/// <summary>Builds the nodes that are not element-wise. Nothing is checked or simplified here.</summary>
internal static class Nodes
{
    /// <summary>Takes the array over: the caller must not change it afterwards.</summary>
    public static Node Constant(double[] values, Shape? shape = null) => new(new Constant(values), shape ?? Shape.Vector(values.Length));

    public static Node Input(Dependence kind, int offset, Shape shape, Origin? origin = null) =>
        new(new Input(kind, offset, origin), shape);

    public static Node[] Placeholders(int count) => [.. Enumerable.Range(0, count).Select(_ => new Node(new Placeholder(), Shape.Scalar))];

    /// <summary>A scalar repeated to fill a shape; any other node as it is.</summary>
    public static Node Broadcast(Node value, Shape shape) =>
        value.Length == shape.Length ? Reshape(value, shape) : new(Functions.Broadcast, shape, value);

    public static Node Reshape(Node node, Shape shape) => node.Shape == shape ? node : Gather(node, Indices.Run(0, node.Length), shape);

    public static Node Gather(Node source, Indices positions, Shape? shape = null) =>
        new(new Gather(positions), shape ?? Shape.Vector(positions.Count), source);

    public static Node Element(Node source, int index) => Gather(source, Indices.Run(index, 1), Shape.Scalar);

    public static Node[] Elements(Node source) =>
        source.Shape.Rank == 0 ? [source] : [.. Enumerable.Range(0, source.Length).Select(i => Element(source, i))];

    public static Node Slice(Node source, int start, int count) => Gather(source, Indices.Run(start, count));

    public static Node Transpose(Node matrix, int rows, int columns) =>
        Gather(matrix, Indices.From(rows * columns, i => (i % rows * columns) + (i / rows)), Shape.Matrix(columns, rows));

    public static Node Lookup(Node table, Node index) => new(new Lookup(), index.Shape, table, index);

    public static Node Scatter(Node values, Indices targets, Shape shape) => new(new Scatter([targets]), shape, values);

    public static Node Concat(IReadOnlyList<Node> parts, Shape? shape = null)
    {
        Node[] filled = [.. parts.Where(part => part.Length > 0)];
        var targets = new Indices[filled.Length];
        int length = 0;
        for (int k = 0; k < filled.Length; k++)
        {
            targets[k] = Indices.Run(length, filled[k].Length);
            length = checked(length + filled[k].Length);
        }

        return new Node(new Scatter(targets), shape ?? Shape.Vector(length), filled);
    }

    public static Node Sum(Node node) => node.Shape.Rank == 0 ? node : new(new Sum(), Shape.Scalar, node);

    /// <summary>The element-wise sum of several nodes, as a balanced tree so that it stays shallow.</summary>
    public static Node Total(ReadOnlySpan<Node> terms) => terms.Length switch
    {
        0 => 0,
        1 => terms[0],
        _ => Total(terms[..(terms.Length / 2)]) + Total(terms[(terms.Length / 2)..]),
    };

    public static Node Maximum(Node node) => new(new Maximum(), Shape.Scalar, node);

    /// <summary>The greatest element if that is finite, else 0: what to subtract before exponentiating. It has no gradient.</summary>
    public static Node Shift(Node node)
    {
        Node greatest = Maximum(node);
        return Functions.StopGradient.Of(
            Functions.Where.Of(Functions.Less.Of(Functions.Abs.Of(greatest), double.PositiveInfinity), greatest, 0));
    }
}
