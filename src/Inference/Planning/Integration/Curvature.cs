using Inference.Numerics;

namespace Inference.Planning;

/// <summary>Minus the Hessian of a quadratic, as the rest of a chain's state changes.</summary>
/// <remarks>
/// It takes one product for each row. In a regression, though, it changes only by a factor, which a single product reveals. The matrix that
/// is scaled is that at a state of zeros, so that no result depends on where a chain has been.
/// </remarks>
internal sealed class Curvature
{
    private readonly StateFunction.Bound _product;
    private readonly double[][] _first, _rows;
    private readonly double[] _probe, _firstProduct;

    /// <param name="product">The matrix times the trial.</param>
    /// <param name="state">The chain's state.</param>
    public Curvature(StateFunction product, double[] state)
    {
        _product = product.Bind(state);
        _probe = [.. Enumerable.Range(1, _product.Trial.Length).Select(i => 2 + Math.Sin(i))];
        (_first, _rows) = (Square(), Square());
        StateFunction.Bound atZeros = product.Bind(new double[state.Length]);
        atZeros.Load();
        Fill(atZeros, _first);
        _firstProduct = Array.ConvertAll(_first, row => Vectors.Dot(row, _probe));

        double[][] Square() => Array.ConvertAll(_probe, _ => new double[_probe.Length]);
    }

    /// <summary>The matrix at the present state is the scale times the rows, which must not be changed.</summary>
    public (double Scale, double[][] Rows) Measure()
    {
        _probe.CopyTo(_product.Trial);
        ReadOnlySpan<double> product = _product.Evaluate();
        double scale = Vectors.Dot(product, _firstProduct) / Vectors.Dot(_firstProduct, _firstProduct);
        for (int i = 0; i < product.Length; i++)
        {
            if (!(Math.Abs(product[i] - (scale * _firstProduct[i])) <= 1e-9 * Math.Abs(product[i])))
            {
                Fill(_product, _rows);
                return (1, _rows);
            }
        }

        return (scale, _first);
    }

    private static void Fill(StateFunction.Bound product, double[][] rows)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            product.Trial.Clear();
            product.Trial[i] = 1;
            product.Run().CopyTo(rows[i]);
        }
    }
}
