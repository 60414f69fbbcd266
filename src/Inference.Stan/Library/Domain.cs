using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library;

/// <summary>The numbers that an argument may hold.</summary>
/// <param name="Wanted">What it must be, for a message.</param>
/// <param name="Holds">The test of a known number.</param>
/// <param name="Violated">
/// The test that the model makes, or null for none. It lets NaN and the bounds themselves pass, which spoil the density by themselves,
/// so that the compiler can drop it wherever a constraint settles it.
/// </param>
internal sealed record Domain(string Wanted, Func<double, bool> Holds, Func<Expr, Expr>? Violated)
{
    /// <summary>How far Stan lets a sum, a length or a symmetry be off.</summary>
    public const double Tolerance = 1e-8;

    public static readonly Domain Number = new("a number", x => !double.IsNaN(x), null);
    public static readonly Domain Finite = new("finite", double.IsFinite, null);
    public static readonly Domain Positive = new("above 0 and finite", x => x is > 0 and < double.PositiveInfinity, x => x < 0);
    public static readonly Domain NonNegative = new("at least 0", x => x >= 0, x => x < 0);
    public static readonly Domain Probability = new("from 0 to 1", x => x is >= 0 and <= 1, x => (x < 0) | (x > 1));
    public static readonly Domain Share = new("between 0 and 1", x => x is > 0 and < 1, Probability.Violated);
    public static readonly Domain One = new("1", x => Math.Abs(x - 1) <= Tolerance, x => Fn.Abs(x - 1) > Tolerance);
    public static readonly Domain Zero = new("0", x => Math.Abs(x) <= Tolerance, x => Fn.Abs(x) > Tolerance);

    /// <summary>For integers.</summary>
    public static readonly Domain Whole = Number with { }, Count = NonNegative with { }, Bit = Probability with { Wanted = "0 or 1" };

    public bool IsInteger => ReferenceEquals(this, Whole) || ReferenceEquals(this, Count) || ReferenceEquals(this, Bit);

    /// <summary>Requires a vector or matrix to be of a constrained type, such as <c>simplex</c>.</summary>
    public static void RequireStructure(IHost host, string type, Value x, string subject)
    {
        if (host.IsHeldTo(type, x))
        {
            return;
        }

        switch (type)
        {
            case "simplex":
                host.Require(x, NonNegative, $"{subject}, a simplex,");
                host.Require(Sum(x), One, $"The sum of {subject}");
                break;
            case "row_stochastic_matrix" or "column_stochastic_matrix":
                host.Require(x, NonNegative, subject);
                host.Require(type[0] == 'r' ? RowSums(x) : ColumnSums(x), One, $"A {type[..type.IndexOf('_')]} sum of {subject}");
                break;
            case "ordered" or "positive_ordered" when x.Count > 0:
                host.Require(x[0], type == "ordered" ? Number : NonNegative, $"The first element of {subject}");
                Value later = x.Items.Gather(Form.Vector, x.Count - 1, 1, (i, _) => i + 1);
                Value gaps = later - x.Items.Gather(Form.Vector, x.Count - 1, 1, (i, _) => i);
                host.Require(gaps, new("above 0", gap => gap > 0, Positive.Violated), $"The gap between elements of {subject}");
                break;
            case "unit_vector":
                host.Require(Dot(x, x), One, $"The squared length of {subject}");
                break;
            case "sum_to_zero_vector":
                host.Require(Sum(x), Zero, $"The sum of {subject}");
                break;
            case "sum_to_zero_matrix":
                host.Require(Join([RowSums(x), ColumnSums(x)]), Zero, $"A row or column sum of {subject}");
                break;
            case "cholesky_factor_cov" or "cholesky_factor_corr":
                host.Require(x - LowerTriangle(x), Zero, $"The upper triangle of {subject}");
                host.Require(Diagonal(x), Positive, $"The diagonal of {subject}");
                host.Require(type.EndsWith("cov", StringComparison.Ordinal) ? 1 : RowSums(Square(x)), One, $"A row's length in {subject}");
                break;
            case "cov_matrix" or "corr_matrix":
                host.Require(type == "corr_matrix" ? Diagonal(x) : 1, One, $"The diagonal of {subject}");
                Value pivots = Diagonal(Factor(host, x, subject));
                host.Require(!(pivots > 0), Zero, $"The failure of {subject} to be positive definite");
                break;
        }
    }

    /// <summary>The Cholesky factor of a matrix that has to be symmetric. The engine's own factorisation checks that.</summary>
    public static Value Factor(IHost host, Value x, string subject) => Cholesky(x.IsKnown ? Symmetric(host, x, subject) : x);

    public static Value Symmetric(IHost host, Value x, string subject)
    {
        // The tolerance is relative for large elements, whose rounding alone would pass an absolute one.
        _ = SizeOf(x);
        if (!host.IsHeldTo("symmetric", x))
        {
            host.Require((x - Transpose(x)) / (1 + Abs(x)), Zero, $"The asymmetry of {subject}");
        }

        return x;
    }
}
