using System.Runtime.CompilerServices;
using Inference.Compiler;
using Inference.Graph;

namespace Inference;

/// <summary>A scalar, vector or matrix expression of data and unknowns.</summary>
/// <remarks>
/// Operators work element by element, and only scalars broadcast. A comparison gives 1 or 0. A collection expression of scalars,
/// <c>[a, b]</c>, is a vector, and one of vectors is a matrix with those rows.
/// </remarks>
[CollectionBuilder(typeof(Fn), nameof(Fn.Stack))]
public sealed partial class Expr
{
    internal Expr(Node node) => Node = node;

    /// <summary>0 for a scalar, 1 for a vector and 2 for a matrix.</summary>
    public int Rank => Shape.Rank;

    /// <summary>The number of elements.</summary>
    public int Length => Shape.Length;

    /// <summary>The rows of a matrix, or the length of a vector.</summary>
    public int Rows => Shape.Rows;

    /// <summary>The columns of a matrix; 1 for a vector.</summary>
    public int Columns => Shape.Columns;

    internal Node Node { get; }

    internal Shape Shape => Node.Shape;

    /// <summary>Whether this depends on data alone, so that <see cref="Evaluate"/> works.</summary>
    internal bool IsData => Node.Dependence == Dependence.None;

    /// <summary>An element of a vector, or a row of a matrix. Indices start at 0.</summary>
    public Expr this[int index] => Rank == 2
        ? new(Nodes.Slice(Node, Checked(index, Rows) * Columns, Columns))
        : Element(Checked(index, Rows));

    /// <summary>An element of a vector, or a row of a matrix, which may be counted from the end.</summary>
    public Expr this[Index index] => this[index.GetOffset(Rows)];

    /// <summary>A gather: the elements of a vector, or the rows of a matrix, at these indices. They may repeat.</summary>
    public Expr this[int[] indices]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(indices);
            return Take(Indices.From(indices.Length, i => Checked(indices[i], Rows, i)));
        }
    }

    /// <summary>A slice of a vector, or some rows of a matrix.</summary>
    public Expr this[Range range] => Take(Checked(range, Rows));

    /// <summary>An element of a matrix.</summary>
    public Expr this[int row, int column] => Element((Checked(row, AsMatrix().Rows) * Columns) + Checked(column, Columns));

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
            if (Rank == 0 || (Rank == 2 && index.Rank == 2))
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

            Shape shape = index.Rank == 0 ? Shape.Vector(Columns) : Shape.Matrix(index.Length, Columns);
            Node rows = Nodes.Gather(index.Node, Indices.From(shape.Length, i => i / Columns), shape);
            Node columns = Nodes.Constant([.. Enumerable.Range(0, shape.Length).Select(i => (double)(i % Columns))], shape);
            return this[new Expr(rows), new Expr(columns)];
        }
    }

    /// <summary>Elements of a matrix at rows and columns given by expressions, pair by pair.</summary>
    public Expr this[Expr row, Expr column] => new(Nodes.Lookup(AsMatrix().Node,
        Fn.Where(Fn.Equal(row, Fn.Floor(row)) & (column >= 0) & (column < Columns), (row * Columns) + column, -1).Node));

    /// <summary>A number as data.</summary>
    public static implicit operator Expr(double value) => Number(value);

    /// <summary>A vector of data. The values are copied.</summary>
    public static implicit operator Expr(double[] values) =>
        new(Nodes.Constant([.. values ?? throw new ArgumentNullException(nameof(values))]));

    /// <summary>A vector of whole numbers as data.</summary>
    public static implicit operator Expr(int[] values) => new(Nodes.Constant(Array.ConvertAll(values, value => (double)value)));

    /// <summary>A matrix of data. The values are copied.</summary>
    public static implicit operator Expr(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        double[] flat = new double[values.Length];
        int next = 0;
        foreach (double value in values)
        {
            flat[next++] = value;
        }

        return new(Nodes.Constant(flat, Shape.Matrix(values.GetLength(0), values.GetLength(1))));
    }

    /// <summary>Adds element by element.</summary>
    public static Expr operator +(Expr a, Expr b) => Apply(Functions.Add, a, b);

    /// <summary>Subtracts element by element.</summary>
    public static Expr operator -(Expr a, Expr b) => Apply(Functions.Subtract, a, b);

    /// <summary>Multiplies element by element. For a matrix product, use <see cref="Fn.MatMul"/>.</summary>
    public static Expr operator *(Expr a, Expr b) => Apply(Functions.Multiply, a, b);

    /// <summary>Divides element by element. It never truncates.</summary>
    public static Expr operator /(Expr a, Expr b) => Apply(Functions.Divide, a, b);

    /// <summary>Negates each element.</summary>
    public static Expr operator -(Expr a) => Apply(Functions.Negate, a);

    /// <summary>1 where a is less than b, else 0.</summary>
    public static Expr operator <(Expr a, Expr b) => Apply(Functions.Less, a, b);

    /// <summary>1 where a is greater than b, else 0.</summary>
    public static Expr operator >(Expr a, Expr b) => b < a;

    /// <summary>1 where a is at most b, else 0.</summary>
    public static Expr operator <=(Expr a, Expr b) => Apply(Functions.LessOrEqual, a, b);

    /// <summary>1 where a is at least b, else 0.</summary>
    public static Expr operator >=(Expr a, Expr b) => b <= a;

    /// <summary>1 where neither is 0, else 0.</summary>
    public static Expr operator &(Expr a, Expr b) => Truth(a) * Truth(b);

    /// <summary>1 where either is not 0, else 0.</summary>
    public static Expr operator |(Expr a, Expr b) => Apply(Functions.Max, Truth(a), Truth(b));

    /// <summary>1 where it is 0, else 0.</summary>
    public static Expr operator !(Expr a) => Apply(Functions.Equal, a, 0);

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

    private static Expr Truth(Expr a) =>
        a.Node.Is(Functions.Less) || a.Node.Is(Functions.LessOrEqual) || a.Node.Is(Functions.Equal) ? a : Fn.Where(a, 1, 0);

    private Expr AsMatrix() => Rank == 2 ? this : throw new ModelException($"Two indices need a matrix, but this is {Shape}.");

    private Expr Take(Indices rows) => new(Rank == 2 ? Block(rows, Indices.Run(0, Columns)) : Nodes.Gather(Node, rows));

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
