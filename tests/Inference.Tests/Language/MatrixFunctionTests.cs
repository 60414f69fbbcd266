using MathNet.Numerics.LinearAlgebra;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Language;

public class MatrixFunctionTests
{
    private static readonly double[,] s_matrix = { { 0, 2, -1 }, { 3, 0.5, 4 }, { 1, -2, 1.5 } };

    private static readonly Dictionary<string, Func<Expr, Expr>> s_functions = new()
    {
        ["Solve"] = m => Solve(m + s_matrix, m[0]) + Solve(m + s_matrix, m)[1],
        ["Inverse"] = m => Inverse(m + s_matrix),
        ["LogDeterminant"] = m => LogDeterminant(m + s_matrix),
        ["MatrixExp"] = m => MatrixExp(m) + 1e-3 * MatrixExp(3 * m + s_matrix),
        ["eigenvalues"] = m => SymmetricEigen(m + Transpose(m)).Values,
        ["eigenvectors"] = m => SymmetricEigen(m + Transpose(m)).Vectors,
        ["equal eigenvalues"] = m => Sum(SymmetricEigen(DiagonalMatrix(Repeat(m[0, 0], 3))).Values),
        ["SparseMatMul"] = m => SparseMatMul(4, [0, 3, 3], [2, 1, 1], m[0], m) * SparseMatMul(2, [1], [0], 2, m[1])[1],
        ["Convolve"] = m => Concat(Convolve(Flatten(m), m[1]), Convolve(m[0][..2], Flatten(m)), Convolve(m[0][..1], m[2][..1])),
        ["Sort"] = m => Sort(Flatten(m)),
        ["Product"] = m => Concat(Product(m), Product(Repeat(1 + m / 9, 5))),
        ["spread"] = m => Concat(Variance(m), StandardDeviation(m), StandardDeviationAlong(m, 0)),
        ["NormalQuantile"] = m => NormalQuantile(InvLogit(9 * m)),
        ["inside a scan"] = m => Scan(
            m[0], [0.5, 1, 2], (v, x) => Tanh(Solve(AddDiagonal(Outer(v, m[1]), 2) + s_matrix, Sort(v)) + Convolve(v, m[2])[..3] * x)),
    };

    public static TheoryData<string> Names => [.. s_functions.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void GradientMatchesDifferences(string name)
    {
        var model = new Model();
        Expr value = Flatten(s_functions[name](model.Parameter("m", Flat(), length: 3, rows: 3)));
        model.AddLogDensity(value * Gradients.RandomPosition(value.Length, seed: 7));
        Gradients.Check(model);
    }

    [Fact]
    public void LinearAlgebraAgreesWithMathNet()
    {
        Matrix<double> a = Matrix<double>.Build.DenseOfRowMajor(7, 7, Gradients.RandomPosition(49)), symmetric = a + a.Transpose();
        Same(a.Inverse().ToRowMajorArray(), Inverse(a.ToArray()));
        Same([.. a.Solve(a.Row(0))], Solve(a.ToArray(), a.Row(0).ToArray()));
        Same([Math.Log(Math.Abs(a.Determinant()))], LogDeterminant(a.ToArray()));

        (Expr values, Expr vectors) = SymmetricEigen(symmetric.ToArray());
        Same([.. symmetric.Evd().EigenValues.Select(value => value.Real).Order()], values);
        Same(symmetric.ToRowMajorArray(), MatMul(vectors, ScaleRows(values, Transpose(vectors))));
        Same(MatMul(vectors, ScaleRows(Exp(values), Transpose(vectors))).Evaluate(), MatrixExp(symmetric.ToArray()));
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.7)]
    [InlineData(500)]
    public void MatrixExpGivesTheChancesOfATwoStateChain(double time)
    {
        double moved = -Expm1(-5 * time).Evaluate()[0] / 5;
        Same([1 - (2 * moved), 2 * moved, 3 * moved, 1 - (3 * moved)], MatrixExp(time * (Expr)new double[,] { { -2, 2 }, { 3, -3 } }));
    }

    [Fact]
    public void SmallCasesHaveTheirExactValues()
    {
        Same([4, 13, 22, 15], Convolve([1, 2, 3], [4, 5]));
        Same([-1, 2, 2, 7], Sort([2, 7, -1, 2]));
        Same([2, 0, 3, 1], SortIndices([2, 7, -1, 2]));
        Same(
            [-28, 1, 11, Math.Sqrt(11)],
            [Product([2, 7, -1, 2]), Product(Array.Empty<double>()), Variance([2, 7, -1, 2]), StandardDeviation([2, 7, -1, 2])]);
        Same([20, 0, 7], SparseMatMul(3, [0, 2, 2], [1, 0, 0], [2, 3, 4], [1, 10]));
        Same([-37.0470962993612, 0, 1.959963984540054], NormalQuantile([1e-300, 0.5, 0.975]));
    }

    [Fact]
    public void ProductHasItsSlopeAtZero()
    {
        var model = new Model();
        model.AddLogDensity(Product(model.Parameter("x", Flat(), 3)));
        Assert.Equal([0, 6, 0], Gradients.At(model.Compile(), 2, 0, 3).Gradient);
    }

    [Fact]
    public void ASingularOrLopsidedMatrixRejectsThePosition()
    {
        var model = new Model();
        Expr x = model.Parameter("x", Flat(), 2);
        model.AddLogDensity(Sum(Solve([[1, 1], [1, x[0]]], [1, 2])) + Sum(SymmetricEigen([[1, 2], [x[1], 1]]).Values));
        CompiledModel compiled = model.Compile();
        Assert.Equal(3, Gradients.At(compiled, 2, 2).Value, 12);
        Assert.False(double.IsFinite(Gradients.At(compiled, 1, 2).Value));
        Assert.False(double.IsFinite(Gradients.At(compiled, 2, 3).Value));
    }

    private static void Same(double[] expected, Expr actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.All(actual.Evaluate(), (value, i) => Near.Equal(expected[i], value, 1e-11, 1e-12));
    }
}
