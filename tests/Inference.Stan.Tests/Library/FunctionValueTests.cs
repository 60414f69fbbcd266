using System.Globalization;

namespace Inference.Stan.Tests.Library;

/// <summary>Holds the library to values that Stan itself gave, both on known numbers and as compiled functions of a parameter.</summary>
public class FunctionValueTests
{
    private const double At = 0.3;

    private static readonly string Prelude = File.ReadAllText(TestFiles.InRepository("tests/Inference.Stan.Tests/Library/prelude.stan"));

    private static readonly (string Expression, double Value)[] Cases =
    [
        .. File.ReadLines(TestFiles.InRepository("tests/Inference.Stan.Tests/Library/stan-values.tsv")).Where(line => line[0] != '#')
            .Select(line => line.Split('\t')).Select(cells => (cells[0], double.Parse(cells[1], CultureInfo.InvariantCulture))),
    ];

    [Fact]
    [Trait("Category", "Slow")]
    public void KnownNumbersGiveStansValues() => Assert.All(Cases, each =>
        Near.Equal(each.Value, Bind(each.Expression).LogDensity(StanData.From(("p", At))), 1e-9, 1e-12, each.Expression));

    [Fact]
    [Trait("Category", "Slow")]
    public void ParametersGiveStansValuesWithGradientsOrAreRefusedByName() => Assert.All(Cases, each =>
    {
        string name = each.Expression.Split('(').First(part => part != "square");
        try
        {
            CompiledModel model = Bind(each.Expression).Model.Compile();
            Near.Equal(each.Value, Gradients.At(model, At).Value, 1e-9, 1e-12, each.Expression);
            Gradients.MatchDifferences(model, [At + 0.01]);
        }
        catch (StanException refusal) when (Stan.Library.Catalogue.All[name].Any(overload => overload.HasNoGradient))
        {
            Assert.True(refusal.IsUnsupported);
            Assert.Contains(name, refusal.Problem, StringComparison.Ordinal);
        }
    });

    // exp(-k t), the root of y^3 + y = k by Cardano's formula, and the Gaussian integral.
    [Theory]
    [InlineData("ode_rk45_tol(decay, [2, 0]', 0, {1.0, 3}, 1e-10, 1e-10, 1000, p)[2, 1]", 0.8131393194811982)]
    [InlineData("ode_bdf(decay, [2, 0]', 1, {4.0}, p)[1, 1]", 0.8131393194811982)]
    [InlineData("integrate_ode_bdf(decay_old, {2.0, 0}, 0, {3.0}, {p}, {1.0}, {1})[1, 1]", 0.8131393194811982)]
    [InlineData("solve_newton(cubic, [1, 1]', p + 1.7)[2]", 2)]
    [InlineData("integrate_1d(bump, 0, positive_infinity(), {p}, {1.0}, {1})", 1.6180215937964160)]
    [InlineData("lower_upper_bound_unconstrain(lower_upper_bound_constrain(v, -1, 3), -1, 3)[1]", At)]
    [InlineData("ordered_constrain(v)[2] - exp(1.2)", At)]
    [InlineData("skew_double_exponential_lpdf(2 | p, 3, 0.5) - double_exponential_lpdf(2 | p, 3) + 1", 1)]
    [InlineData("exp(skew_double_exponential_lcdf(1 | 1, 2, p))", At)]
    [InlineData("exp(yule_simon_lpmf(1 | p)) + exp(yule_simon_lccdf(1 | p))", 1)]
    [InlineData("exp(beta_neg_binomial_lpmf(0 | 1, p, 1 - p))", At)]
    [InlineData("exp(dirichlet_multinomial_lpmf({1, 0, 0} | s))", At)]
    [InlineData("exp(ordered_probit_lpmf(2 | p, [-1, 1]')) / (Phi(1 - p) - Phi(-1 - p))", 1)]
    [InlineData("exp(beta_neg_binomial_lcdf(1 | 1, p, 1 - p)) - exp(beta_neg_binomial_lpmf(1 | 1, p, 1 - p))", At)]
    [InlineData("exp(log_modified_bessel_first_kind(0, p / 0.3))", 1.2660658777520084)]
    [InlineData("hypot(p, 0.4)", 0.5)]
    [InlineData("linspaced_int_array(3, 1, 5)[2] * p", 3 * At)]
    [InlineData("student_t_qf(p, 1, 2, 3) - 3 * tan(pi() * (p - 0.5))", 2)]
    [InlineData("student_t_cdf(student_t_qf(s + 0.4, 10 * p, v, 2)[2] | 10 * p, 1.2, 2)", 0.9)]
    public void TheRestGiveExactValues(string expression, double expected)
    {
        StanModel model = Bind(expression);
        Near.Equal(expected, model.LogDensity(StanData.From(("p", At))), 1e-7);
        CompiledModel compiled = model.Model.Compile();
        Near.Equal(expected, Gradients.At(compiled, At).Value, 1e-7);
        Gradients.MatchDifferences(compiled, [At]);
    }

    // The log Jacobians are as CmdStan 2.39 computes them.
    [Theory]
    [InlineData("simplex_jacobian(v)", -5.6371512384719)]
    [InlineData("unit_vector_jacobian(v)", -1.01)]
    [InlineData("stochastic_row_jacobian(B)", -10.4234837610945)]
    [InlineData("stochastic_column_jacobian(B)", -11.7206653206017)]
    [InlineData("cholesky_factor_corr_jacobian(append_row(v, w), 4)", -7.49024497012292)]
    [InlineData("corr_matrix_jacobian(append_row(v, w), 4)", -8.50704143332754)]
    [InlineData("cholesky_factor_cov_jacobian(append_row(v, w[1:2]), 3, 2)", -0.400000000000006)]
    [InlineData("cov_matrix_jacobian(append_row(v, w), 3)", 5.17944154167984)]
    public void ATransformAddsStansJacobian(string call, double expected)
    {
        StanModel stan = Programs.Bind(
            Prelude.Replace("EXPRESSIONS", $"return digest({call});", StringComparison.Ordinal)
                .Replace("expression(", "expression_jacobian(", StringComparison.Ordinal)
            + "parameters { real p; } transformed parameters { real x = expression_jacobian(p); }");

        Near.Equal(expected, Gradients.At(stan.Model.Compile(), At).Value, 1e-12);
    }

    private static StanModel Bind(string expression) => Programs.Bind(
        Prelude.Replace("EXPRESSIONS", $"return digest({expression});", StringComparison.Ordinal)
        + "parameters { real p; } model { target += expression(p); }");
}
