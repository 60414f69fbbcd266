using System.Numerics;
using Inference.Graph;

namespace Inference;

/// <summary>Makes expressions from sequences, to which C# allows no implicit conversion.</summary>
public static class DataExtensions
{
    /// <summary>A vector of data from numbers of any type.</summary>
    public static Expr ToExpr<T>(this IEnumerable<T> values)
        where T : struct, INumberBase<T> => new(Nodes.Constant([.. values.Select(double.CreateChecked)]));

    /// <summary>A vector of data, with 1 for true and 0 for false.</summary>
    public static Expr ToExpr(this IEnumerable<bool> values) => values.Select(value => value ? 1.0 : 0).ToExpr();

    /// <summary>The items one after another along a new first axis, as <see cref="Fn.Stack"/> puts them.</summary>
    public static Expr ToExpr(this IEnumerable<Expr> items) => Fn.Stack([.. items]);

    /// <summary>A matrix of data from rows of one length.</summary>
    public static Expr ToExpr<T>(this IEnumerable<IEnumerable<T>> rows)
        where T : struct, INumberBase<T> => Expr.Jagged(rows, row => row.ToExpr());

    /// <summary>The sum of the items, element by element; 0 if there are none.</summary>
    public static Expr Sum(this IEnumerable<Expr> items) => items.DefaultIfEmpty(0).Aggregate((sum, item) => sum + item);

    /// <summary>The sum of a term for each item, element by element; 0 if there are none.</summary>
    public static Expr SumOf<T>(this IEnumerable<T> items, Func<T, Expr> term) => items.Select(term).Sum();
}
