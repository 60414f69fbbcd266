namespace Inference.Stan.Tests.Lowering;

public class PosteriorTests
{
    private const string Data = """{"y": [0.3, 1.9, 1.1, -0.4, 2.6]}""";
    private const string Head = "data { vector[5] y; } parameters { real m; }";

    [Fact]
    public void VariablesHaveStansNamesOrderAndColumns()
    {
        Posterior posterior = Programs.Sample(
            """
            parameters { real b; real a; }
            transformed parameters { array[2] matrix[1, 2] t = {[[1, 2]], [[3, a]]}; }
            model { b ~ normal(a, 1); a ~ std_normal(); }
            generated quantities { array[2] real g = {t[2, 1, 1], a}; int never; }
            """,
            draws: 20);
        using var folder = new TemporaryFolder();
        string header = File.ReadLines(posterior.WriteStanCsv(folder.Path)[0]).First(line => line[0] != '#');

        Assert.EndsWith("__,b,a,t.1.1.1,t.2.1.1,t.1.1.2,t.2.1.2,g.1,g.2,never", header, StringComparison.Ordinal);
        Assert.Equal((2, 3), (posterior.Summary()["t[1,1,2]"].Mean, posterior.Summary()["g[1]"].Mean));
        Assert.Equal(posterior.Draws("a"), posterior.Draws("g[2]"));
        Assert.All(posterior.Draws("never"), draw => Assert.True(double.IsNaN(draw)));
    }

    [Fact]
    public void GeneratedQuantitiesDoNotDependOnTheThreads()
    {
        Model model = Programs.Bind("generated quantities { real x = normal_rng(2, 1); }").Model;
        Posterior Fit(int threads) => model.Sample(new SampleOptions { Seed = 1, Threads = threads });

        Posterior posterior = Fit(1);

        Assert.Equal(posterior.Draws("x"), Fit(3).Draws("x"));
        Assert.Equal("x", Assert.Single(posterior.Variables).Name);
        Programs.HasMean(2, posterior.Summary()["x"]);
    }

    [Fact]
    public void AFailureInGeneratedQuantitiesKeepsTheDrawsAndSaysSo()
    {
        Posterior posterior =
            Programs.Sample("parameters { real m; } model { m ~ std_normal(); }\ngenerated quantities { real<lower=0> x = m; }");

        Assert.Equal(posterior.Draws("m").Select(m => m < 0 ? double.NaN : m), posterior.Draws("x"));
        Assert.Contains("line 2", posterior.Findings.Single(finding => finding.Kind == "stan-generated").Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("model { m ~ std_normal(); if (m < 0) reject(\"below zero\"); }", "line 1: below zero")]
    [InlineData("transformed parameters { real<lower=0> x = m; } model { m ~ std_normal(); }", "x is below its lower bound")]
    public void ARejectionIsCountedUnderItsMessage(string blocks, string message)
    {
        Posterior posterior = Programs.Sample("parameters { real m; } " + blocks, draws: 4000);

        Programs.HasMean(Math.Sqrt(2 / Math.PI), posterior.Summary()["m"]);
        Assert.Contains(posterior.Chains[0].Rejections.Keys, cause => cause.Contains(message, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("y ~ normal(m, 1);")]
    [InlineData("for (i in 1:5) target += normal_lpdf(y[i] | m, 1);")]
    [InlineData("for (i in 1:5) y[i] ~ own(m);")]
    [InlineData("for (i in 1:5) [y[i]]' ~ multi_normal([m]', [[1]]);")]
    public void LeaveOneOutNeedsNoLogLik(string likelihood)
    {
        const string Own = "functions { real own_lpdf(real y, real m) { return normal_lpdf(y | m, 1); } }";
        string program = $"{Own} {Head} model {{ m ~ normal(0, 3); {likelihood} }}";
        StanModel stan = Programs.Bind(program, Data);
        Posterior written = Programs.Sample(
            program + "generated quantities { vector[5] log_lik; for (i in 1:5) log_lik[i] = normal_lpdf(y[i] | m, 1); }", Data);
        Posterior scored = stan.WithLogLikelihood(stan.Model.Sample(written.Options));

        Near.Equal(Loo.Of(written).Elpd, Loo.Of(scored).Elpd, 1e-10);
        Assert.DoesNotContain(scored.Findings, finding => finding.Kind == "stan-likelihood");
        Assert.Equal("Normal(0, 3)", stan.Model.Priors["m"].ToString());
    }

    /// <summary>Whether or not a statement becomes the prior, the density is the program's.</summary>
    [Theory]
    [InlineData("x ~ normal(m, s);", true)]
    [InlineData("for (i in 1:3) { real at = m * i; x[4 - i] ~ normal(at, s); y[i] ~ normal(x[i], 1); }", true)]
    [InlineData("x[{3, 1}] ~ normal([1, m]', 2); target += normal_lpdf(x[2] | 0, s);", true)]
    [InlineData("real w = 1; for (i in 1:3) { if (y[i] > 1) x[i] ~ normal(w, s); else x[i] ~ normal(0, 1); w += m; } target += w;", true)]
    [InlineData("x ~ normal(m, 1); x ~ cauchy(0, s);", true)]
    [InlineData("for (i in 1:2) x ~ normal(m, i);", false)]
    [InlineData("x[1:2] ~ normal(m, s); x[3] ~ logistic(0, 1);", false)]
    [InlineData("x[1] ~ normal(m, s); for (i in 2:3) x[i] ~ normal(x[i - 1], 1);", false)]
    [InlineData("x ~ normal(total, s);", false)]
    [InlineData("if (m > 0) x ~ normal(m, s);", false)]
    [InlineData("for (i in 1:3) { if (i == 2) continue; x[i] ~ normal(m, s); }", false)]
    [InlineData("x ~ normal(log_mix(m, 1, 2), s);", false)]
    public void StatementsThatGiveEachElementOneTermAreItsPrior(string statements, bool isPrior)
    {
        StanModel stan = Programs.Bind(
            $$"""
            data { vector[5] y; }
            parameters { vector[3] x; real m; }
            transformed parameters { real s = exp(m), total = sum(x); }
            model { m ~ normal(0, 2); {{statements}} }
            """,
            Data);

        Assert.Equal(isPrior, stan.Model.Priors["x"].ToString().StartsWith("Normal", StringComparison.Ordinal));
        double[] position = [.. stan.Model.Priors.Keys.SelectMany(name => name == "m" ? [0.4] : new[] { 0.1, -0.7, 1.2 })];
        Near.Equal(
            stan.LogDensity(StanData.From(("x", new[] { 0.1, -0.7, 1.2 }), ("m", 0.4))),
            Gradients.At(stan.Model.Compile(), position).Value,
            1e-12);
    }

    [Fact]
    public void TheEnginesMessagesCountFromOne()
    {
        Exception failure = Record.Exception(() => Programs.Sample($"{Head} model {{ y ~ uniform(-0.3, 3 + square(m)); }}", Data));
        Posterior improper =
            Programs.Sample("parameters { vector[2] b; } model { b[1] ~ std_normal(); 1 ~ bernoulli_logit(b[2]); }", draws: 200);

        Assert.Contains("[4]", failure.Message, StringComparison.Ordinal);
        Assert.Contains("b[2]", improper.Findings.Single(finding => finding.Kind == "improper-posterior").Text, StringComparison.Ordinal);
    }

    [Fact]
    public void AVariableNamedLpriorIsNoLikelihood()
    {
        StanModel stan = Programs.Bind(
            $"{Head} transformed parameters {{ real lprior = -square(m); }} model {{ y ~ normal(m, 1); target += lprior; }}", Data);

        Posterior scored = stan.WithLogLikelihood(stan.Model.Sample(new SampleOptions { Seed = 1, Draws = 50 }));

        Assert.DoesNotContain(scored.Findings, finding => finding.Kind == "stan-likelihood");
    }

    [Fact]
    public void WhatVariesOnlyByRoundingIsConstant()
    {
        Posterior posterior = Programs.Sample(
            "parameters { cholesky_factor_corr[3] L; } generated quantities { matrix[3, 3] R = L * L'; real near = 1 + 1e-13 * R[2, 1]; }",
            draws: 100);

        Assert.All(posterior.Draws("R[3,3]"), draw => Assert.Equal(1, draw));
        Assert.True(posterior.Draws("near").Distinct().Count() > 50);
    }

    [Fact]
    public void TermsThatMayBeLikelihoodAreNamed()
    {
        StanModel stan = Programs.Bind($"{Head} model {{ y[1:4] ~ normal(m, 1);\ntarget += -square(y[5] - m); }}", Data);

        Posterior scored = stan.WithLogLikelihood(stan.Model.Sample(new SampleOptions { Seed = 1, Draws = 50 }));

        Assert.Contains("line 2", scored.Findings.Single(finding => finding.Kind == "stan-likelihood").Text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("real x = m; while (x < 0) x += 1e-3;", "still running after 5 iterations")]
    [InlineData("target += climb(m);", "still running after 5 iterations")]
    [InlineData("if (m < 0) target += {1, 2}[3];", "An index of this value is 3")]
    [InlineData("if (m < 0) fatal_error(\"below zero\");", "below zero")]
    public void AFailureThatTheChainsRunIntoIsWarnedOf(string statements, string cause)
    {
        StanModel stan = StanProgram.Parse($$"""
            functions { real climb(real x) { real y = x; while (1) { if (y > 0) return 0; y += 1e-3; } } }
            parameters { real m; }
            model { m ~ std_normal(); {{statements}} }
            """).Bind(StanData.Empty, new() { LoopLimit = 5 });

        Posterior posterior = stan.Model.Sample(new SampleOptions { Seed = 1, Chains = 1, Draws = 100 });

        Assert.Contains(cause, posterior.Findings.Single(finding => finding.Kind == "stan-failure").Text, StringComparison.Ordinal);
    }

    [Fact]
    public void AFailureThatNoChainRunsIntoIsNotWarnedOf() => Assert.DoesNotContain(
        Programs.Sample("parameters { real m; } model { m ~ std_normal(); if (m > 1e3) target += {1, 2}[3]; }", draws: 100).Findings,
        finding => finding.Kind == "stan-failure");

    [Fact]
    public void TheRatesOfAnOdeCanSearchATable()
    {
        StanModel stan = Programs.Bind("""
            functions {
              vector inflow(real t, vector y, real k, array[] real ends, array[] real rates) {
                int i = 1;
                while (i < size(ends) && t >= ends[i]) i += 1;
                return [k * rates[i]]';
              }
            }
            parameters { real k; }
            model { target += ode_rk45(inflow, [0]', 0, {3.5}, k, {1.0, 3, 9}, {2.0, 0, 5})[1]; }
            """);

        (double value, double[] gradient) = Gradients.At(stan.Model.Compile(), 2);

        Near.Equal(9, value, 1e-6);
        Near.Equal(4.5, gradient[0], 1e-6);
    }

    [Fact]
    public void APrintShowsTheTargetAtAGivenPoint()
    {
        string printed = null;
        StanProgram.Parse("model { target += 2; print(target()); }").Bind(StanData.Empty, new() { Print = line => printed = line })
            .LogDensity(StanData.Empty);
        Assert.Equal("2", printed);
    }

    [Fact]
    public void APrintThatCannotRunIsNoted() => Assert.Contains(
        Programs.Sample("parameters { real m; } model { m ~ std_normal(); print(target()); }", draws: 10).Findings,
        finding => finding.Kind == "stan-print");
}
