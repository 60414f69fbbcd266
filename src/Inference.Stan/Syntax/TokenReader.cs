namespace Inference.Stan.Syntax;

/// <summary>A cursor over tokens, which also bounds how deeply the parsers may recurse.</summary>
internal sealed class TokenReader(List<Token> tokens)
{
    private const int LinksInALevel = 5;

    private static readonly HashSet<string> Reserved =
    [
        .. ("for in while repeat until if then else true false target struct typedef export auto extern var static functions data "
            + "parameters transformed model generated quantities return break continue void print reject fatal_error profile int real "
            + "vector row_vector matrix complex complex_vector complex_row_vector complex_matrix array tuple ordered positive_ordered "
            + "simplex unit_vector sum_to_zero_vector sum_to_zero_matrix cholesky_factor_corr cholesky_factor_cov corr_matrix cov_matrix "
            + "row_stochastic_matrix column_stochastic_matrix").Split(' '),
    ];

    private int _next, _depth;

    public Token Next => Ahead(0);

    public static bool IsReserved(string word) => Reserved.Contains(word);

    public Token Ahead(int count) => tokens[Math.Min(_next + count, tokens.Count - 1)];

    public bool Is(string text, int ahead = 0) => Ahead(ahead) is { Kind: not TokenKind.Text } token && token.Text == text;

    public Token Take() => tokens[Math.Min(_next++, tokens.Count - 1)];

    public bool Skip(string text)
    {
        bool isThere = Is(text);
        _next += isThere ? 1 : 0;
        return isThere;
    }

    public Token Expect(string text, string cure = "") => Is(text) ? Take() : throw Unexpected($"'{text}'", cure);

    /// <summary>A missing semicolon is shown on the line that lacks it, and not on the next.</summary>
    public void EndStatement()
    {
        if (!Skip(";"))
        {
            throw tokens[_next - 1].At.Line < Next.At.Line
                ? tokens[_next - 1].At.Error($"Expected ';' after this, but found {Next}. End the statement with a semicolon.")
                : Unexpected("';'");
        }
    }

    public Token Name()
    {
        if (Next.Kind != TokenKind.Word)
        {
            throw Unexpected("a name");
        }

        return IsReserved(Next.Text) || Next.Text.EndsWith("__", StringComparison.Ordinal)
            ? throw Next.At.Error($"{Next} is reserved, so it cannot be a name. Choose another.")
            : Take();
    }

    public StanException Unexpected(string wanted, string cure = "") =>
        Next.At.Error($"Expected {wanted}, but found {Next}. {cure}".Trim());

    /// <summary>Whether the brace that comes next opens an array on the left of a <c>~</c>, and not a block.</summary>
    public bool IsAtArray()
    {
        int ahead = 0;
        for (int open = 0; (open += Is("{", ahead) ? 1 : 0) > 0 && !Is(";", ahead) && Ahead(ahead).Kind != TokenKind.End; ahead++)
        {
            open -= Is("}", ahead) ? 1 : 0;
        }

        return Is("~", ahead);
    }

    /// <summary>Parses something one level deeper. A link of an <c>else if</c> chain counts as a small part of a level.</summary>
    public T Nested<T>(Func<T> parse, bool isLink = false)
    {
        int cost = isLink ? 1 : LinksInALevel;
        if ((_depth += cost) > ProgramLimits.Nesting * LinksInALevel)
        {
            throw Next.At.Error(
                $"This is nested more than {ProgramLimits.Nesting} deep. Move the inner part into a variable or a function.");
        }

        T parsed = parse();
        _depth -= cost;
        return parsed;
    }

    /// <summary>Items between commas, up to and including the closing symbol.</summary>
    public T[] List<T>(Func<T> parse, string close, bool mayBeEmpty = false)
    {
        List<T> items = [];
        if (!(mayBeEmpty && Is(close)))
        {
            do
            {
                items.Add(parse());
            }
            while (Skip(","));
        }

        return Skip(close) ? [.. items] : throw Unexpected($"',' or '{close}'");
    }
}
