using static System.FormattableString;

namespace Inference.Stan.Syntax;

/// <summary>The text of a program, of an included file or of a data file.</summary>
internal sealed record Source(string Name, string Text);

/// <summary>A place in a source.</summary>
internal sealed class Position(Source source, int offset)
{
    private const int Context = 60;

    public Source Source => source;

    public int Line => field > 0 ? field : field = source.Text.AsSpan(0, offset).Count('\n') + 1;

    public int Column => offset - LineStart + 1;

    private int LineStart => source.Text.AsSpan(0, offset).LastIndexOf('\n') + 1;

    public StanException Error(string problem) => new(this, problem, isUnsupported: false);

    public StanException Refusal(string problem) => new(this, problem, isUnsupported: true);

    /// <summary>The line, or the part of a long one that is near the place, with a caret under it.</summary>
    public string Excerpt()
    {
        int start = Math.Max(LineStart, offset - Context), rest = source.Text.AsSpan(offset).IndexOfAny('\r', '\n');
        int end = offset + Math.Min(Context, rest < 0 ? source.Text.Length - offset : rest);
        string line = string.Concat(source.Text[start..end].Select(letter => char.IsControl(letter) ? ' ' : letter));
        string margin = Invariant($"{Line,5} | ");
        return $"{margin}{line}\n{new string(' ', margin.Length + offset - start)}^";
    }

    public override string ToString() => Invariant($"{Path.GetFileName(source.Name)}, line {Line}");
}
