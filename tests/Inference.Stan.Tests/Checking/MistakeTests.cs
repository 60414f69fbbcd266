namespace Inference.Stan.Tests.Checking;

public class MistakeTests
{
    [Fact]
    public void AMessageShowsTheLineACaretAndACure()
    {
        var failure = Assert.Throws<StanException>(() =>
            StanProgram.Parse("parameters {\n  real sigma;\n}\nmodel {\n  sigam ~ normal(0, 1);\n}", "a.stan"));

        Assert.Equal(
            "a.stan, line 5, column 3: There is no variable sigam here. Did you mean sigma?\n    5 |   sigam ~ normal(0, 1);\n          ^",
            failure.Message);
        Assert.Equal(("a.stan", 5, 3, false), (failure.File, failure.Line, failure.Column, failure.IsUnsupported));
    }

    [Theory]
    [InlineData("data { int N\n}", "End the statement with a semicolon")]
    [InlineData("model { } data { }", "in this order")]
    [InlineData("model { /* open", "never closed")]
    [InlineData("model { real x; x <- 1; }", "write =")]
    [InlineData("# comment\nmodel { }", "Comments start with //")]
    [InlineData("data { vectr x; }", "Did you mean vector?")]
    [InlineData("data { int for; }", "reserved")]
    [InlineData("data { real x__; }", "reserved")]
    [InlineData("data { int n = 1; }", "only declares")]
    [InlineData("transformed data { int n = 2147483648; }", "at most 2147483647")]
    [InlineData("transformed data { int n = 1.5; }", "must be of type int")]
    [InlineData("data { real x; real x; }", "already in use")]
    [InlineData("data { real x; } model { x = 1; }", "declared in data")]
    [InlineData("parameters { int n; }", "cannot declare integers")]
    [InlineData("model { real<lower=0> x; }", "cannot be constrained")]
    [InlineData("generated quantities { int n = 2; vector[n] v; }", "same in every draw")]
    [InlineData("model { real x = normal_rng(0, 1); }", "can be called only in")]
    [InlineData("generated quantities { real x = normal_lupdf(0 | 0, 1); }", "can be called only in")]
    [InlineData("transformed data { 1 ~ normal(0, 1); }", "only in the model block")]
    [InlineData("model { jacobian += 1; }", "only in transformed parameters")]
    [InlineData("model { target += normal_lpdf(1, 0, 1); }", "needs a |")]
    [InlineData("model { target += normal(1 | 0, 1); }", "Did you mean normal_lpdf?")]
    [InlineData("model { 1 ~ nromal(0, 1); }", "Did you mean normal?")]
    [InlineData("model { 1.5 ~ poisson(1); }", "cannot take (real, int)")]
    [InlineData("model { 1 ~ poisson_log(1) T[1, ]; }", "cannot be truncated")]
    [InlineData("model { increment_log_prob(1); }", "target +=")]
    [InlineData("model { vector[2] v; v = v * v; }", "write .*")]
    [InlineData("model { vector[2] v; v = v'; }", "Transpose it")]
    [InlineData("model { vector[2] v; real x = v[1, 1]; }", "cannot take 2 indices")]
    [InlineData("model { vector[2] v; real x = v[1.0]; }", "An index must be an integer")]
    [InlineData("model { if (0.5) { } }", "must be of type int")]
    [InlineData("model { for (i in 1:2) i = 3; }", "a loop's variable")]
    [InlineData("model { break; }", "only in a loop")]
    [InlineData("model { exp(1); }", "is not used")]
    [InlineData("model { real a; (a, a) = (1, 2); }", "assigned twice")]
    [InlineData("model { tuple(real, int) t; real x = t.3; }", "has no part 3")]
    [InlineData("functions { real f(real x) { if (x > 0) return 1; } }", "without returning")]
    [InlineData("functions { real f(real x) { x = 1; return x; } }", "a function's argument")]
    [InlineData("functions { real f_lpdf(int n) { return 1; } }", "_lpmf")]
    [InlineData("functions { real f(data real x) { return x; } } parameters { real p; } model { target += f(p); }", "must be data")]
    [InlineData("functions { real f(int a, real b) { return 1; } real f(real a, int b) { return 2; } } model { target += f(1, 1); }",
        "equally well")]
    [InlineData("functions { vector f(real t) { return [t]'; } } model { print(ode_rk45(f, [1]', 0, {1.0})); }", "takes (real, vector)")]
    public void AnInvalidProgramIsToldWhy(string program, string phrase) =>
        Assert.False(Programs.Fails(phrase, () => StanProgram.Parse(program)).IsUnsupported);

    [Theory]
    [InlineData("data { complex z; }", "Complex numbers")]
    [InlineData("transformed data { print(2i); }", "Complex numbers")]
    [InlineData("functions { real outside(real x); }", "outside")]
    [InlineData("parameters { real p; } model { target += wiener_lpdf(1 | 1, 0, 0.5, p, 1, 0.1, 0.1); }", "wiener_lpdf")]
    [InlineData("parameters { real p; } model { target += bessel_first_kind(1, p); }", "bessel_first_kind")]
    [InlineData("parameters { real p; } model { target += target(); }", "target()")]
    [InlineData("parameters { real p; } model { target += [1, 2][1:1 + (p > 0)]; }", "depends on a parameter")]
    [InlineData("functions { real f(real x) { return x < 1 ? x : f(x / 2); } } parameters { real p; } model { target += f(p); }",
        "recursion")]
    public void WhatCannotBeRunIsRefusedByName(string program, string phrase) =>
        Assert.True(Programs.Fails(phrase, () => Programs.Bind(program).Model).IsUnsupported);

    [Fact]
    public void AFunctionThatCannotRunIsWarnedOfWithoutData() => Assert.Equal(
        "stan-unsupported",
        Assert.Single(StanProgram.Parse("model { target += wiener_lcdf_unnorm(1, 1, 0, 0.5, 1); }").Findings).Kind);

    [Theory]
    [InlineData("transformed data { vector[2] v; v[3] = 1; }", "An index of v is 3, but it must be from 1 to 2")]
    [InlineData("transformed data { vector[2] v = [1, 2, 3]'; }", "size 3 is assigned to v")]
    [InlineData("transformed data { int n = 2147483647; n += 1; }", "32 bits")]
    [InlineData("transformed data { int n = 1 %/% 0; }", "divided by 0")]
    [InlineData("transformed data { real<lower=0> x = -1; }", "x is -1, but it is declared to be at least 0")]
    [InlineData("transformed data { reject(\"n = \", 3); }", "n = 3")]
    [InlineData("transformed data { vector[-1] v; }", "A size of v is -1")]
    [InlineData("parameters { vector[2] p; } model { p ~ normal([1, 2, 3]', 1); }", "The sizes differ: 2 and 3")]
    [InlineData("parameters { real p; } model { p ~ normal(0, -1); }", "The scale of normal is -1")]
    [InlineData("parameters { real p; } model { {1, -2} ~ poisson(exp(p)); }", "is -2 at element 2")]
    [InlineData("parameters { real p; } model { {1, 4} ~ binomial(3, inv_logit(p)); }", "only 3 trials")]
    [InlineData("parameters { real<lower=2, upper=1> p; }", "The upper bound of p")]
    [InlineData("parameters { real p; } model { real unset; target += unset; }", "adds NaN")]
    [InlineData("parameters { real p; } model { for (i in 1:2) p ~ normal(0, 1) T[2 * i, 3]; }", "limits[2] is -1")]
    public void AFailureWhileRunningHasItsPlace(string program, string phrase) =>
        Programs.Fails(phrase, () => Programs.Bind(program).Model);
}
