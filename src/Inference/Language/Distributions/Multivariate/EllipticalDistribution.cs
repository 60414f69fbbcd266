using Inference.Graph;
using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

/// <summary>The distribution of location + factor z, where z is a standard normal vector, or one of Student's t if there is a df.</summary>
internal sealed class EllipticalDistribution : Distribution, IAffineFamily
{
    private readonly Expr? _df;
    private readonly Expr _location, _factor;

    private EllipticalDistribution(string name, Expr? df, Expr location, Expr factor, Argument[] arguments)
        : base(name, Shape.Vector(factor.Rows), [], arguments) => (_df, _location, _factor) = (df, location, factor);

    public Constraint Standardising => new AffineConstraint(_location, _factor, isFactor: true);

    internal override Argument[] DrawInputs =>
    [
        Argument.Extended("df", _df ?? double.PositiveInfinity),
        new("location", _location, Support.Real, 1),
        new("factor", _factor, Support.Real, 2),
    ];

    /// <param name="name">The distribution's name.</param>
    /// <param name="df">The degrees of freedom; null for a normal.</param>
    /// <param name="location">The location, as the signature names it.</param>
    /// <param name="spread">The matrix, as the signature names it.</param>
    /// <param name="isFactor">Whether that matrix is a Cholesky factor already.</param>
    public static EllipticalDistribution Create(string name, Expr? df, Argument location, Argument spread, bool isFactor)
    {
        (Expr matrix, int size) = (spread.Value, spread.Value.Rows);
        if (matrix.Rank != 2 || matrix.Columns != size || size == 0 || location.Value.Rank > 2
            || (location.Value.Rank > 0 && Rows.Width(location.Value.Shape) != size))
        {
            throw new ModelException(
                $"{name} needs a square {spread.Name} with a row for each element of the {location.Name}, "
                + $"but got {matrix.Shape} and {location.Value.Shape}.");
        }

        Expr factor = isFactor ? matrix : Cholesky(matrix);
        if (!isFactor && matrix.IsData && Array.Exists(factor.Evaluate(), double.IsNaN))
        {
            throw new ModelException($"{name} needs a {spread.Name} that is symmetric and positive definite, and this one is not.");
        }

        Argument[] arguments =
            [location with { Rank = 1 }, spread with { Rank = 2 }, .. isFactor ? FactorConditions(spread.Name, factor) : []];
        Expr centre = location.Value.Rank == 0 ? Repeat(location.Value, size) : location.Value;
        return new(name, df, centre, factor, df is null ? arguments : [Argument.Positive("df", df), .. arguments]);
    }

    /// <summary>What makes a square matrix a Cholesky factor.</summary>
    public static Argument[] FactorConditions(string name, Expr factor)
    {
        int size = factor.Rows;
        Expr above = Flatten(factor)[Enumerable.Range(0, size * size).Where(i => i % size > i / size).ToArray()];
        return
        [
            Argument.Condition($"The diagonal of {name}", Diagonal(factor), Support.Positive, 1),
            Argument.Condition($"The size of what lies above the diagonal of {name}", Sum(Abs(above)),
                new(0, 0) { Description = "a lower triangular matrix" }),
        ];
    }

    /// <summary>What makes a square matrix a covariance.</summary>
    public static Argument CovarianceCondition(string name, Expr matrix) => Argument.Condition(
        $"The Cholesky factor of {name}", Where(Diagonal(Cholesky(matrix)) > 0, 0, -1),
        new(0) { Description = "a symmetric, positive definite matrix" });

    public Expr LogDensityFromStandard(Expr z)
    {
        double half = _factor.Rows / 2.0;
        Expr distance = Rows.Sums(Square(z));
        Expr kernel = _df is null ? -0.5 * distance : Terms.LogRisingExcess(_df / 2, half) - (_df / 2 + half) * Log1p(distance / _df);
        return kernel - (Sum(Log(Diagonal(_factor))) + _factor.Rows * Special.LogSqrtTwoPi);
    }

    internal override Expr LogDensityInSupport(Expr x) => LogDensityFromStandard(AffineConstraint.Whiten(x, _location, _factor));

    internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
    {
        int size = value.Length;
        double scale = _df is null ? 1 : random.NextStudentScale(inputs[0]);
        foreach (ref double z in value)
        {
            z = scale * random.NextNormal();
        }

        // From the last row up, since a row needs only the standard values up to its own.
        for (int row = size - 1; row >= 0; row--)
        {
            value[row] = inputs[1 + row] + Vectors.Dot(inputs.Slice(1 + size + row * size, row + 1), value);
        }
    }
}
