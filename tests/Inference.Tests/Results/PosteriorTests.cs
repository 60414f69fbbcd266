using System.Globalization;

namespace Inference.Tests.Results;

public class PosteriorTests
{
    /// <summary>Two chains of two draws: mu, a matrix m = [[1,2,3],[4,5,6]] times mu, and a labelled vector.</summary>
    internal static Posterior Example() => Posterior
        .FromChains(["lp__", "divergent__", "mu"], [[[-1, -2], [0, 1], [1, 2]], [[-3, -4], [0, 0], [3, 4]]])
        .With(
            new PosteriorVariable("m", [2, 3], VariableKind.Tracked),
            (draw, m) => Enumerable.Range(1, 6).Select(i => i * (draw + 1.0)).ToArray().CopyTo(m))
        .With(new PosteriorVariable("phi", [2], labels: ["infant", "a, b|=c"]), [[0.1, 0.2, 0.3, 0.4], [5, 6, 7, 8]]);

    [Fact]
    public void ElementsAnswerToTheirIndexAndLabel()
    {
        Posterior posterior = Example();
        Assert.Equal([4, 8, 12, 16], posterior.Draws("m[1,0]"));
        Assert.Equal([6, 8], posterior.Draws("m[0, 1]", chain: 1));
        Assert.Equal([3, 6, 9, 12, 15, 18], posterior.Values("m", draw: 2));
        Assert.Equal(posterior.Draws("phi[infant]"), posterior.Draws("phi[0]"));
        Assert.Equal("phi[a, b|=c]", posterior.Summary()["phi[1]"].Name);
    }

    [Theory]
    [InlineData("Mu", "Did you mean mu?")]
    [InlineData("pho[0]", "Did you mean phi[0]?")]
    [InlineData("phi", "are phi[infant], ")]
    [InlineData("m[2,0]", "m[1,2].")]
    [InlineData("mu[0]", "a single number")]
    [InlineData("elephant", "It has mu, m, phi.")]
    public void AnUnknownNameSuggestsTheRightOne(string name, string advice) =>
        Assert.Contains(advice, Assert.Throws<InputException>(() => Example().Draws(name)).Message);

    [Theory]
    [InlineData("a.1 a.2 b", "a[0] a[1] b")]
    [InlineData("m.1.1 m.2.1 m.1.2 m.2.2", "m[0,0] m[0,1] m[1,0] m[1,1]")]
    [InlineData("a[1] a[0]", "a[0] a[1]")]
    [InlineData("a[1] a[2]", "a[1] a[2]")]
    [InlineData("a.1 a.3 sepal.length year.2020 b.0 b.1", "a.1 a.3 sepal.length year.2020 b.0 b.1")]
    [InlineData("a a.1 lp__ log_lik.1", "a a.1")]
    public void ColumnsAreGroupedOnlyWhenTheyFillAnArray(string columns, string rows)
    {
        string[] names = columns.Split(' ');
        Posterior posterior = Posterior.FromChains(names, [[.. names.Select(_ => new double[] { 1, 2 })]]);
        Assert.Equal(rows.Split(' '), posterior.Summary().Rows.Select(row => row.Name));
    }

    [Fact]
    public void MismatchedChainsAndRepeatedNamesAreRefused()
    {
        Assert.Contains("1 draws of b", Assert.Throws<InputException>(() => Posterior.FromChains(["a", "b"], [[[1, 2], [1]]])).Message);
        Assert.Contains("named a", Assert.Throws<InputException>(() => Posterior.FromChains(["a", "a"], [[[1], [1]]])).Message);
        Assert.Contains("named mu", Assert.Throws<InputException>(() => Example().With("mu", [1, 2, 3, 4])).Message);
        Assert.Contains("4 draws", Assert.Throws<InputException>(() => Example().With("nu", [1, 2])).Message);
    }

    [Fact]
    public void ALongTableShowsEveryVariableAndTheWorstRow()
    {
        var random = new RandomStream(1);
        double[][] elements =
            [.. Enumerable.Range(0, 1100).Select(_ => Enumerable.Range(0, 1000).Select(_ => random.NextNormal()).ToArray())];
        Array.Sort(elements[777]);
        Posterior posterior = Posterior.FromChains(["first"], [[elements[0]]])
            .With(new PosteriorVariable("z", [1100]), elements).With("last", elements[1]);

        string[] lines = posterior.Summary().ToTable(12).Split(Environment.NewLine);

        Assert.Equal(14, lines.Length);
        Assert.Superset(new HashSet<string> { "first", "z[0]", "z[777]", "last" }, lines.Select(line => line.Split(' ')[0]).ToHashSet());
        Assert.StartsWith("1,090 more rows", lines[^1]);
    }

    [Fact]
    public void TheTableIsPlainTextInAnyLocale()
    {
        CultureInfo.CurrentCulture = new CultureInfo("sv-SE");
        string text = Posterior.FromChains(["a\u001b[2J"], [[[-100000000.5, -100000001.5, -100000002.5]]]).ToString();
        Assert.Contains("-100000001.500", text);
        Assert.DoesNotContain('\u001b', text);
    }
}
