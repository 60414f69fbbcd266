using System.Globalization;
using CsCheck;
using Inference.Reports.Charts;
using Inference.Reports.Fonts;
using SkiaSharp;

namespace Inference.Reports.Tests;

public class LayoutTests
{
    public static TheoryData<string> Kinds => [.. Examples.Reports.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void NoTextOverlapsOrIsCutOffAndEveryScaleHasALabel(string kind)
    {
        foreach (Figure figure in Examples.Reports[kind]().Figures)
        {
            Assert.All(
                figure.Charts.SelectMany(chart => new[] { chart.X, chart.Y }),
                axis => Assert.True(axis.Names is not null || axis.Label.Length > 0));
            foreach (Drawing drawing in new[] { figure.Draw(Figure.Narrow), figure.Draw(Figure.Wide) })
            {
                SKRect[] boxes = [.. drawing.Labels.Select(label => label.Bounds)];
                foreach ((int i, Label label) in drawing.Labels.Index())
                {
                    Assert.True(
                        SKRect.Create(drawing.Width, drawing.Height).Contains(boxes[i]), $"{figure.Title}: '{label.Text}' is cut off");
                    int covered = Array.FindIndex(boxes, 0, i, boxes[i].IntersectsWith);
                    Assert.True(covered < 0, $"{figure.Title}: '{label.Text}' overlaps '{drawing.Labels[Math.Max(covered, 0)].Text}'");
                }
            }
        }
    }

    [Fact]
    public void AMarkIsDrawnWhereTheAxesSay()
    {
        var chart = new Chart(Axis.Log("x", 0.05, 200), Axis.Linear("y", -10, 50)).Points([10], [20], Palette.Vermilion, size: 10);
        Drawing drawing = ChartLayout.Draw(chart, 500);
        float x = drawing.Labels.Single(label => label is { Text: "10", Anchor: Anchor.Middle }).X;
        float y = drawing.Labels.Single(label => label is { Text: "20", Anchor: Anchor.End }).Y;

        using SKBitmap image = SKBitmap.Decode(drawing.ToPng(scale: 1));
        SKPoint[] painted =
        [
            .. image.Pixels.Index().Where(pixel => pixel.Item == Palette.Vermilion)
                .Select(pixel => new SKPoint((pixel.Index % image.Width) + 0.5f, (pixel.Index / image.Width) + 0.5f)),
        ];

        Near.Equal(x, painted.Average(point => point.X), 0, 0.6);
        Near.Equal(y, painted.Average(point => point.Y), 0, 0.6);
    }

    [Fact]
    public void TicksSayTheirValuesAndThereAreAlwaysSome() =>
        Gen.Select(Gen.Double[-1, 1], Gen.Double[-20, 20], Gen.Double[-8, 6], Gen.Bool, Gen.Int[120, 800]).Sample(
            (sign, size, spread, log, length) =>
            {
                double low = (log ? 1 : sign) * Math.Pow(10, size), high = low + Math.Pow(10, size + spread);
                var scale = new Scale(log ? Axis.Log("x") : Axis.Linear("x"), [low, high], vertical: false);
                List<(double Value, string Text)> ticks = scale.Ticks(length, vertical: false);
                Assert.NotEmpty(ticks);
                Assert.All(ticks, tick =>
                    Near.Equal(
                        scale.Fraction(tick.Value),
                        scale.Fraction(double.Parse(tick.Text.Replace('−', '-'), CultureInfo.InvariantCulture)),
                        0,
                        1e-4));
            },
            seed: "0000000000001",
            iter: 300,
            threads: 1);

    [Fact]
    public void AShortAxisWithLongLabelsStillShowsItsScale() => Assert.Equal(
        ["0.0002", "0.0008"],
        new Scale(Axis.Linear("x"), [0.0002, 0.00085], vertical: false).Ticks(150, vertical: false).Select(tick => tick.Text));

    [Fact]
    public void DatesAreTickedAtTheStartsOfMonths() => Assert.Equal(
        [(1, "Jul 2024"), (93, "Oct 2024"), (185, "Jan 2025"), (275, "Apr 2025")],
        new Scale(Axis.Days(new DateOnly(2024, 7, 1)), [1, 330], vertical: false).Ticks(300, vertical: false));

    [Fact]
    public void AFigureIsSavedByItsExtension()
    {
        using var folder = new TemporaryFolder();
        Figure figure = Plots.Trace(Examples.Funnel, "mu");
        figure.Save(folder.PathOf("trace.PNG"), width: 400);

        Assert.Equal(800, SKBitmap.DecodeBounds(folder.PathOf("trace.PNG")).Width);
        Assert.Contains(".svg", Assert.Throws<InputException>(() => figure.Save(folder.PathOf("trace.pdf"))).Message);
        Assert.Contains("300", Assert.Throws<InputException>(() => figure.ToSvg(width: 10)).Message);
        Assert.Contains("Did you mean theta", Assert.Throws<InputException>(() => Plots.Trace(Examples.Funnel, "thetta")).Message);
    }

    [Theory]
    [InlineData(Examples.Persian)]
    [InlineData(Examples.Chinese)]
    [InlineData("흡연 たばこ курение κάπνισμα עישון धूम्रपान การสูบบุหรี่ hút thuốc ∞ ≤ −")]
    public void TheShippedFontsHaveEveryGlyph(string text) =>
        Assert.DoesNotContain(Typesetter.Shape(text, 12, bold: false), glyph => glyph.Id == 0);

    [Fact]
    public void PersianIsJoinedAndRunsFromTheRightWhileNumbersDoNot()
    {
        static IEnumerable<ushort> Glyphs(string text) => Typesetter.Shape(text, 12, bold: false).Select(glyph => glyph.Id);

        Assert.Empty(Glyphs("سلم").Intersect([.. Glyphs("س"), .. Glyphs("ل"), .. Glyphs("م")]));
        Assert.Equal([.. Glyphs("۱"), .. Glyphs("۲"), .. Glyphs(" "), .. Glyphs("ر"), .. Glyphs("د")], Glyphs("در ۱۲"));
        Assert.Equal("of \u2067سیگار (روزانه)\u2069: 9.1", PlainText.Markup("of سیگار (روزانه): 9.1"));
    }
}
