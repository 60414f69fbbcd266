namespace Inference.Stan.Tests.Lowering;

public class ConstraintTests
{
    public static TheoryData<string, string, string, double> Posteriors => new()
    {
        { "real<lower=1> x;", "x ~ exponential(2);", "x", 1.5 },
        { "real<upper=0> x;", "target += 2 * x;", "x", -0.5 },
        { "real<lower=0, upper=1> a; real<lower=0, upper=a> x;", "", "a", 2.0 / 3 },
        { "array[2] vector<lower=[0, 1]', upper=3>[2] x;", "", "x[2, 2]", 2 },
        { "real<lower=0> s; vector<offset=1, multiplier=s>[2] x;", "s ~ gamma(8, 4); x ~ normal(1, s);", "s", 2 },
        { "real x; real m;", "x ~ normal(m, 1); m ~ normal(3, 1);", "x", 3 },
        { "real a; real b;", "a ~ normal(0.5 * b, 1); b ~ normal(0.5 * a + 3, 1);", "b", 4 },
        { "simplex[3] x;", "x ~ dirichlet([1, 2, 5]');", "x[3]", 0.625 },
        { "array[2] simplex[3] x;", "target += log(x[2, 1]);", "x[2, 1]", 0.5 },
        { "row_stochastic_matrix[2, 3] x;", "target += log(x[2, 1]);", "x[2, 1]", 0.5 },
        { "column_stochastic_matrix[2, 3] x;", "target += log(x[2, 1]);", "x[2, 1]", 2.0 / 3 },
        { "ordered[2] x;", "x ~ std_normal();", "x[2]", 1 / Math.Sqrt(Math.PI) },
        { "array[2] positive_ordered[2] x;", "for (v in x) v ~ exponential(1);", "x[2, 2]", 1.5 },
        { "unit_vector[3] x;", "target += x[1];", "x[1]", (1 / Math.Tanh(1)) - 1 },
        { "sum_to_zero_vector[4] x;", "x ~ std_normal();", "square(x[1])", 0.75 },
        { "sum_to_zero_matrix[2, 3] x;", "to_vector(x) ~ std_normal();", "square(x[1, 3])", 1.0 / 3 },
        { "corr_matrix[3] x;", "", "square(x[2, 3])", 0.25 },
        { "corr_matrix[3] x;", "x ~ lkj_corr(2);", "square(x[2, 3])", 1.0 / 6 },
        { "cholesky_factor_corr[3] x;", "", "square(x[3, 1])", 0.25 },
        { "array[1] cholesky_factor_corr[3] x;", "x[1] ~ lkj_corr_cholesky(2);", "square(x[1, 2, 1])", 1.0 / 6 },
        { "cov_matrix[2] x;", "x ~ wishart(5, [[2, 1], [1, 3]]);", "x[2, 2]", 15 },
        { "cholesky_factor_cov[2] x;", "x ~ inv_wishart_cholesky(13, [[2, 0], [1, 1]]);", "tcrossprod(x)[1, 2]", 0.2 },
        { "array[2] tuple(real<lower=0>, simplex[2]) x;", "for (t in x) t.1 ~ exponential(4);", "x[2].1 + x[1].2[1]", 0.75 },
        { "simplex[1] a; cholesky_factor_corr[1] b; vector[0] c; real x;", "x ~ normal(a[1] + b[1, 1] + sum(c), 1);", "x", 2 },
    };

    [Theory]
    [MemberData(nameof(Posteriors))]
    public void EachTypeHasItsExactPosterior(string parameters, string model, string quantity, double mean) => Programs.HasMean(
        mean,
        Programs.Sample($"parameters {{ {parameters} }} model {{ {model} }} generated quantities {{ real q = {quantity}; }}", draws: 2000)
            .Summary()["q"]);

    /// <summary>The engine's constraints come with priors of their own, which must leave no trace, and the mode has no Jacobian.</summary>
    [Theory]
    [InlineData("simplex[4] x;", "target += [1, 2, 3, 4] * log(x);")]
    [InlineData("ordered[3] x;", "x ~ normal([1, 2, 3]', 1);")]
    [InlineData("cholesky_factor_corr[3] x;", "x[3, 1] ~ normal(0.3, 1); x[3, 2] ~ normal(0.1, 1); x[2, 1] ~ normal(0, 1);")]
    [InlineData("corr_matrix[2] x;", "x[1, 2] ~ normal(0.3, 1);")]
    [InlineData("cov_matrix[2] x;", "x ~ wishart(6, [[2, 1], [1, 3]]);")]
    [InlineData("sum_to_zero_vector[3] x;", "x ~ normal([1, 2, 3]', 1);")]
    [InlineData("vector<multiplier=3>[2] x;", "x ~ normal(1, 2);")]
    public void TheModelsDensityIsThePrograms(string parameter, string model)
    {
        StanModel stan = Programs.Bind($"parameters {{ {parameter} }} model {{ {model} }}");
        PosteriorMode mode = stan.Model.FindMode();
        Posterior point = stan.At(mode);
        double[] values = point.Values("x", 0);
        var at = StanData.From(("x", point.Variable("x").Shape is [_, var columns] ? values.Chunk(columns) : values));

        Near.Equal(stan.LogDensity(at), mode.LogDensity, 1e-9);

        // A step too short to move shows where a chain starts.
        var still =
            new SampleOptions
            {
                InitialValues = stan.InitialValues(at),
                Warmup = 0,
                StepSize = 1e-9,
                MaxTreeDepth = 1,
                Draws = 1,
                Chains =
                1
            };
        Assert.All(values.Zip(stan.Model.Sample(still).Values("x", 0)), pair => Near.Equal(pair.First, pair.Second, 0, 1e-6));
    }

    [Fact]
    public void AJacobianCountsInSamplingButNotForTheMode()
    {
        StanModel stan = Programs.Bind(
            "parameters { real u; } transformed parameters { real x = lower_bound_jacobian(u, 0); } model { x ~ gamma(3, 1); }");

        Programs.HasMean(3, stan.Model.Sample(new SampleOptions { Seed = 1 }).Summary()["x"]);
        Near.Equal(2, stan.Model.FindMode()["x"], 1e-5);
    }
}
