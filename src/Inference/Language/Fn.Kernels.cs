namespace Inference;

// Covariance functions of Gaussian processes. Points are the elements of a vector or the rows of a matrix.
public static partial class Fn
{
    /// <summary>The covariance amplitude² exp(-d² / (2 lengthScale²)) between points at distance d.</summary>
    /// <param name="points">The points: a vector, or a matrix with a row a point.</param>
    /// <param name="amplitude">The process' standard deviation.</param>
    /// <param name="lengthScale">The distance over which it changes.</param>
    /// <param name="otherPoints">The points of the columns, if they differ from those of the rows.</param>
    public static Expr SquaredExponentialKernel(Expr points, Expr amplitude, Expr lengthScale, Expr? otherPoints = null) =>
        Square(amplitude) * Exp(SquaredDistances(points, otherPoints) * (-0.5 / Square(lengthScale)));

    /// <summary>The covariance amplitude² exp(-d / lengthScale), the Matérn kernel of order 1/2.</summary>
    /// <inheritdoc cref="SquaredExponentialKernel" path="/param"/>
    public static Expr ExponentialKernel(Expr points, Expr amplitude, Expr lengthScale, Expr? otherPoints = null) =>
        Square(amplitude) * Exp(-Distances(points, otherPoints) / lengthScale);

    /// <summary>The covariance amplitude² (1 + r) exp(-r), with r = √3 d / lengthScale.</summary>
    /// <inheritdoc cref="SquaredExponentialKernel" path="/param"/>
    public static Expr Matern32Kernel(Expr points, Expr amplitude, Expr lengthScale, Expr? otherPoints = null)
    {
        Expr r = Distances(points, otherPoints) * (Math.Sqrt(3) / lengthScale);
        return Square(amplitude) * (1 + r) * Exp(-r);
    }

    /// <summary>The covariance amplitude² (1 + r + r²/3) exp(-r), with r = √5 d / lengthScale.</summary>
    /// <inheritdoc cref="SquaredExponentialKernel" path="/param"/>
    public static Expr Matern52Kernel(Expr points, Expr amplitude, Expr lengthScale, Expr? otherPoints = null)
    {
        Expr r = Distances(points, otherPoints) * (Math.Sqrt(5) / lengthScale);
        return Square(amplitude) * (1 + r + (Square(r) / 3)) * Exp(-r);
    }

    /// <summary>The covariance amplitude² exp(-2 sin²(π d / period) / lengthScale²).</summary>
    public static Expr PeriodicKernel(Expr points, Expr amplitude, Expr lengthScale, Expr period, Expr? otherPoints = null) =>
        Square(amplitude) * Exp(Square(Sin(Distances(points, otherPoints) * (Math.PI / period))) * (-2 / Square(lengthScale)));

    // The square root is infinitely steep at 0, which is the whole diagonal.
    private static Expr Distances(Expr points, Expr? otherPoints)
    {
        Expr squared = SquaredDistances(points, otherPoints);
        return Where(Equal(squared, 0), 0, Sqrt(squared));
    }

    private static Expr SquaredDistances(Expr points, Expr? otherPoints)
    {
        otherPoints ??= points;
        if (NodeOf(points).Shape.Rank == 0 || otherPoints.Rank != points.Rank || otherPoints.Columns != points.Columns
            || points.Columns == 0)
        {
            throw new ModelException($"A kernel needs points of one dimension, but got {points.Shape} and {otherPoints.Shape}.");
        }

        return Enumerable.Range(0, points.Columns)
            .Select(k => Square(ByRow(Coordinate(points, k), otherPoints.Rows) - Repeat(Coordinate(otherPoints, k), points.Rows)))
            .Aggregate((sum, term) => sum + term);

        static Expr Coordinate(Expr all, int k) => all.Rank == 1 ? all : all[.., k];
    }
}
