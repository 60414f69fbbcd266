using System.Globalization;
using System.IO.Compression;
using Inference.Tests.Results;
using Inference.Tests.Sampling;

namespace Inference.Tests.Storage;

public sealed class StanCsvTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    public void NumbersAreWrittenAndReadBitForBitInAnyLocale(string culture)
    {
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        double[][] columns =
            [[-0.5, 0.1 + 0.2], [1000000.25, double.Epsilon], [double.NegativeInfinity, double.NaN], [double.PositiveInfinity, -0.0]];
        Posterior posterior = Posterior.FromChains(["a", "b", "c", "d"], [columns]);

        IReadOnlyList<string> paths = posterior.WriteStanCsv(_folder.Path);

        Assert.Contains("0,-0.5,1000000.25,-inf,inf", File.ReadLines(paths[0]));
        PosteriorAssert.Identical(posterior, Posterior.ReadStanCsv(paths));
    }

    [Fact]
    public void AMatrixIsWrittenColumnByColumn()
    {
        string[] lines = [.. File.ReadLines(PosteriorTests.Example().WriteStanCsv(_folder.Path)[0]).Where(line => line[0] != '#')];
        Assert.Equal("lp__,divergent__,mu,m.1.1,m.2.1,m.1.2,m.2.2,m.1.3,m.2.3,phi.1,phi.2", lines[0]);
        Assert.Equal("-1,0,1,1,4,2,5,3,6,0.1,5", lines[1]);
    }

    [Fact]
    public void AFileOfTheFirstFormatKeepsItsLabelsAndKinds()
    {
        Posterior posterior = Posterior.ReadStanCsv(TestFiles.InRepository("tests/Inference.Tests/Storage/Samples/labelled-1.csv"));
        Assert.Equal([5, 6], posterior.Draws("phi[a, b|=c]"));
        Assert.Equal([1, 2, 3, 4, 5, 6], posterior.Values("m", 0));
        Assert.Equal(VariableKind.Tracked, posterior.Variable("m").Kind);
        Assert.Equal([false, true], posterior.Chains[0].Divergent);
    }

    [Fact]
    public void AwkwardNamesBecomePlainColumnsAndComeBackWhole()
    {
        string[] names = ["=1+1", "a,b", "a\nb", "lp__", "x.1", "سن"];
        Posterior posterior = Sampler.Sample(TestDensity.StandardNormal(6), new SampleOptions { Seed = 1, Draws = 20 }, names);

        IReadOnlyList<string> paths = posterior.WriteStanCsv(_folder.Path);
        Posterior read = Posterior.ReadStanCsv(paths);

        Assert.EndsWith("energy__,v_1_1,a_b,a_b_2,lp,x_1,سن", File.ReadLines(paths[0]).First(line => line[0] != '#'));
        Assert.Equal(names, read.Variables.Select(variable => variable.Name));
        PosteriorAssert.Identical(posterior, read);
    }

    [Theory]
    [InlineData("# save_warmup = true\n# num_warmup = 2\nx\n9\n9\n# Adaptation terminated\n1\n2\n", true)]
    [InlineData("# save_warmup=1\n# warmup=3\n# iter=7\n# thin=2\nx\n9\n9\n1\n2\n", true)]
    [InlineData("# save_warmup = 0 (Default)\n# num_warmup = 1000 (Default)\n# num_samples = 2\n\nx\r\n1\r\n2\r\n", true)]
    [InlineData("# num_samples = 1000\nx\n1\n2\n", false)]
    [InlineData("# num_samples = 3\nx\n1\n2\n3.1", false)]
    [InlineData("x,LP__,\n1,0,\n2,0,\n,,\n", true)]
    [InlineData("\uFEFF\"x\"\n1\n2", true)]
    public void WarmupRowsAndAHalfWrittenRowAreLeftOut(string text, bool isComplete)
    {
        Posterior posterior = Posterior.ReadStanCsv(_folder.Write("chain.csv", text));
        Assert.Equal([1, 2], posterior.Draws("x"));
        Assert.Equal(isComplete, posterior.IsComplete);
    }

    [Fact]
    public void ColumnsAreMatchedByNameAndFilesMayBeGzipped()
    {
        using (var zipped = new GZipStream(File.Create(_folder.PathOf("2.csv.gz")), CompressionMode.Compress))
        {
            zipped.Write("b,a\n4,3\n"u8);
        }

        Assert.Equal([1, 3], Posterior.ReadStanCsv(_folder.Write("1.csv", "a,b\n1,2\n"), _folder.PathOf("2.csv.gz")).Draws("a"));
    }

    [Theory]
    [InlineData("", "no header")]
    [InlineData("1,2\n3,4\n", "line 1: expected a name")]
    [InlineData("a;b\n1,5;2,5\n", "separated by commas")]
    [InlineData("a,b\n1,2\n3\n", "line 3: there are 1 values")]
    [InlineData("a,b\n1,x\n", "line 2, column b")]
    [InlineData("a,b\n#N/A,2\n", "line 2, column a")]
    [InlineData("a,c\n1,2\n", "differ in the column b")]
    [InlineData("# method = optimize\na,b\n1,2\n", "optimize")]
    public void ABadFileIsRefusedWithItsPlace(string text, string message)
    {
        string[] paths = [_folder.Write("good.csv", "a,b\n1,2\n"), _folder.Write("bad.csv", text)];
        Assert.Contains(message, Assert.Throws<InputException>(() => Posterior.ReadStanCsv(paths)).Message);
    }
}
