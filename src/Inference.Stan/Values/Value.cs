using System.Globalization;

namespace Inference.Stan.Values;

/// <summary>What a Stan expression comes to: a known number, a number that depends on parameters, a container or a function.</summary>
/// <remarks>
/// Integers are held as doubles; the checker's types tell them from reals. An element of a symbolic vector is held as that vector and
/// an index, so that elements which are only moved about become one gather. Operators work element by element, and scalars broadcast.
/// </remarks>
internal readonly record struct Value(double Number, object? Reference)
{
    public bool IsNumber => Reference is null;

    public bool IsScalar => Reference is null or Inference.Expr;

    /// <summary>Whether it depends on no parameter.</summary>
    public bool IsKnown => Reference is null || (Reference is Container items && items.IsKnown);

    public Container Items => (Container)Reference!;

    /// <summary>The elements of an array, or all those of a vector or matrix; 1 for a scalar.</summary>
    public int Count => Reference is Container items ? items.Count : 1;

    public int Rows => Items.Rows;

    public int Columns => Items.Columns;

    /// <summary>The number, for a use that has to be settled before sampling.</summary>
    public double Known => IsNumber ? Number : throw NotKnown();

    public int Int => (int)Known;

    public double[] Numbers => Reference is Container items ? items.Numbers : [Known];

    public int[] Ints => Array.ConvertAll(Numbers, number => (int)number);

    /// <summary>A scalar, or the elements of a container of scalars as a vector.</summary>
    public Expr Expr => Reference switch
    {
        null => Number,
        Expr expr => expr.Rank == 0 ? expr : expr[(int)Number],
        _ => Items.Packed,
    };

    /// <summary>As <see cref="Expr"/>, but a matrix has its rows and columns.</summary>
    public Expr Shaped => Reference is Container { Form: Form.Matrix } ? Fn.Reshape(Expr, Rows, Columns) : Expr;

    /// <summary>An element, counted from 0 and row by row. A scalar stands for every element.</summary>
    public Value this[int index] => Reference is Container items ? items[index] : this;

    public Value this[int row, int column] => Items[(row * Columns) + column];

    public static implicit operator Value(double number) => new(number, null);

    public static implicit operator Value(Container items) => new(0, items);

    public static Value operator +(Value a, Value b) => a.IsNumber && b.IsNumber ? a.Number + b.Number : Arithmetic.Add(a, b);

    public static Value operator -(Value a, Value b) => a.IsNumber && b.IsNumber ? a.Number - b.Number : Arithmetic.Subtract(a, b);

    public static Value operator *(Value a, Value b) => a.IsNumber && b.IsNumber ? a.Number * b.Number : Arithmetic.Multiply(a, b);

    public static Value operator /(Value a, Value b) =>
        a.IsNumber && b.IsNumber ? a.Number / b.Number : Arithmetic.Map(a, b, (x, y) => x / y, (x, y) => x / y);

    public static Value operator -(Value a) => a.IsNumber ? -a.Number : Arithmetic.Map(a, x => -x, x => -x);

    public static Value operator <(Value a, Value b) => Arithmetic.Map(a, b, (x, y) => x < y ? 1 : 0, (x, y) => x < y);

    public static Value operator <=(Value a, Value b) => Arithmetic.Map(a, b, (x, y) => x <= y ? 1 : 0, (x, y) => x <= y);

    public static Value operator >(Value a, Value b) => b < a;

    public static Value operator >=(Value a, Value b) => b <= a;

    public static Value operator !(Value a) => Arithmetic.Map(a, x => x == 0 ? 1 : 0, x => !x);

    public static Value operator &(Value a, Value b) => Arithmetic.Map(a, b, (x, y) => x != 0 && y != 0 ? 1 : 0, (x, y) => x & y);

    public static Value operator |(Value a, Value b) => Arithmetic.Map(a, b, (x, y) => x != 0 || y != 0 ? 1 : 0, (x, y) => x | y);

    /// <summary>A scalar expression.</summary>
    public static Value Of(Expr scalar) => new(0, scalar);

    public static Fault NotKnown() => Fault.Unsupported(
        "A size, a range or another setting that depends on a parameter",
        "Compute it from data, or move this to generated quantities.");

    /// <summary>A value that later assignments to this one leave alone.</summary>
    public Value Copy() => Reference is Container items ? items.Copy() : this;

    /// <summary>The value as Stan prints it.</summary>
    public override string ToString() => Reference switch
    {
        null when double.IsInfinity(Number) => Number > 0 ? "inf" : "-inf",
        null => Number.ToString(double.IsInteger(Number) ? "G10" : "G6", CultureInfo.InvariantCulture),
        Container items => items.ToString(),
        _ => "?",
    };
}
