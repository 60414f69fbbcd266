using System.Globalization;
using System.Text;
using System.Xml.Linq;
using Inference.Reports.Pages;

namespace Inference.Reports.Tests.Pages;

public class ReportTests
{
    [Fact]
    public void ThePageOpensWithTheAnswerAndEndsWithHowToRepeatIt()
    {
        using var folder = new TemporaryFolder();
        var options =
            new ReportOptions { Title = "Eight schools", Command = "dotnet run schools.cs", DataFiles = [folder.Write("data.csv", "abc")] };
        Report.For(Examples.Funnel, options).Save(folder.PathOf("new/report.html"));
        string page = File.ReadAllText(folder.PathOf("new/report.html"));

        // The hash is FIPS 180's example for "abc".
        string[] inOrder =
        [
            "<h1>Eight schools", Format.Number(Examples.Funnel.Summary()["mu"].Median), "class=\"verdict",
            Examples.Funnel.Warnings[0][..20],
            "<h4>Posterior and prior densities", "<h4>Predictive check of effect", "<h4>Traces",
            "<h4>Ranks", "<h4>Pairs", "<h4>Energy", ">Priors</h2>", "Normal(0, 5)", "Inference 1.", "dotnet run schools.cs",
            "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad", "<dd>4711</dd>",
        ];
        int at = 0;
        foreach (string part in inOrder)
        {
            at = page.IndexOf(part, at, StringComparison.Ordinal);
            Assert.True(at >= 0, $"'{part}' is missing or out of place");
        }
    }

    [Fact]
    public void TheVerdictFollowsTheDiagnostics()
    {
        Posterior good = Examples.Independent(["x"], 2000);

        Assert.Equal(Trust.Sound, Verdict.Of(good).Trust);
        Assert.Equal(
            Trust.Caution,
            Verdict.Of(good, [new("custom", FindingSeverity.Warning, FindingSubject.Model, "The prior sets the answer.")]).Trust);
        Assert.Equal(Trust.Caution, Verdict.Of(good.WithWarnings("The warm-up was short.")).Trust);
        Assert.Equal(Trust.Unsound, Verdict.Of(Examples.Independent(["x"], 500, (_, chain, z) => z + chain)).Trust);
        Assert.Equal(Trust.Unsound, Verdict.Of(Examples.Independent(["x"], 500, (_, _, _) => double.NaN)).Trust);
        Assert.Equal(Trust.Unsound, Verdict.Of([good, Examples.Independent(["x"], 2)], []).Trust);
    }

    [Fact]
    public void HostileNamesStayTextInThePageThePlotsAndTheFileNames()
    {
        using var folder = new TemporaryFolder();
        Report report = Report.For(
            Examples.Independent(Examples.HostileNames, 20), new ReportOptions { Title = Examples.Script, Command = Examples.Script });
        foreach (string name in Examples.HostileNames)
        {
            report.Section(name).Add(
                new Figure(name, name, new Charts.Chart(Charts.Axis.Linear(name), Charts.Axis.Linear(name)).VerticalRule(0, name)));
        }

        string page = report.ToHtml();
        IReadOnlyList<string> files = report.SaveFigures(folder.PathOf("a/b/plots"));

        Assert.DoesNotContain("<script", page);
        Assert.DoesNotContain("<img", page);
        Assert.False(page.Contains('\u202E'));
        Assert.Contains("<td class=\"t\">&lt;script&gt;alert(1)&lt;/script&gt;</td>", page);
        Assert.Equal(files.Order(), Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories).Order());
        Assert.All(files, file => Assert.Matches(@"plots.\d\d-[\p{L}\p{Nd}-]{1,60}\.svg$", file));
        XElement[] elements = [.. files.SelectMany(file => XDocument.Load(file).Descendants())];
        Assert.DoesNotContain(elements, element => element.Name.LocalName is "script" or "img");
        Assert.Superset(
            new HashSet<string> { Examples.Script, "../../x", "=1+1", Examples.Chinese },
            elements.Select(element => element.Value).ToHashSet());
    }

    [Fact]
    public void TenThousandParametersFitInTenMegabytesWithTheWorstFirst()
    {
        string[] names = [.. Enumerable.Range(0, 10_000).Select(i => $"theta[{i}]")];
        Posterior posterior = Examples.Independent(
            names, 100, (column, chain, z) => z + (column == 7777 ? 3 * chain : column == 4242 ? 0.7 * chain : 0));
        Report report = Report.For(posterior);
        string page = report.ToHtml();

        Assert.InRange(Encoding.UTF8.GetByteCount(page), 0, 10_000_000);
        Assert.Equal(
            ["theta[7777]", "theta[4242]"], report.Answer.Blocks.OfType<PageTable>().Single().Rows.Take(2).Select(row => row[0].Text));
        Assert.Equal(
            ["theta[7777]", "theta[4242]"],
            report.Figures.Single(figure => figure.Title == "Traces").Charts.Take(2).Select(chart => chart.Title));
        Assert.Contains("All 10,000 values", page);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    public void ARunWithAlmostNoDrawsIsReportedAsUnusable(int draws) =>
        Assert.Contains("Do not use", Report.For(Examples.Independent(["a", "b"], draws)).ToHtml());

    [Fact]
    public void ThePageIsTheSameInEveryLocaleAndEveryTime()
    {
        string In(string culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = new CultureInfo(culture);
            try
            {
                return Report.For(Examples.Awkward()).ToHtml();
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }

        Assert.Equal(In("en-US"), In("fa-IR"));
    }

    [Fact]
    public void AFailedWriteNamesTheFileAndLeavesNothingBehind()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("report.html", "earlier");

        IOException error = Assert.Throws<IOException>(() => OutputFile.Write(path, _ => throw new IOException("No space left on device")));

        Assert.Contains(path, error.Message);
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Path))));
    }

    [Theory]
    [InlineData(8.9149, "8.91")]
    [InlineData(9.996, "10.0")]
    [InlineData(-0.00012345, "−0.000123")]
    [InlineData(123456.7, "123,457")]
    [InlineData(1.2345e-7, "1.23e−7")]
    [InlineData(2e9, "2e9")]
    [InlineData(double.PositiveInfinity, "∞")]
    [InlineData(double.NaN, "–")]
    public void NumbersHaveThreeDigits(double value, string expected) => Assert.Equal(expected, Format.Number(value));

    [Fact]
    public void ANarrowIntervalGetsTheDigitsThatShowIt() =>
        Assert.Equal(
            "1.00021 (1.00003 to 1.00042)", Format.Estimate(new ParameterSummary { Median = 1.00021, Lower = 1.00003, Upper = 1.00042 }));
}
