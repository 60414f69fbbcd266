namespace Inference.Tests.Storage;

/// <summary>What CmdStanPy and rstan need of a file that no run of NUTS streamed.</summary>
public sealed class OtherReadersTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // CmdStanPy looks up the metric first. It then takes either a step size under the header, or draws with no comment before them.
    [Fact]
    public void EachKindOfFileHasTheCommentsThatCmdStanPyReads()
    {
        Dictionary<string, string> files = WriteAll();
        Assert.All(["prior", "gibbs"], name => Assert.Matches(@"(?s)#   metric = unit_e\n.*\nlp__,[^\n]*\n[^#]", files[name]));
        Assert.Matches(@"(?s)metric = unit_e\n.*#   max_depth = 10\n.*\n# Adaptation terminated\n# Step size = 0.5\n[^#]", files["table"]);

        static string Tuning(string text) =>
            text[text.IndexOf("# Adaptation", StringComparison.Ordinal)..text.IndexOf("# \n", StringComparison.Ordinal)];
        Assert.Matches(@"(?s)metric = diag_e\n#   max_depth = 10\n.*# Diagonal elements", files["again"]);
        Assert.Equal(Tuning(files["nuts"]), Tuning(files["again"]));
        Assert.Empty(Posterior.ReadStanCsv(_folder.PathOf("prior/chain-1.csv")).Chains[0].LogDensity);
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public void RstanOpensEachKind()
    {
        Skip.IfNot(OutsideProgram.Find("Rscript").Any(), "needs Rscript");
        WriteAll();
        string script = _folder.Write("read.R", """
            if (!suppressMessages(require(rstan))) quit(status = 77)
            options(warn = 2)
            for (file in Sys.glob(file.path(commandArgs(TRUE), "*", "chain-1.csv"))) cat(length(extract(read_stan_csv(file))$p), "")
            """);
        (int code, string output, string errors) = OutsideProgram.Run("Rscript", script, _folder.Path);
        Skip.If(code == 77, "needs the R package rstan");
        Assert.True(code == 0, errors);
        Assert.Equal("20 20 20 20 20 ", output);
    }

    private Dictionary<string, string> WriteAll()
    {
        var model = new Model();
        model.Observe("y", Dist.Binomial(10, model.Parameter("p", Dist.Beta(1, 1))), 3);
        var options = new SampleOptions { Seed = 1, Chains = 1, Draws = 20 };
        model.SamplePrior(20, seed: 1).WriteStanCsv(_folder.PathOf("prior"));
        model.Sample(options with { Sampler = SamplerKind.Gibbs, OutputFolder = _folder.PathOf("gibbs") });
        model.Sample(options with { Sampler = SamplerKind.Nuts, OutputFolder = _folder.PathOf("nuts") });
        Posterior.ReadStanCsv(_folder.PathOf("nuts/chain-1.csv")).WriteStanCsv(_folder.PathOf("again"));
        double[][] columns = [.. new[] { 0.5, 2, 0, 0.3 }.Select(value => Enumerable.Repeat(value, 20).ToArray())];
        Posterior.FromChains(["stepsize__", "treedepth__", "divergent__", "p"], [columns]).WriteStanCsv(_folder.PathOf("table"));
        return Directory.GetDirectories(_folder.Path)
            .ToDictionary(Path.GetFileName, path => File.ReadAllText(Path.Combine(path, "chain-1.csv")));
    }
}
