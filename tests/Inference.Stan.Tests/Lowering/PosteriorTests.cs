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
