using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Inference.Compiler;
using Inference.Graph;

namespace Inference;

/// <summary>A scalar, vector, matrix or larger array of data and unknowns.</summary>
/// <remarks>
/// Operators work element by element, and only scalars broadcast. A comparison gives 1 or 0. A collection expression of scalars,
/// <c>[a, b]</c>, is a vector, and one of vectors is a matrix with those rows. As a sequence, it gives what lies along its first axis.
/// </remarks>
[SuppressMessage("Naming", "CA1710", Justification = "It is an expression first.")]
[CollectionBuilder(typeof(Fn), nameof(Fn.Stack))]
public sealed partial class Expr : ExprBase, IReadOnlyList<Expr>
{
    /// <summary>The number of elements.</summary>
    /// <remarks>It is no property because C# would take one of this name for the number of items in <c>[.. matrix]</c>.</remarks>
    [SuppressMessage("Design", "CA1051", Justification = "See the remarks.")]
    public new readonly int Length;

    internal Expr(Node node) => (Node, Length) = (node, node.Length);

    /// <summary>The number of axes: 0 for a scalar, 1 for a vector and 2 for a matrix.</summary>
    public int Rank => Shape.Rank;

    /// <summary>The size of each axis.</summary>
    public IReadOnlyList<int> Dimensions => Shape.Sizes;

    /// <summary>How many items it gives as a sequence: the size of the first axis, or 1 for a scalar.</summary>
    public int Count => Rows;

    /// <summary>The rows of a matrix, or the length of a vector.</summary>
    public int Rows => Shape.Rows;

    /// <summary>The columns of a matrix; 1 for a vector. For a larger array, the number of elements in each of its items.</summary>
    public int Columns => Shape.Columns;

    internal Node Node { get; }

    internal Shape Shape => Node.Shape;

    /// <summary>Whether this depends on data alone, so that <see cref="Evaluate"/> works.</summary>
    internal bool IsData => Node.Dependence == Dependence.None;

    /// <summary>An element of a vector, a row of a matrix, or an item of a larger array. Indices start at 0.</summary>
    public Expr this[int index] => Rank >= 2
        ? new(Nodes.Gather(Node, Indices.Run(Checked(index, Rows) * Columns, Columns), Shape.Of(Shape.Sizes.AsSpan(1))))
        : Element(Checked(index, Rows));

    /// <summary>An element of a vector, or a row of a matrix, which may be counted from the end.</summary>
    public Expr this[Index index] => this[index.GetOffset(Rows)];

    /// <summary>A gather: the elements of a vector, or the rows of a matrix, at these indices. They may repeat.</summary>
    public Expr this[int[] indices]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(indices);
            Expr taken = Take(Indices.From(indices.Length, i => Checked(indices[i], Rows, i)));
            return Rank == 2 ? Inference.Rows.Picked(taken, this, indices) : taken;
        }
    }

    /// <summary>A slice of a vector, or some rows of a matrix.</summary>
    public Expr this[Range range] => Take(Checked(range, Rows));

    /// <summary>An element of a matrix, or what two indices leave of a larger array.</summary>
    public Expr this[int row, int column] =>
        Rank > 2 ? this[row][column] : Element((Checked(row, AsMatrix().Rows) * Columns) + Checked(column, Columns));

    /// <summary>An element of an array of three axes or more, or what so many indices leave of it.</summary>
    public Expr this[int first, int second, int third, params ReadOnlySpan<int> rest]
    {
        get
        {
            int[] indices = [first, second, third, .. rest], sizes = Shape.Sizes;
            if (indices.Length > Rank)
            {
                throw new ModelException($"{indices.Length} indices are too many for {Shape}.");
            }

            int position = 0;
            for (int axis = 0; axis < indices.Length; axis++)
            {
                position = (position * sizes[axis]) + Checked(indices[axis], sizes[axis]);
            }

            Shape item = Shape.Of(sizes.AsSpan(indices.Length));
            return item.Rank == 0 ? Element(position) : new(Nodes.Gather(Node, Indices.Run(position * item.Length, item.Length), item));
        }
    }

    /// <summary>Part of a row of a matrix.</summary>
    public Expr this[int row, Range columns] => AsMatrix()[row][columns];

    /// <summary>Part of a column of a matrix: <c>m[.., 0]</c> is the first column.</summary>
    public Expr this[Range rows, int column] =>
        Fn.Flatten(new(Block(Checked(rows, Rows), Indices.Run(Checked(column, AsMatrix().Columns), 1))));

    /// <summary>A block of a matrix.</summary>
    public Expr this[Range rows, Range columns] => new(Block(Checked(rows, Rows), Checked(columns, AsMatrix().Columns)));

    /// <summary>Indexing by an expression, such as a discrete unknown: elements of a vector, or rows of a matrix.</summary>
    /// <remarks>An index that names no element gives NaN, which rejects the position.</remarks>
    public Expr this[Expr index]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(index);
            if (Rank == 0 || (Rank >= 2 && index.Rank >= 2))
            {
                throw new ModelException($"An index that is {index.Shape} cannot pick from {Shape}.");
            }

            if (index.IsData)
            {
                double[] values = index.Evaluate();
                int bad = Array.FindIndex(values, value => !Lookup.Names(value, Rows));
                if (bad >= 0)
                {
                    throw new ModelException(FormattableString.Invariant(
                        $"The index{index.Shape.Subscript(bad)} is {values[bad]}, but {Shape} needs a whole number from 0 to {Rows - 1}."));
                }
            }

            if (Rank == 1)
            {
                return new(Nodes.Lookup(Node, index.Node));
            }

            if (Rank > 2)
            {
                return Fn.Reshape(Fn.Reshape(this, Rows, Columns)[index], [.. index.Dimensions, .. Shape.Sizes[1..]]);
            }

            Shape shape = index.Rank == 0 ? Shape.Vector(Columns) : Shape.Matrix(index.Length, Columns);
            Node rows = Nodes.Gather(index.Node, Indices.From(shape.Length, i => i / Columns), shape);
            Node columns = Nodes.Constant([.. Enumerable.Range(0, shape.Length).Select(i => (double)(i % Columns))], shape);
            return Inference.Rows.Picked(this[new Expr(rows), new Expr(columns)], this, index);
        }
    }

    /// <summary>Elements of a matrix at rows and columns given by expressions, pair by pair.</summary>
    public Expr this[Expr row, Expr column] => new(Nodes.Lookup(AsMatrix().Node,
        Fn.Where(Fn.Equal(row, Fn.Floor(row)) & (column >= 0) & (column < Columns), (row * Columns) + column, -1).Node));

    /// <summary>The values of an expression of data alone. A matrix comes row by row.</summary>
    /// <exception cref="ModelException">It depends on an unknown.</exception>
    public double[] Evaluate()
    {
        if (Node.Values is { } values)
        {
            return [.. values];
        }

        return Traversal.Order([Node], node => node.Dependence == Dependence.None).Find(node => node.Operation is Input) is { } unknown
            ? throw new ModelException(
                $"This expression depends on the unknown {unknown.Operation.Name}, so it has no single value. "
                + "Track it and sample the model.")
            : Interpreter.Evaluate(Pipeline.MakeExact(Node));
    }

    /// <summary>The elements of a vector, or the rows of a matrix.</summary>
    public IEnumerator<Expr> GetEnumerator() => Enumerable.Range(0, Rows).Select(i => Rank == 0 ? this : this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The value of a single number, the name of an unknown, or else the shape.</summary>
    public override string ToString() => Node.Values is [var value] && Rank == 0
        ? value.ToString(System.Globalization.CultureInfo.InvariantCulture)
        : Node.Operation is Input input ? input.Name : Shape.ToString();

    /// <summary>Applies a function element by element, after checking that the shapes agree.</summary>
    internal static Expr Apply(Elementwise function, params ReadOnlySpan<Expr> arguments)
    {
        if (CommonShape(arguments).Rank == 0 && Settled(function, arguments) is { } known)
        {
            return known;
        }

        var nodes = new Node[arguments.Length];
        for (int i = 0; i < nodes.Length; i++)
        {
            nodes[i] = arguments[i].Node;
        }

        return new(function.Of(nodes));
    }

    /// <summary>The shape that all but the scalars share.</summary>
    internal static Shape CommonShape(params ReadOnlySpan<Expr> arguments)
    {
        Shape shape = Shape.Scalar;
        foreach (Expr argument in arguments)
        {
            ArgumentNullException.ThrowIfNull(argument);
            if (argument.Rank > 0 && shape.Rank > 0 && argument.Shape != shape)
            {
                throw new ModelException(
                    $"The shapes differ: {shape} and {argument.Shape}. Only scalars broadcast; make the shapes equal, "
                    + "or gather by an index.");
            }

            shape = argument.Rank > 0 ? argument.Shape : shape;
        }

        return shape;
    }

    private Expr AsMatrix() => Rank == 2 ? this : throw new ModelException($"Two indices need a matrix, but this is {Shape}.");

    private Expr Take(Indices rows) => new(Rank >= 2
        ? Nodes.Reshape(Block(rows, Indices.Run(0, Columns)), Shape.Of([rows.Count, .. Shape.Sizes[1..]]))
        : Nodes.Gather(Node, rows));

    private Node Block(Indices rows, Indices columns)
    {
        Shape shape = Shape.Matrix(rows.Count, columns.Count);
        return Nodes.Gather(Node, Indices.From(shape.Length, i => (rows[i / columns.Count] * Columns) + columns[i % columns.Count]), shape);
    }

    private int Checked(int index, int count, int? place = null) =>
        Rank > 0 && index >= 0 && index < count ? index : throw OutOfRange(index, count, place is null ? "" : $" at [{place}]");

    private ModelException OutOfRange(int index, int count, string place) => new(Rank == 0
        ? "A scalar has no elements to index. Give the parameter a length."
        : FormattableString.Invariant($"The index{place} is {index}, but {Shape} needs one from 0 to {count - 1}. Indices start at 0."));

    private Indices Checked(Range range, int count)
    {
        (int start, int end) = (range.Start.GetOffset(count), range.End.GetOffset(count));
        return Rank > 0 && start >= 0 && start <= end && end <= count ? Indices.Run(start, end - start)
            : throw new ModelException($"The range {range} does not fit in {Shape}.");
    }
}
