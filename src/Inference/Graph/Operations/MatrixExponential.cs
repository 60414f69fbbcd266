using Inference.Numerics;

namespace Inference.Graph;

/// <summary>The exponential of a square matrix, by scaling and squaring a Padé approximant of degree 13 (Higham, 2005).</summary>
internal sealed record MatrixExponential(int Size) : Operation
{
    private const int Degree = 13;
    private const double LargestNorm = 5.37;

    public override Action Bind(KernelContext context)
    {
        double[][] work = [.. Enumerable.Range(0, 6).Select(_ => new double[Size * Size])];
        var factor = new LuFactor(Size);
        return () =>
        {
            if (!TryCompute(context[0], context.Result.Span, work, factor))
            {
                context.Fail("the argument of a matrix exponential was not finite");
            }
        };
    }

    /// <summary>
    /// The adjoint G becomes the upper right block of exp([A' G; 0 A']). G is scaled to 1 there, so that it adds no squarings.
    /// </summary>
    public override Node?[] Adjoints(Pullback pullback)
    {
        (int n, int cells) = (Size, Size * Size);
        Node scale = Functions.Max.Of(Nodes.Maximum(Functions.Abs.Of(pullback.Adjoint)), 1e-300);
        Node turned = Nodes.Transpose(pullback.Node[0], n, n);
        Indices Block(int row, int column) => Indices.From(cells, i => (((row * n) + (i / n)) * 2 * n) + (column * n) + (i % n));
        var whole = new Node(
            new Scatter([Block(0, 0), Block(0, 1), Block(1, 1)]), Shape.Matrix(2 * n, 2 * n), turned, pullback.Adjoint / scale, turned);
        return [scale * Nodes.Gather(new Node(new MatrixExponential(2 * n), whole.Shape, whole), Block(0, 1))];
    }

    private bool TryCompute(ReadOnlySpan<double> matrix, Span<double> result, double[][] work, LuFactor factor)
    {
        (double[] a, double[] square, double[] power, double[] even, double[] odd, double[] spare) =
            (work[0], work[1], work[2], work[3], work[4], work[5]);
        double norm = 0;
        for (int row = 0; row < Size; row++)
        {
            double sum = 0;
            foreach (double cell in matrix.Slice(row * Size, Size))
            {
                sum += Math.Abs(cell);
            }

            norm = Math.Max(norm, sum);
        }

        if (!double.IsFinite(norm))
        {
            return false;
        }

        int squarings = (int)Math.Max(0, Math.Ceiling(Math.Log2(norm / LargestNorm)));
        for (int i = 0; i < a.Length; i++)
        {
            (a[i], power[i], even[i], odd[i]) = (Math.ScaleB(matrix[i], -squarings), i % (Size + 1) == 0 ? 1 : 0, 0, 0);
        }

        // The approximant is (even - A odd)⁻¹ (even + A odd), where both are polynomials in A².
        Multiply(a, a, square);
        double coefficient = 1;
        for (int k = 0; k <= Degree; k++)
        {
            if (k > 0 && k % 2 == 0)
            {
                Multiply(power, square, spare);
                (power, spare) = (spare, power);
            }

            Vectors.AddScaled(k % 2 == 0 ? even : odd, coefficient, power);
            coefficient *= (Degree - k) / ((2.0 * Degree - k) * (k + 1));
        }

        Multiply(a, odd, spare);
        for (int i = 0; i < a.Length; i++)
        {
            (even[i], odd[i]) = (even[i] - spare[i], even[i] + spare[i]);
        }

        factor.TryFactor(even);
        factor.Solve(odd, result, Size);
        for (; squarings > 0; squarings--)
        {
            Multiply(result, result, spare);
            spare.CopyTo(result);
        }

        return true;
    }

    private void Multiply(ReadOnlySpan<double> a, ReadOnlySpan<double> b, Span<double> product)
    {
        product.Clear();
        for (int i = 0; i < a.Length; i++)
        {
            Vectors.AddScaled(product.Slice(i / Size * Size, Size), a[i], b.Slice(i % Size * Size, Size));
        }
    }
}
