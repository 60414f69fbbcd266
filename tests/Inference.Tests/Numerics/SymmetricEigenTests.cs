using Inference.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Inference.Tests.Numerics;

public class SymmetricEigenTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 1)]
    [InlineData(9, 9)]
    [InlineData(33, 5)]
    public void VectorsAreOrthonormalAndRebuildTheMatrix(int size, int rank)
    {
        var random = new RandomStream(size);
        Matrix<double> factor = Matrix<double>.Build.Dense(size, rank, (_, _) => random.NextNormal());
        Matrix<double> matrix = factor * factor.Transpose();

        Assert.True(SymmetricEigen.TryDecompose(matrix.ToRowArrays(), out double[] values, out double[][] rows));

        Matrix<double> vectors = Matrix<double>.Build.DenseOfRowArrays(rows);
        Assert.InRange(((vectors * vectors.Transpose()) - Matrix<double>.Build.DenseIdentity(size)).FrobeniusNorm(), 0, 1e-13);
        Matrix<double> rebuilt = vectors.Transpose() * Matrix<double>.Build.DenseOfDiagonalArray(values) * vectors;
        Assert.InRange((rebuilt - matrix).FrobeniusNorm() / matrix.FrobeniusNorm(), 0, 1e-13);
    }

    [Fact]
    public void AMatrixWithNaNFails() => Assert.False(SymmetricEigen.TryDecompose([[1, 2], [2, double.NaN]], out _, out _));
}
