using Inference.Graph;

namespace Inference;

// Functions that build, rearrange and reduce arrays.
public static partial class Fn
{
    /// <summary>The sum of all elements.</summary>
    public static Expr Sum(Expr x) => new(Nodes.Sum(NodeOf(x)));

    /// <summary>The mean of all elements.</summary>
    public static Expr Mean(Expr x) => Sum(x) / x.Length;

    /// <summary>The product of all elements. Its gradient is right where some are 0.</summary>
    public static Expr Product(Expr x) => ProductAlong(Flatten(x), 0);

    /// <summary>The sample variance of all elements, with n - 1 below the line.</summary>
    public static Expr Variance(Expr x) => Sum(Square(x - Mean(x))) / Freedom(x.Length, nameof(Variance));

    /// <summary>The square root of <see cref="Variance"/>.</summary>
    public static Expr StandardDeviation(Expr x) => Sqrt(Variance(x));

    /// <summary>The elements of a vector in rising order.</summary>
    public static Expr Sort(Expr x) => new(Nodes.Lookup(NodeOf(x), SortIndices(x).Node));

    /// <summary>The indices of a vector's elements from the least to the greatest. Equal ones keep their order.</summary>
    public static Expr SortIndices(Expr x) => new(new Node(new SortOrder(), Needs(x, 1, nameof(Sort)).Shape, x.Node));

    /// <summary>The greatest element.</summary>
    public static Expr Max(Expr x) => new(Nodes.Maximum(NodeOf(x)));

    /// <summary>The least element.</summary>
    public static Expr Min(Expr x) => -Max(-x);

    /// <summary>The sum of the products of two vectors' elements.</summary>
    public static Expr Dot(Expr a, Expr b) => Sum(Needs(a, 1, nameof(Dot)) * Needs(b, 1, nameof(Dot)));

    /// <summary>The log of the sum of the exponentials of all elements, without overflow.</summary>
    public static Expr LogSumExp(Expr x)
    {
        var shift = new Expr(Nodes.Shift(NodeOf(x)));
        return shift + Log(Sum(Exp(x - shift)));
    }

    /// <summary>The logs of <see cref="Softmax"/>.</summary>
    public static Expr LogSoftmax(Expr x)
    {
        Expr shifted = Needs(x, 1, nameof(Softmax)) - new Expr(Nodes.Shift(x.Node));
        return shifted - Log(Sum(Exp(shifted)));
    }

    /// <summary>exp(x) scaled to sum to 1, without overflow.</summary>
    public static Expr Softmax(Expr x) => Exp(LogSoftmax(x));

    /// <summary>The running sums of a vector.</summary>
    public static Expr CumulativeSum(Expr x) => new(new Node(new CumulativeSum(), Needs(x, 1, nameof(CumulativeSum)).Shape, x.Node));

    /// <summary>For each of <paramref name="count"/> groups, the sum of the values in it: the reverse of a gather.</summary>
    /// <param name="values">A vector, or a scalar that stands for each element.</param>
    /// <param name="groups">
    /// Each value's group, from 0: data, or an expression of discrete unknowns. One of those outside the groups adds nothing.
    /// </param>
    /// <param name="count">The number of groups.</param>
    public static Expr SumByGroup(Expr values, Expr groups, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        Node filled = Nodes.Broadcast(NodeOf(values), Expr.CommonShape(values, Needs(groups, 1, nameof(SumByGroup))));
        if (!groups.IsData)
        {
            return new(new Node(new Tally(), Shape.Vector(count), filled, groups.Node));
        }

        double[] group = groups.Evaluate();
        return new(
            Nodes.Scatter(filled, Indices.From(group.Length, i => Lookup.Names(group[i], count) ? (int)group[i] : throw new ModelException(
            FormattableString.Invariant($"groups[{i}] is {group[i]}, but SumByGroup needs a whole number from 0 to {count - 1}."))),
            Shape.Vector(count)));
    }

    /// <summary>Scalars and vectors end to end, as one vector.</summary>
    public static Expr Concat(params ReadOnlySpan<Expr> parts) =>
        new(Nodes.Concat(
            Array.ConvertAll(parts.ToArray(), part => (NodeOf(part).Shape.Rank == 0 ? part : Needs(part, 1, nameof(Concat))).Node)));

    /// <summary>A vector from scalars, a matrix from its rows, and so on. The collection expression <c>[a, b]</c> means the same.</summary>
    public static Expr Stack(params ReadOnlySpan<Expr> parts)
    {
        Shape part = Expr.CommonShape(parts);
        Node[] nodes = Array.ConvertAll(parts.ToArray(), each => Nodes.Broadcast(each.Node, part));
        return new(Nodes.Concat(nodes, Shape.Of([nodes.Length, .. part.Sizes])));
    }

    /// <summary>A vector of copies of a scalar, a matrix whose rows are copies of a vector, and so on.</summary>
    public static Expr Repeat(Expr x, int times)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(times);
        if (NodeOf(x).Shape.Rank == 0)
        {
            return new(Nodes.Broadcast(x.Node, Shape.Vector(times)));
        }

        Shape shape = Shape.Of([times, .. x.Shape.Sizes]);
        return new(Nodes.Gather(x.Node, Indices.From(shape.Length, i => i % x.Length), shape));
    }

    /// <summary>The elements as a matrix, filled row by row.</summary>
    public static Expr Reshape(Expr x, int rows, int columns) => rows >= 0 && columns >= 0 && (long)rows * columns == NodeOf(x).Length
        ? new(Nodes.Reshape(x.Node, Shape.Matrix(rows, columns)))
        : throw new ModelException($"Reshape cannot make {rows} x {columns} elements from {x.Shape}.");

    /// <summary>The elements as an array with axes of these sizes, filled with the last index changing fastest.</summary>
    public static Expr Reshape(Expr x, params ReadOnlySpan<int> sizes) => Shape.Of(sizes) is var shape && shape.Length == NodeOf(x).Length
        ? new(Nodes.Reshape(x.Node, shape))
        : throw new ModelException($"Reshape cannot make {shape} from {x.Shape}.");

    /// <summary>The elements as a vector, row by row.</summary>
    public static Expr Flatten(Expr x) => new(Nodes.Reshape(NodeOf(x), Shape.Vector(x.Length)));

    private static int Freedom(int count, string function) =>
        count > 1 ? count - 1 : throw new ModelException($"{function} needs at least two elements, but got {count}.");

    private static Node NodeOf(Expr x) => (x ?? throw new ArgumentNullException(nameof(x))).Node;

    private static Expr Needs(Expr x, int rank, string function) => NodeOf(x).Shape.Rank == rank ? x
        : throw new ModelException($"{function} needs a {rank switch { 0 => "scalar", 1 => "vector", _ => "matrix" }}, but got {x.Shape}.");
}
