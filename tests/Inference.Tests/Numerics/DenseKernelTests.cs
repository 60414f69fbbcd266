using Inference.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Numerics;

public unsafe class DenseKernelTests
{
    private static readonly DenseKernels[] s_widths =
        [.. ((int[])[2, 4, 8]).Where(width => width <= DenseKernels.Widest.Width).Select(DenseKernels.OfWidth)];

    private readonly RandomStream _random = new(1);

    [Fact]
    public void ProductsAgreeWithMathNetAtEveryWidthAndTouchNothingElse()
    {
        for (int trial = 0; trial < 60; trial++)
        {
            (int m, int k, int n) = (Size(trial == 0 ? 260 : 1), Size(trial == 1 ? 200 : 1), Size(1));
            Matrix<double> a = Noise(m, k), b = Noise(k, n), c = Noise(m, n + 1), wanted = c.Clone();
            wanted.SetSubMatrix(0, 0, c.SubMatrix(0, m, 0, n) - (a * b));
            foreach (DenseKernels kernels in s_widths)
            {
                (double[] cells, double[] y) = (c.ToRowMajorArray(), new double[m]);
                fixed (double* byRows = a.ToRowMajorArray(), byColumns = a.ToColumnMajorArray(), result = cells, product = y)
                fixed (double* right = b.ToRowMajorArray(), turned = b.ToColumnMajorArray())
                {
                    Block first = trial % 2 == 0 ? new(byRows, k) : new(byColumns, 1, m);
                    kernels.AddProduct(new(result, n + 1), -1, first, trial % 3 == 0 ? new(turned, 1, k) : new(right, n), m, k, n);
                    kernels.MultiplyVector(product, new(byRows, k), turned, m, k);
                }

                AssertNear(wanted.ToRowMajorArray(), cells);
                AssertNear([.. a * b.Column(0)], y);
            }
        }

        int Size(int least) => least + _random.NextInt(36);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(17)]
    [InlineData(53)]
    [InlineData(110)]
    public void FactorsSolvesAndAdjointsAgreeWithMathNet(int n)
    {
        Matrix<double> root = Noise(n, n), a = root.TransposeAndMultiply(root) + Matrix<double>.Build.DenseDiagonal(n, n);
        Matrix<double> lower = a.Cholesky().Factor, inverse = lower.Inverse(), b = Noise(n, 11), adjoint = Noise(n, n).LowerTriangle();

        // Murray (2016): the lower triangle of L' adjoint, made symmetric, between two inverses.
        Matrix<double> middle = (lower.Transpose() * adjoint).LowerTriangle();
        Matrix<double> pulled = inverse.Transpose() * (middle + middle.StrictlyLowerTriangle().Transpose()) * inverse;
        foreach (Triangular triangular in s_widths.Select(kernels => new Triangular(kernels)))
        {
            double[] factor = a.ToRowMajorArray(), forwards = b.ToRowMajorArray(), backwards = [.. forwards], g = adjoint.ToColumnMajorArray();
            fixed (double* u = factor, x = forwards, z = backwards, slopes = g)
            {
                Assert.True(triangular.TryFactor(new(u, n), n));
                triangular.Solve(new(u, 1, n), isLower: true, new(x, 11), n, 11);
                triangular.Solve(new(u, n), isLower: false, new(z, 11), n, 11);
                triangular.PullBack(new(u, n), new(slopes, n), n);
            }

            AssertNear((inverse * b).ToRowMajorArray(), forwards);
            AssertNear((inverse.Transpose() * b).ToRowMajorArray(), backwards);
            AssertNear(pulled.ToRowMajorArray(), g);
        }

        AssertNear(lower.ToRowMajorArray(), Cholesky(a.ToArray()).Evaluate());
        a[n - 1, n - 1] = 0;
        Assert.All(Cholesky(a.ToArray()).Evaluate(), cell => Assert.True(double.IsNaN(cell)));
    }

    [Fact]
    public void ALargeFactorHasItsGradient()
    {
        var model = new Model();
        Expr scale = model.Parameter("scale", HalfNormal(1), 3);
        double[] x = Gradients.RandomPosition(40);
        model.Observe("y", MultivariateNormal(0, AddDiagonal(ExponentialKernel(x, scale[0], scale[1]), scale[2])), Noise(3, 40).ToArray());
        Gradients.Check(model);
    }

    [Fact]
    public void RunsAreAddedAtEveryWidth()
    {
        (int Target, int Count)[] runs = [.. Enumerable.Range(1, 20).Select(count => (count % 5, count))];
        double[] values = Gradients.RandomPosition(210);
        foreach (bool rises in (bool[])[false, true])
        {
            int[] targets = [.. runs.SelectMany(run => Enumerable.Range(0, run.Count).Select(i => run.Target + (rises ? i : 0)))];
            foreach (DenseKernels kernels in s_widths)
            {
                double[] sums = new double[30];
                fixed (double* source = values, result = sums)
                {
                    kernels.AddRuns(result, source, runs, rises);
                }

                AssertNear([.. sums.Select((_, target) => values.Where((_, i) => targets[i] == target).Sum())], sums);
            }
        }
    }

    private static void AssertNear(double[] wanted, double[] got) =>
        Assert.InRange(wanted.Zip(got, (x, y) => Math.Abs(x - y)).Aggregate(Math.Max), 0, 1e-12 * (1 + wanted.Max(Math.Abs)));

    private Matrix<double> Noise(int rows, int columns) => Matrix<double>.Build.Dense(rows, columns, (_, _) => _random.NextNormal());
}
