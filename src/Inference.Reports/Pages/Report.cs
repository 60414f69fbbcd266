using System.Globalization;
using Inference.Reports.Fonts;
using Inference.Reports.Pages;

namespace Inference.Reports;

/// <summary>
/// A result as one HTML page that needs no network: the answer, a verdict on whether to trust it, tables and plots, the
/// priors, and what is needed to repeat the run. <c>Report.For(result).Save("report.html")</c> writes it.
/// </summary>
public sealed partial class Report
{
    internal Report(string title, ReportOptions? options, Verdict verdict)
    {
        options ??= new ReportOptions();
        Title = options.Title ?? title;
        Verdict = options.Command is null ? verdict : verdict.ForTool();
        Run = new Provenance(options);
    }

    /// <summary>The page's title.</summary>
    public string Title { get; }

    /// <summary>The page's figures, from the top down.</summary>
    public IReadOnlyList<Figure> Figures => [.. AllSections.SelectMany(section => section.Blocks).OfType<Figure>()];

    /// <summary>The result in a sentence or a short table, which opens the page.</summary>
    internal Section Answer { get; } = new("Answer");

    internal Verdict Verdict { get; }

    /// <summary>Left out of the page while it is empty.</summary>
    internal Section Priors { get; } = new("Priors");

    internal Provenance Run { get; }

    internal List<Section> Sections { get; } = [];

    private IEnumerable<Section> AllSections => [Answer, .. Sections, Priors];

    /// <summary>The page.</summary>
    public string ToHtml() => HtmlPage.Write(this);

    /// <summary>Writes the page to a file, in place of any that is there.</summary>
    public void Save(string path) => OutputFile.Write(path, ToHtml());

    /// <summary>Writes each figure to a file of its own, named by its number and its title, and returns the paths.</summary>
    /// <param name="folder">Made if it does not exist.</param>
    /// <param name="format">SVG or PNG.</param>
    public IReadOnlyList<string> SaveFigures(string folder, FigureFormat format = FigureFormat.Svg)
    {
        var paths = new List<string>();
        foreach (Figure figure in Figures)
        {
            string number = (paths.Count + 1).ToString("00", CultureInfo.InvariantCulture);
            paths.Add(Path.Combine(folder, $"{number}-{PlainText.FileName(figure.Title)}.{(format == FigureFormat.Png ? "png" : "svg")}"));
            figure.Save(paths[^1]);
        }

        return paths;
    }

    /// <summary>Adds a section between the verdict and the priors.</summary>
    internal Section Section(string heading)
    {
        Sections.Add(new Section(heading));
        return Sections[^1];
    }
}
