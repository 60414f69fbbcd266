using System.Text;
using System.Text.RegularExpressions;
using Inference.Reports.Charts;
using Inference.Reports.Fonts;
using static System.FormattableString;

namespace Inference.Reports.Pages;

/// <summary>Writes a report as HTML. The page has no script, and its policy lets it fetch nothing.</summary>
internal sealed partial class HtmlPage
{
    private readonly StringBuilder _body = new();
    private int _drawings;

    public static string Write(Report report)
    {
        string body = new HtmlPage().Body(report);
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("report.css")!);
        return $$"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:">
            <link rel="icon" href="data:,">
            <title>{{PlainText.Verbatim(report.Title)}}</title>
            <style>
            {{style.ReadToEnd()}}body { font-family: {{FontEmbedding.Families}}; }
            {{FontEmbedding.Rules(body + "&<>\"")}}</style>
            </head>
            <body>
            <main>
            {{body}}</main>
            </body>
            </html>

            """;
    }

    private string Body(Report report)
    {
        Element("h1", report.Title);
        _body.Append("<section class=\"answer\">\n");
        report.Answer.Blocks.ForEach(Block);
        _body.Append("</section>\n");
        Verdict(report.Verdict);

        Section[] sections = [.. report.Sections.Append(report.Priors).Where(section => section.Blocks.Count > 0)];
        string[] headings = [.. sections.Select(section => section.Heading), "To repeat this run"];
        if (headings.Length > 3)
        {
            _body.Append("<nav>")
                .AppendJoin(' ', headings.Select((text, i) => Invariant($"<a href=\"#s{i}\">{PlainText.Markup(text)}</a>")));
            _body.Append("</nav>\n");
        }

        for (int i = 0; i < sections.Length; i++)
        {
            Element("h2", headings[i], Invariant($" id=\"s{i}\""));
            sections[i].Blocks.ForEach(Block);
        }

        Element("h2", headings[^1], Invariant($" id=\"s{sections.Length}\""));
        _body.Append("<dl>\n");
        foreach ((string name, string value) in report.Run.Facts)
        {
            Element("dt", name);
            _body.Append("<dd>").Append(PlainText.Verbatim(value)).Append("</dd>\n");
        }

        return _body.Append("</dl>\n").ToString();
    }

    private void Verdict(Verdict verdict)
    {
        (string style, string sign) = verdict.Trust switch
        {
            Trust.Sound => ("sound", "✓"),
            Trust.Caution => ("caution", "!"),
            _ => ("unsound", "✗"),
        };
        _body.Append(Invariant($"<section class=\"verdict {style}\">\n<h2><span aria-hidden=\"true\">{sign}</span>"));
        _body.Append(PlainText.Markup(verdict.Headline)).Append("</h2>\n<ul>\n");
        foreach (string reason in verdict.Reasons)
        {
            Element("li", reason);
        }

        _body.Append("</ul>\n</section>\n");
    }

    private void Block(object block)
    {
        switch (block)
        {
            case PageTable table:
                PageTable(table);
                break;
            case Figure figure:
                Figure(figure);
                break;
            case Subheading subheading:
                Element("h3", subheading.Text);
                break;
            default:
                Element("p", (string)block);
                break;
        }
    }

    private void PageTable(PageTable table)
    {
        if (table.FoldedAs is not null)
        {
            _body.Append("<details>");
            Element("summary", table.FoldedAs);
        }

        // The first column names the row, even where the names are numbers.
        bool[] numeric =
        [
            .. table.Headers.Select((_, i) => i > 0 && table.Rows.All(row => i >= row.Length || Numeric().IsMatch(row[i].Text))),
        ];
        _body.Append("<div class=\"table\"><table>\n<thead><tr>");
        for (int i = 0; i < numeric.Length; i++)
        {
            bool oneWord = !table.Headers[i].Contains(' ', StringComparison.Ordinal);
            Element("th", table.Headers[i], !numeric[i] ? " class=\"t\"" : oneWord ? " class=\"word\"" : "");
        }

        _body.Append("</tr></thead>\n<tbody>\n");
        foreach (Cell[] row in table.Rows)
        {
            _body.Append("<tr>");
            if (row is [{ IsHeading: true } heading])
            {
                Element("th", heading.Text, Invariant($" class=\"t group\" colspan=\"{numeric.Length}\""));
                _body.Append("</tr>\n");
                continue;
            }

            for (int i = 0; i < row.Length; i++)
            {
                string text = PlainText.Markup(row[i].Text);
                _body.Append(numeric[i] ? "<td>" : "<td class=\"t\">");

                // On a narrow screen an interval may go below its estimate.
                text = numeric[i] ? text.Replace(" (", " <wbr>(", StringComparison.Ordinal) : text;
                _body.Append(row[i].Flagged ? $"<mark>{text}</mark>" : text).Append("</td>");
            }

            _body.Append("</tr>\n");
        }

        _body.Append("</tbody>\n</table></div>\n");
        if (table.Caption is not null)
        {
            Element("p", table.Caption, " class=\"caption\"");
        }

        _body.Append(table.FoldedAs is null ? "" : "</details>\n");
    }

    // A shrunken plot is unreadable on a phone. So a full-width one is drawn at three widths, of which the style sheet shows
    // one, and small charts are drawn once, in a grid that folds.
    private void Figure(Figure figure)
    {
        (string Style, int Width)[] widths = [("wide", Reports.Figure.Wide), ("medium", 600), ("narrow", Reports.Figure.Narrow)];
        int columns = Math.Min(figure.Columns, figure.Charts.Count);
        _body.Append("<figure>\n");
        Element("h4", figure.Title);
        foreach ((string style, int width) in widths)
        {
            _body.Append(Invariant($"<div class=\"{style}\">"));
            Svg(figure.DrawLegend(width), "Legend");
            foreach (Chart chart in columns > 1 ? [] : figure.Charts)
            {
                Svg(ChartLayout.Draw(chart, width), chart.Title ?? figure.Title);
            }

            _body.Append("</div>\n");
        }

        if (columns > 1)
        {
            _body.Append(Invariant($"<div class=\"grid of{Math.Min(columns, 3)}\">"));
            foreach (Chart chart in figure.Charts)
            {
                Svg(ChartLayout.Draw(chart, columns > 2 ? 290 : 400), chart.Title ?? figure.Title);
            }

            _body.Append("</div>\n");
        }

        Element("figcaption", figure.Caption);
        _body.Append("</figure>\n");
    }

    private void Svg(Drawing drawing, string description)
    {
        if (drawing.Height > 0)
        {
            _body.Append(drawing.ToSvg(Invariant($"d{_drawings++}"), description, standalone: false)).Append('\n');
        }
    }

    private void Element(string tag, string text, string attributes = "") =>
        _body.Append('<').Append(tag).Append(attributes).Append('>').Append(PlainText.Markup(text)).Append("</").Append(tag).Append(">\n");

    [GeneratedRegex(@"^(?:[-−–∞0-9.,%e()<>≥≤/ ]|to|of)*$")]
    private static partial Regex Numeric();
}
