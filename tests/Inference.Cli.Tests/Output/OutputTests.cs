using Inference.Cli.Output;
using Inference.Cli.Runs;

namespace Inference.Cli.Tests.Output;

public class OutputTests
{
    [Theory]
    [InlineData(4.66969, "4.67")]
    [InlineData(9.996, "10.0")]
    [InlineData(-0.00123456, "-0.00123")]
    [InlineData(123456.7, "123457")]
    [InlineData(1.234e-7, "1.23e-7")]
    [InlineData(0, "0")]
    [InlineData(double.NegativeInfinity, "-inf")]
    [InlineData(double.NaN, "-")]
    public void NumbersKeepThreeDigits(double value, string expected) => Assert.Equal(expected, Format.Number(value));

    [Fact]
    public void ANarrowIntervalFarFromZeroKeepsItsEndsApart()
    {
        var summary = new ParameterSummary { Median = 1000.0012, Lower = 1000.0001, Upper = 1000.0023 };
        Assert.Matches(@"1000\.0012 +1000\.0001 +1000\.0023", SummaryTable.Of([("x", summary)]).ToString());
    }

    [Fact]
    public void JsonSpellsInfinityAndHasNullForWhatDoesNotExist() =>
        Assert.Equal(
            """[0.1,"inf","-inf",null]""", Json.Numbers(0.1, double.PositiveInfinity, double.NegativeInfinity, double.NaN).ToJsonString());

    [Fact]
    public void TablesAlignWideCharactersAndDisarmControlCodes()
    {
        string text = new TextTable("name", "n").Row("吸烟", "1").Row("a\e\nb", "22").ToString();
        Assert.Equal(["name   n", "----  --", "吸烟   1", "a␛␊b  22"], text.Split(Environment.NewLine));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ATerminalGetsABarForEachChain(bool colour)
    {
        using var screen = new WatchedWriter("chain 2");
        using (var bars =
            new ProgressBars(new Terminal(Stream.Null, TextWriter.Null, screen) { IsInteractive = true, UsesColour = colour }))
        {
            var state = new SampleProgress { Chains = 2, Phase = SamplePhase.Sampling, Completed = 250, Total = 1000, Divergences = 3 };
            new ChainProgress(bars).Report(state with { Elapsed = TimeSpan.FromSeconds(25) });
            Assert.True(screen.Seen.Wait(TimeSpan.FromMinutes(1)));
        }

        Assert.Contains("25%  sampling, 1:15 left, 3 divergences", screen.ToString());
        Assert.Equal(colour, screen.ToString().Contains("\e[32m", StringComparison.Ordinal));
    }

    private sealed class WatchedWriter(string awaited) : StringWriter(System.Globalization.CultureInfo.InvariantCulture)
    {
        public ManualResetEventSlim Seen { get; } = new();

        public override void Write(string value)
        {
            base.Write(value);
            if (ToString().Contains(awaited, StringComparison.Ordinal))
            {
                Seen.Set();
            }
        }
    }
}
