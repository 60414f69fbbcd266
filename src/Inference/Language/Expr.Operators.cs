using System.Runtime.CompilerServices;
using Inference.Graph;

namespace Inference;

// Arithmetic, comparisons and logic.
public sealed partial class Expr
{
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

    /// <summary>Adds with a number, for languages such as F# whose operators do not convert one.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expr operator +(double a, Expr b) => Number(a) + b;

    /// <summary>Adds with a number, for languages such as F# whose operators do not convert one.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expr operator +(Expr a, double b) => a + Number(b);

    /// <summary>Subtracts with a number, for languages such as F# whose operators do not convert one.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expr operator -(double a, Expr b) => Number(a) - b;

    /// <summary>Subtracts with a number, for languages such as F# whose operators do not convert one.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expr operator -(Expr a, double b) => a - Number(b);

    /// <summary>Multiplies with a number, for languages such as F# whose operators do not convert one.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expr operator *(double a, Expr b) => Number(a) * b;

    /// <summary>Multiplies with a number, for languages such as F# whose operators do not convert one.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expr operator *(Expr a, double b) => a * Number(b);

    /// <summary>Divides with a number, for languages such as F# whose operators do not convert one.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expr operator /(double a, Expr b) => Number(a) / b;

    /// <summary>Divides with a number, for languages such as F# whose operators do not convert one.</summary>
    [OverloadResolutionPriority(-1)]
    public static Expr operator /(Expr a, double b) => a / Number(b);

    private static Expr Truth(Expr a) =>
        a.Node.Is(Functions.Less) || a.Node.Is(Functions.LessOrEqual) || a.Node.Is(Functions.Equal) ? a : Fn.Where(a, 1, 0);
}
