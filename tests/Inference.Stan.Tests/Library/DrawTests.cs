using System.Globalization;

namespace Inference.Stan.Tests.Library;

public class DrawTests
{
    private const int Count = 4000;

    [Theory]
    [InlineData("normal", "1, 2", "2.0")]
    [InlineData("student_t", "3, 1, 2", "2.0")]
    [InlineData("cauchy", "1, 2", "2.0")]
    [InlineData("double_exponential", "1, 2", "2.0")]
    [InlineData("logistic", "1, 2", "2.0")]
    [InlineData("gumbel", "1, 2", "2.0")]
    [InlineData("skew_normal", "1, 2, 3", "2.0")]
    [InlineData("lognormal", "1, 2", "1.0")]
    [InlineData("chi_square", "3", "2.0")]
    [InlineData("inv_chi_square", "3", "0.5")]
    [InlineData("scaled_inv_chi_square", "3, 2", "4.0")]
    [InlineData("exponential", "2", "0.5")]
    [InlineData("gamma", "3, 2", "1.0")]
    [InlineData("inv_gamma", "3, 2", "1.0")]
    [InlineData("weibull", "3, 2", "1.5")]
    [InlineData("frechet", "3, 2", "2.5")]
    [InlineData("rayleigh", "2", "2.0")]
    [InlineData("pareto", "1, 2", "1.5")]
    [InlineData("pareto_type_2", "1, 2, 3", "1.5")]
    [InlineData("loglogistic", "2, 3", "1.5")]
    [InlineData("exp_mod_normal", "1, 2, 0.5", "2.0")]
    [InlineData("skew_double_exponential", "1, 2, 0.2", "3.0")]
    [InlineData("beta", "2, 3", "0.3")]
    [InlineData("beta_proportion", "0.4, 3", "0.3")]
    [InlineData("von_mises", "0, 2", "0.5")]
    [InlineData("uniform", "1, 4", "2.0")]
    [InlineData("bernoulli", "0.3", "0")]
    [InlineData("binomial", "7, 0.3", "1")]
    [InlineData("beta_binomial", "7, 2, 3", "2")]
    [InlineData("poisson", "2.5", "2")]
    [InlineData("neg_binomial", "3, 2", "1")]
    [InlineData("neg_binomial_2", "3, 2", "1")]
    [InlineData("discrete_range", "2, 6", "3")]
    [InlineData("yule_simon", "1.5", "2")]
    public void DrawsFollowTheirCdf(string family, string arguments, string point) =>
        HasMean($"{family}_rng({arguments}) <= {point}", $"{family}_cdf({point} | {arguments})");

    [Theory]
    [InlineData("bernoulli_logit_rng(1)", "inv_logit(1)")]
    [InlineData("poisson_log_rng({1.0, 2})[2]", "exp(2)")]
    [InlineData("neg_binomial_2_log_rng(1, 2)", "exp(1)")]
    [InlineData("beta_neg_binomial_rng(2, 6, 3)", "2 * 3.0 / 5")]
    [InlineData("hypergeometric_rng(4, 5, 15)", "1")]
    [InlineData("categorical_rng([0.2, 0.1, 0.7]')", "2.5")]
    [InlineData("categorical_logit_rng(log([2, 1, 7]'))", "2.5")]
    [InlineData("ordered_logistic_rng(0.5, [0, 2]') == 2", "exp(ordered_logistic_lpmf(2 | 0.5, [0, 2]'))")]
    [InlineData("ordered_probit_rng(0.5, [0, 2]') == 1", "Phi(-0.5)")]
    [InlineData("multinomial_rng([0.2, 0.8]', 10)[1]", "2")]
    [InlineData("dirichlet_rng([1, 3]')[1]", "0.25")]
    [InlineData("prod(multi_normal_rng([1, 2]', [[2, 1], [1, 3]]))", "3")]
    [InlineData("prod(multi_normal_prec_rng([0, 0]', [[2, 1], [1, 3]]))", "-0.2")]
    [InlineData("prod(multi_student_t_cholesky_rng(12, [0, 0]', [[2, 0], [1, 1]]))", "2 * 1.2")]
    [InlineData("wishart_rng(5, [[2, 1], [1, 3]])[2, 2]", "15")]
    [InlineData("inv_wishart_rng(13, [[2, 1], [1, 3]])[1, 2]", "0.1")]
    [InlineData("square(lkj_corr_rng(2, 2)[1, 2])", "0.2")]
    [InlineData(
        "hmm_latent_rng([[0, 1], [1, -1]], [[0.9, 0.1], [0.3, 0.7]], [0.4, 0.6]')[1] == 1",
        "hmm_hidden_state_prob([[0, 1], [1, -1]], [[0.9, 0.1], [0.3, 0.7]], [0.4, 0.6]')[1, 1]")]
    public void HasMean(string draw, string mean)
    {
        string printed = Programs.Printed(
            $"vector[{Count}] x; for (i in 1:{Count}) x[i] = {draw}; print(mean(x)); print(sd(x) / sqrt({Count})); print({mean});");
        double[] numbers = [.. printed.Split('\n').Select(line => double.Parse(line, CultureInfo.InvariantCulture))];
        Near.MonteCarlo(numbers[2], numbers[0], numbers[1]);
    }
}
