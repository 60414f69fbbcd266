using Inference.Stan.Library.Functions;
using Inference.Stan.Syntax;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Distributions;

/// <summary>The distributions of real vectors and matrices.</summary>
internal static class Multivariate
{
    public static void AddTo(FunctionTable t)
    {
        foreach (string suffix in new[] { "", "_cholesky" })
        {
            Func<Arguments, Value, Value> factor = suffix == "" ? Factor : Given;
            Add(t, $"multi_normal{suffix}", "vectors, vectors, matrix", a => Normal(Residuals(a[0], a[1]), factor(a, a[2])));
            Add(t, $"multi_student_t{suffix}", "vectors, real, vectors, matrix", a => Student(a, Residuals(a[0], a[2]), factor(a, a[3])));
            Add(t, $"multi_gp{suffix}", "matrix, matrix, vector", a =>
                Sum(Normal(Transpose(a[0] * AsColumns(Sqrt(a[2]), a[0].Columns)), factor(a, a[1])))
                    + (0.5 * a[0].Columns * Sum(Log(a[2]))));
            t.Add(
                $"multi_normal{suffix}_rng",
                "vectors, matrix -> ?",
                types => Drawn(types[0]),
                a => Draw(a, a[0], factor(a, a[1]), () => 1));
            t.Add($"multi_student_t{suffix}_rng", "real, vectors, matrix -> ?", types => Drawn(types[1]), a =>
                Draw(a, a[1], factor(a, a[2]), () => Math.Sqrt(a[0].Known / Dist.ChiSquare(a[0].Known).Draw(a.Host.Random))));
            AddWisharts(t, suffix, factor);
        }

        Add(t, "multi_normal_prec", "vectors, vectors, matrix", a =>
        {
            Value lower = Factor(a, a[2]);
            return LogDiagonal(lower) - (0.5 * (SquaredLengths(Times(Transpose(lower), Residuals(a[0], a[1]))) + (lower.Rows * LogTwoPi)));
        });
        t.Add("multi_normal_prec_rng", "vectors, matrix -> ?", types => Drawn(types[0]), a =>
            Draw(a, a[0], SolveLower(Factor(a, a[1]), Identity(a[1].Rows), transpose: true), () => 1));
        Add(t, "dirichlet", "vectors, vectors", Dirichlet);
        t.AddForData("dirichlet_rng", "vector -> vector", a => a[0].Items.Like(Dist.Dirichlet(a[0].Expr).DrawValues(a.Host.Random)));
        AddCorrelations(t);
        Add(t, "gaussian_dlm_obs", "matrix, matrix, matrix, matrix|vector, matrix, vector, matrix", KalmanFilter);
    }

    /// <summary>The log of what normalises det(R)^(eta - 1) over correlation matrices (Lewandowski, Kurowicka and Joe, 2009).</summary>
    public static Value LogLkjVolume(int size, Value eta) => Enumerable.Range(1, Math.Max(0, size - 1)).Aggregate((Value)0, (sum, k) =>
        sum + (k * ((0.5 * LogPi) + LogGamma(eta + (0.5 * (k - 1))) - LogGamma(eta + (0.5 * k)))));

    private static void Add(FunctionTable t, string name, string parameters, Body terms) =>
        t.AddDensity(new Formula(name, terms), parameters);

    private static void AddCorrelations(FunctionTable t)
    {
        Add(t, "lkj_corr", "matrix, real", a => Lkj(a, a[0], a[1]));
        Add(t, "lkj_corr_cholesky", "matrix, real", a =>
        {
            a.Require(a[1], Domain.Positive, "The shape");
            int size = SizeOf(a[0]);
            Value powers = (2 * (a[1] - 1)) + Container.Build(Form.Vector, size, k => size - 1 - k);
            return Dot(powers, Log(Diagonal(a[0]))) - LogLkjVolume(size, a[1]);
        });
        Add(t, "lkj_cov", "matrix, vector, vector, real", a =>
        {
            a.Require(a[2], Domain.Positive, "The scale");
            Value sds = Sqrt(Diagonal(a[0])), scores = (Log(sds) - a[1]) / a[2];
            return Lkj(a, a[0] / Times(sds, Transpose(sds)), a[3]) - Sum((0.5 * (Square(scores) + LogTwoPi)) + Log(sds * a[2]));
        });
        t.AddForData(
            "lkj_corr_rng", "int, real -> matrix", a => Identity(a[0].Int).Like(Dist.Lkj(a[0].Int, a[1].Expr).DrawValues(a.Host.Random)));
        t.AddForData("lkj_corr_cholesky_rng", "int, real -> matrix", a =>
            Identity(a[0].Int).Like(Dist.LkjCholesky(a[0].Int, a[1].Expr).DrawValues(a.Host.Random)));
    }

    private static Value Lkj(Arguments a, Value x, Value eta)
    {
        a.Require(eta, Domain.Positive, "The shape");
        a.Require(Diagonal(x), Domain.One, "The diagonal of the value");
        return (2 * (eta - 1) * LogDiagonal(Factor(a, x))) - LogLkjVolume(x.Rows, eta);
    }

    private static void AddWisharts(FunctionTable t, string suffix, Func<Arguments, Value, Value> factor)
    {
        foreach (bool isInverse in new[] { false, true })
        {
            string name = $"{(isInverse ? "inv_" : "")}wishart{suffix}";
            Add(t, name, "matrix, real, matrix", a =>
            {
                (Value x, Value freedom, Value scale, int size) = (factor(a, a[0]), a[1], factor(a, a[2]), a[0].Rows);
                a.Require(freedom - size + 1, Domain.Positive, "The excess of the degrees of freedom over the size less 1");
                (Value over, Value under) = isInverse ? (scale, x) : (x, scale);
                Value density = (freedom * (LogDiagonal(over) - LogDiagonal(under) - (0.5 * size * LogTwo))) - ((size + 1) * LogDiagonal(x))
                    - (0.5 * Sum(Square(SolveLower(under, over)))) - SpecialFunctions.LogMultivariateGamma(size, 0.5 * freedom);
                return suffix == "" ? density : density + LogJacobianOfSquare(x);
            });
            t.AddForData($"{name}_rng", "real, matrix -> matrix", a =>
            {
                // Bartlett's factor is that of a Wishart matrix whose scale is the identity.
                (Value scale, RandomStream random) = (factor(a, a[1]), a.Host.Random);
                a.Require(a[0] - scale.Rows + 1, Domain.Positive, "The excess of the degrees of freedom over the size less 1");
                Value bartlett = LowerTriangle(Build(scale.Rows, scale.Rows, (i, j) =>
                    i == j ? Math.Sqrt(Dist.ChiSquare(a[0].Number - i).Draw(random)) : random.NextNormal()));
                Value draw = TimesOwnTranspose(isInverse ? Transpose(SolveLower(bartlett, Transpose(scale))) : Times(scale, bartlett));
                return suffix == "" ? draw : Cholesky(draw);
            });
        }
    }

    private static Value Factor(Arguments a, Value x) => Domain.Factor(a.Host, x, $"the matrix of {a.Name}");

    private static Value Given(Arguments a, Value factor)
    {
        a.Require(Diagonal(factor), Domain.Positive, "The diagonal of the factor");
        return LowerTriangle(factor);
    }

    private static StanType Drawn(StanType location) => StanType.Vector.InArray(location.Dimensions);

    /// <summary>The differences of vectors or arrays of them, as one vector or as the columns of a matrix.</summary>
    private static Value Residuals(Value y, Value mean)
    {
        (bool manyValues, bool manyMeans) = (y.Items.Form == Form.Array, mean.Items.Form == Form.Array);
        if (!manyValues && !manyMeans)
        {
            return AsVector(y - mean);
        }

        return (manyValues ? Transpose(StackRows(y)) : AsColumns(y, mean.Count))
            - (manyMeans ? Transpose(StackRows(mean)) : AsColumns(mean, y.Count));
    }

    private static Value SquaredLengths(Value columns) =>
        columns.Items.Form == Form.Vector ? Sum(Square(columns)) : ColumnSums(Square(columns));

    private static Value Normal(Value residuals, Value lower) =>
        residuals.Count == 0
            ? 0
            : (-0.5 * SquaredLengths(SolveLower(lower, residuals))) - (LogDiagonal(lower) + (0.5 * lower.Rows * LogTwoPi));

    private static Value Student(Arguments a, Value residuals, Value lower)
    {
        a.Require(a[1], Domain.Positive, "The degrees of freedom");
        Value half = 0.5 * (a[1] + lower.Rows);
        return residuals.Count == 0
            ? 0
            : LogGamma(half) - LogGamma(0.5 * a[1]) - (0.5 * lower.Rows * Log(Math.PI * a[1])) - LogDiagonal(lower)
            - (half * Log1p(SquaredLengths(SolveLower(lower, residuals)) / a[1]));
    }

    private static Value Draw(Arguments a, Value location, Value root, Func<double> spread)
    {
        if (location.Items.Form == Form.Array)
        {
            return location.Items.Select(i => Draw(a, location[i], root, spread));
        }

        a.OfData().Require(location, Domain.Finite, "The location");
        return AsVector(location) + (spread() * Times(root, Container.Build(Form.Vector, root.Columns, _ => a.Host.Random.NextNormal())));
    }

    private static Value Dirichlet(Arguments a)
    {
        if (CommonShape([.. a.Values.Where(x => x.Items.Form == Form.Array)]) is { } many)
        {
            return many.Select(i => Dirichlet(a with { Values = [.. a.Values.Select(x => x.Items.Form == Form.Array ? x[i] : x)] }));
        }

        Domain.RequireStructure(a.Host, "simplex", a[0], "the value of dirichlet");
        a.Require(a[1], Domain.Positive, "The concentration");
        return LogGamma(Sum(a[1])) - Sum(LogGamma(a[1])) + Sum(MultiplyLog(a[1] - 1, a[0]));
    }

    // y[t] ~ N(F' θ[t], V) and θ[t] ~ N(G θ[t-1], W), from θ[0] ~ N(m, C).
    private static Value KalmanFilter(Arguments a)
    {
        (Value design, Value step, Value mean, Value covariance) = (Transpose(a[1]), a[2], a[5], a[6]);
        (Value noise, Value total) = (a[3].Items.Form == Form.Vector ? DiagonalMatrix(a[3]) : a[3], 0);
        for (int time = 0; time < a[0].Columns; time++)
        {
            (mean, covariance) = (Times(step, mean), Times(Times(step, covariance), Transpose(step)) + a[4]);
            Value cross = Times(design, covariance), lower = Cholesky(Times(cross, a[1]) + noise);
            Value error = Column(a[0], time) - Times(design, mean), gain = Transpose(SolveLower(lower, cross));
            total += Normal(error, lower);
            (mean, covariance) = (mean + Times(gain, SolveLower(lower, error)), covariance - TimesOwnTranspose(gain));
        }

        return total;
    }
}
