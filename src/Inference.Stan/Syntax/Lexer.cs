using System.Text.RegularExpressions;

namespace Inference.Stan.Syntax;

internal enum TokenKind
{
    Word,
    Integer,
    Real,
    Text,
    Symbol,
    End,
}

internal sealed record Token(TokenKind Kind, string Text, Position At)
{
    public override string ToString() => Kind == TokenKind.End ? "the end of the file" : $"'{Text[..Math.Min(Text.Length, 40)]}'";
}

/// <summary>Splits a program into tokens, with those of each included file in place of its <c>#include</c>.</summary>
internal sealed partial class Lexer(IReadOnlyList<string> includeFolders)
{
    private static readonly string[] Symbols =
    [
        "%/%", ".*=", "./=", ".*", "./", ".^", "+=", "-=", "*=", "/=", "==", "!=", "<=", ">=", "&&", "||",
        .. "{}()[]<>,;|?:!+-*/%\\^'=~".Select(symbol => symbol.ToString()),
    ];

    private readonly List<Token> _tokens = [];
    private readonly List<string> _open = [];

    /// <summary>The files that were included, as they were found.</summary>
    public List<string> Included { get; } = [];

    [GeneratedRegex(@"\G(?:[0-9]+(?:_[0-9]+)*(?:\.(?:[0-9]+(?:_[0-9]+)*)?)?|\.[0-9]+(?:_[0-9]+)*)(?:[eE][+-]?[0-9]+(?:_[0-9]+)*)?")]
    private static partial Regex Number { get; }

    [GeneratedRegex("""\G#include\s+(?:"(?<name>[^"\r\n]+)"|<(?<name>[^>\r\n]+)>|'(?<name>[^'\r\n]+)'|(?<name>\S+))""")]
    private static partial Regex Include { get; }

    public static Source Read(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"There is no file {path}.");
        }

        using var reader = new StreamReader(path);
        return Read(reader, path);
    }

    public static Source Read(TextReader reader, string name)
    {
        var text = new System.Text.StringBuilder();
        char[] buffer = new char[8192];
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            if (text.Append(buffer, 0, count).Length > ProgramLimits.SourceBytes)
            {
                throw new InputException($"{name} is over {ProgramLimits.SourceBytes >> 20} MB, which is too long for a Stan program.");
            }
        }

        return new(name, text.ToString());
    }

    public List<Token> Split(Source source)
    {
        Scan(source);
        _tokens.Add(new(TokenKind.End, "", new(source, source.Text.TrimEnd().Length)));
        return _tokens;
    }

    private void Scan(Source source)
    {
        string text = source.Text;
        for (int i = 0; i < text.Length;)
        {
            i += text[i] is ' ' or '\t' or '\r' or '\n' or '\f' or '\uFEFF' ? 1 : ScanOne(source, i);
        }
    }

    /// <summary>Takes one token, comment or directive, and returns its length.</summary>
    private int ScanOne(Source source, int offset)
    {
        ReadOnlySpan<char> rest = source.Text.AsSpan(offset);
        var at = new Position(source, offset);
        switch (rest)
        {
            case ['/', '/', ..]:
                return rest.IndexOfAny('\r', '\n') is >= 0 and var lineEnd ? lineEnd : rest.Length;
            case ['/', '*', ..]:
                return rest[2..].IndexOf("*/") is >= 0 and var end ? end + 4 : throw at.Error("This comment is never closed. Add */.");
            case ['#', ..]:
                return ScanInclude(Include.Match(source.Text, offset), at);
            case ['"', ..]:
                int quote = rest[1..].IndexOfAny('"', '\n', '\r') + 1;
                return rest[quote] == '"' && quote > 0
                    ? Add(TokenKind.Text, rest[1..quote].ToString(), at) + 2
                    : throw at.Error("This text is not closed on its line. Add a \".");
            case [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..]:
                string number = Number.Match(source.Text, offset).Value;
                if (rest[number.Length..] is ['i', ..])
                {
                    throw at.Refusal("Complex numbers are not supported.");
                }

                return Add(number.AsSpan().ContainsAny(".eE") ? TokenKind.Real : TokenKind.Integer, number, at);
        }

        if (char.IsAsciiLetter(rest[0]))
        {
            int length = 1;
            while (length < rest.Length && (char.IsAsciiLetterOrDigit(rest[length]) || rest[length] == '_'))
            {
                length++;
            }

            return Add(TokenKind.Word, rest[..length].ToString(), at);
        }

        foreach (string symbol in Symbols)
        {
            if (rest.StartsWith(symbol))
            {
                return Add(TokenKind.Symbol, symbol, at);
            }
        }

        string shown = rest[0] is > ' ' and <= '~' ? $"'{rest[0]}'" : FormattableString.Invariant($"U+{(int)rest[0]:X4}");
        throw at.Error($"The character {shown} cannot stand here. Names start with a letter, and hold letters, digits and underscores.");
    }

    private int Add(TokenKind kind, string text, Position at)
    {
        _tokens.Add(new(kind, text, at));
        return text.Length;
    }

    private int ScanInclude(Match directive, Position at)
    {
        if (!directive.Success)
        {
            throw at.Error("A # must start #include FILE. Comments start with //.");
        }

        string name = directive.Groups["name"].Value;
        string[] folders = [Path.GetDirectoryName(at.Source.Name) ?? "", .. includeFolders];

        // rstan's packages write the path from the folder of their programs with a slash before it.
        string path = folders.SelectMany(folder => new[] { Path.Combine(folder, name), Path.Combine(folder, name.TrimStart('/')) })
            .FirstOrDefault(File.Exists)
            ?? throw at.Error(
                $"The included file {name} was not found. Put it beside the program, or add its folder to the include paths.");
        if (_open.Contains(Path.GetFullPath(path)))
        {
            throw at.Error($"{name} includes itself. Remove this #include.");
        }

        if (Included.Count == ProgramLimits.IncludedFiles || _open.Count == ProgramLimits.Nesting
            || _tokens.Count > ProgramLimits.SourceBytes)
        {
            throw at.Error("The program includes too much. Check for files that include each other.");
        }

        Included.Add(path);
        _open.Add(Path.GetFullPath(path));
        Scan(Read(path));
        _open.RemoveAt(_open.Count - 1);
        return directive.Length;
    }
}
