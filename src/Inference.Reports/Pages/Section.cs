namespace Inference.Reports.Pages;

/// <summary>A heading and what stands under it. All text is plain: the page escapes it.</summary>
internal sealed class Section(string heading)
{
    public string Heading => heading;

    /// <summary>Paragraphs (as strings), subheadings, tables and figures.</summary>
    public List<object> Blocks { get; } = [];

    public Section Text(string paragraph) => AddBlock(paragraph);

    public Section Subheading(string text) => AddBlock(new Subheading(text));

    public Section Add(PageTable table) => AddBlock(table);

    public Section Add(Figure figure) => AddBlock(figure);

    private Section AddBlock(object block)
    {
        Blocks.Add(block);
        return this;
    }
}

internal sealed record Subheading(string Text);
