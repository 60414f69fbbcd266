using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Inference.Tests.Sampling;

namespace Inference.Tests.Storage;

[Trait("Category", "Slow")]
public sealed class RstanTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [SkippableTheory]
    [InlineData(SamplerKind.Nuts)]
    [InlineData(SamplerKind.Hmc)]
    [InlineData(SamplerKind.Gibbs)]
    public void RstanReadsOurFilesWithoutAWarning(SamplerKind sampler)
    {
        var options =
            new SampleOptions { Seed = 1, Chains = 2, Draws = 50, Thin = 2, Sampler = sampler, OutputFolder = _folder.PathOf("streamed") };
        Posterior posterior = Sampler.Sample(new SwitchTarget(sampler != SamplerKind.Gibbs), options)
            .With(new PosteriorVariable("m", [2, 3]), (_, m) => new double[] { 1, 2, 3, 4, 5, double.NegativeInfinity }.CopyTo(m));
        posterior.WriteStanCsv(_folder.PathOf("written"));

        double[] read = RunR("""
            options(warn = 2)
            streamed <- read_stan_csv(Sys.glob("streamed/chain-*.csv"))
            written <- read_stan_csv(Sys.glob("written/chain-*.csv"))
            show(as.array(streamed)[, , "x"])
            show(as.array(written)[, , "lp__"])
            show(t(extract(written)$m[1, , ]))
            show(as.data.frame(get_sampler_params(written, inc_warmup = FALSE)[[2]])$n_leapfrog__)
            show(get_elapsed_time(written)[1, "sample"])
            """);

        double[] expected =
        [
            .. posterior.Draws("x"), .. posterior.Chains.SelectMany(chain => chain.LogDensity), .. posterior.Values("m", 0),
            .. posterior.Chains[1].Leapfrogs, posterior.Chains[0].SamplingTime.TotalSeconds,
        ];
        Assert.Equal(expected.Length, read.Length);
        Assert.All(expected.Zip(read).SkipLast(1), pair => Near.Equal(pair.First, pair.Second, 1e-15));
        Near.Equal(expected[^1], read[^1], 0, 1e-6);
    }

    [SkippableFact]
    public void WeReadWhatRstanWrites()
    {
        _folder.Write("Makevars", "CXXFLAGS=-O0 -w\nCXX14FLAGS=-O0 -w\nCXX17FLAGS=-O0 -w\n");
        double[] expected = RunR("""
            Sys.setenv(R_MAKEVARS_USER = normalizePath("Makevars"))
            if (dir.exists("/usr/include/boost")) invisible(rstan_options(boost_lib = "/usr/include"))
            model <- stan_model(model_code = "parameters { matrix[2, 3] m; } model { to_vector(m) ~ normal(0, 1); }")
            fit <- sampling(model, chains = 2, iter = 301, warmup = 100, thin = 2, seed = 1, refresh = 0, sample_file = "chain.csv")
            show(as.array(fit)[, , "m[1,3]"])
            show(get_sampler_params(fit, inc_warmup = FALSE)[[2]][, "energy__"])
            """);

        Posterior posterior = Posterior.ReadStanCsv(_folder.PathOf("chain_1.csv"), _folder.PathOf("chain_2.csv"));

        // rstan writes six digits.
        double[] read = [.. posterior.Draws("m[0,2]"), .. posterior.Chains[1].Energy];
        Assert.Equal(expected.Length, read.Length);
        Assert.All(expected.Zip(read), pair => Near.Equal(pair.First, pair.Second, 1e-5));
        Assert.True(posterior.IsComplete);
    }

    /// <summary>Runs a script with rstan loaded, and returns the numbers that it passed to show().</summary>
    private double[] RunR(string script)
    {
        const int NoRstan = 77;
        _folder.Write("script.R", $"""
            if (!suppressMessages(require(rstan))) quit(status = {NoRstan})
            show <- function(x) cat(sprintf("%.17g\n", as.numeric(x)), sep = "", file = "numbers.txt", append = TRUE)
            {script}
            """);
        try
        {
            var start = new ProcessStartInfo("Rscript", "script.R") { WorkingDirectory = _folder.Path, RedirectStandardError = true };
            using Process r = Process.Start(start);
            string errors = r.StandardError.ReadToEnd();
            r.WaitForExit();
            Skip.If(r.ExitCode == NoRstan, "needs the R package rstan");
            Assert.True(r.ExitCode == 0, errors);
        }
        catch (Win32Exception)
        {
            Skip.If(true, "needs Rscript");
        }

        string[] lines = File.ReadAllLines(_folder.PathOf("numbers.txt"));
        return [.. lines.Select(line => double.Parse(line.Replace("Inf", "Infinity"), CultureInfo.InvariantCulture))];
    }
}
