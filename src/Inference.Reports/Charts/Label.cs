using Inference.Reports.Fonts;
using SkiaSharp;

namespace Inference.Reports.Charts;

internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <summary>One line of text in a drawing. X and Y give its anchor, half-way up the line.</summary>
internal sealed record Label(string Text, float X, float Y, Anchor Anchor, float Size = Label.Small)
{
    public const float Small = 12;
    public const float Normal = 13;
    public const float LineHeight = 16;

    public bool Bold { get; init; }

    /// <summary>Reads from the bottom to the top.</summary>
    public bool Upright { get; init; }

    public SKColor Colour { get; init; } = Palette.Ink;

    /// <summary>From the anchor to the baseline.</summary>
    public float Drop => 0.36f * Size;

    /// <summary>From the start of the line to the anchor.</summary>
    public float Lead => Typesetter.Width(Text, Size, Bold) * (int)Anchor / 2;

    public SKRect Bounds
    {
        get
        {
            float width = Typesetter.Width(Text, Size, Bold);
            return Upright
                ? SKRect.Create(X - (Size / 2), Y + Lead - width, Size, width)
                : SKRect.Create(X - Lead, Y - (Size / 2), width, Size);
        }
    }

    /// <summary>Copies of this label, one for each line, centred on it.</summary>
    public IEnumerable<Label> Lines(IReadOnlyList<string> lines) => lines.Select((line, index) =>
    {
        float shift = LineHeight * (index - ((lines.Count - 1) / 2f));
        return Upright ? this with { Text = line, X = X + shift } : this with { Text = line, Y = Y + shift };
    });
}
