using Inference.Stan.Syntax;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

internal static class Pending
{
    public static Expr Sort(Expr x) => throw Fault.Unsupported("Sorting parameters");

    public static Expr Solve(Expr a, Expr b) => throw Fault.Unsupported("A general linear system of parameters");

    public static Expr LogDeterminant(Expr a) => throw Fault.Unsupported("log_determinant of parameters");

    public static Expr MatrixExp(Expr a) => throw Fault.Unsupported("matrix_exp");

    public static (Expr, Expr) Eigen(Expr a) => throw Fault.Unsupported("An eigendecomposition of parameters");

    public static Expr Root(Func<Expr, Expr> f, Expr guess) => throw Fault.Unsupported("An algebraic solver");

    public static Expr Integral(Func<Expr, Expr> f, Expr a, Expr b) => throw Fault.Unsupported("integrate_1d");
}
