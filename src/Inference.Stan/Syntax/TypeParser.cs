namespace Inference.Stan.Syntax;

/// <summary>Parses the types of declarations, which have sizes, and those of functions, which have none.</summary>
internal sealed class TypeParser(TokenReader tokens, ExpressionParser expressions)
{
    // For each keyword, its kind and the least and the greatest number of sizes.
    private static readonly Dictionary<string, (Kind Kind, int Least, int Most)> Keywords = new()
    {
        ["int"] = (Kind.Int, 0, 0),
        ["real"] = (Kind.Real, 0, 0),
        ["vector"] = (Kind.Vector, 1, 1),
        ["row_vector"] = (Kind.RowVector, 1, 1),
        ["matrix"] = (Kind.Matrix, 2, 2),
        ["ordered"] = (Kind.Vector, 1, 1),
        ["positive_ordered"] = (Kind.Vector, 1, 1),
        ["simplex"] = (Kind.Vector, 1, 1),
        ["unit_vector"] = (Kind.Vector, 1, 1),
        ["sum_to_zero_vector"] = (Kind.Vector, 1, 1),
        ["sum_to_zero_matrix"] = (Kind.Matrix, 2, 2),
        ["cholesky_factor_corr"] = (Kind.Matrix, 1, 1),
        ["cholesky_factor_cov"] = (Kind.Matrix, 1, 2),
        ["corr_matrix"] = (Kind.Matrix, 1, 1),
        ["cov_matrix"] = (Kind.Matrix, 1, 1),
        ["row_stochastic_matrix"] = (Kind.Matrix, 2, 2),
        ["column_stochastic_matrix"] = (Kind.Matrix, 2, 2),
    };

    public static IEnumerable<string> Names => Keywords.Keys;

    public bool IsAtType => tokens.Next is { Kind: TokenKind.Word, Text: var word }
        && (Keywords.ContainsKey(word) || word is "array" or "tuple" || IsComplex(word));

    public DeclaredType Declared()
    {
        if (!tokens.Skip("array"))
        {
            return Element();
        }

        tokens.Expect("[", "Give the array's sizes, as in array[N] real.");
        Expression[] sizes = ArraySizes();
        return Element().InArray(sizes);
    }

    /// <summary>The sizes that follow an opening bracket.</summary>
    public Expression[] ArraySizes() => tokens.List(expressions.Parse, "]") is { Length: <= ProgramLimits.Nesting } sizes
        ? sizes
        : throw tokens.Next.At.Error($"An array can have at most {ProgramLimits.Nesting} dimensions.");

    public StanType Unsized()
    {
        int dimensions = tokens.Skip("array") ? Commas() : 0;
        if (tokens.Skip("tuple"))
        {
            return new(Kind.Tuple, dimensions, TupleParts(Unsized));
        }

        Token word = Keyword();
        var type = new DeclaredType(word.Text, new(Keywords[word.Text].Kind), []);
        if (type.IsStructured || tokens.Is("<"))
        {
            throw word.At.Error($"The types in a function's signature have no constraints. Write plain {type.Type}.");
        }

        // Before Stan 2.33 an array was written real[].
        return type.Type.InArray(dimensions == 0 && tokens.Is("[") ? Commas() : dimensions);
    }

    private static bool IsComplex(string word) => word is "complex" or "complex_vector" or "complex_row_vector" or "complex_matrix";

    private int Commas()
    {
        int dimensions = 1;
        for (tokens.Expect("["); tokens.Skip(",");)
        {
            dimensions++;
        }

        tokens.Expect("]", "The types in a function's signature have no sizes.");
        return dimensions;
    }

    private Token Keyword()
    {
        if (IsComplex(tokens.Next.Text))
        {
            throw tokens.Next.At.Refusal($"Complex numbers are not supported, and so neither is the type {tokens.Next.Text}.");
        }

        return tokens.Next.Kind == TokenKind.Word && Keywords.ContainsKey(tokens.Next.Text)
            ? tokens.Take()
            : throw tokens.Unexpected("a type such as int, real, vector or matrix");
    }

    private T[] TupleParts<T>(Func<T> parse)
    {
        tokens.Expect("(");
        T first = tokens.Nested(parse);
        tokens.Expect(",", "A tuple has several parts, or a comma after its only one.");
        return [first, .. tokens.List(() => tokens.Nested(parse), ")", mayBeEmpty: true)];
    }

    private DeclaredType Element()
    {
        if (tokens.Skip("tuple"))
        {
            DeclaredType[] parts = TupleParts(Declared);
            return new("tuple", new(Kind.Tuple, 0, [.. parts.Select(part => part.Type)]), []) { Parts = parts };
        }

        Token word = Keyword();
        (Kind kind, int least, int most) = Keywords[word.Text];
        var type = new DeclaredType(word.Text, new(kind), []);
        if (!type.IsStructured && tokens.Skip("<"))
        {
            ReadBounds(type);
        }

        if (most == 0)
        {
            return type;
        }

        tokens.Expect("[", $"A {word.Text} needs its size, as in {word.Text}[{(least == 1 ? "N" : "M, N")}].");
        Expression[] sizes = tokens.List(expressions.Parse, "]");
        if (sizes.Length < least || sizes.Length > most)
        {
            throw word.At.Error($"A {word.Text} takes {(most == 1 ? "one size" : "two sizes")}, but this has {sizes.Length}.");
        }

        return type with { Sizes = kind == Kind.Matrix ? [sizes[0], sizes[^1]] : sizes };
    }

    private void ReadBounds(DeclaredType type)
    {
        string[] allowed = type.Name == "int" ? ["lower", "upper"] : ["lower", "upper", "offset", "multiplier"];
        do
        {
            int found = Array.FindIndex(allowed, word => tokens.Is(word));
            string name = found >= 0 ? tokens.Take().Text : throw tokens.Unexpected(string.Join(" or ", allowed));
            tokens.Expect("=");
            type.Bounds[name] = expressions.Bound();
            allowed = type.Bounds.Count == 1 ? [allowed[found ^ 1]] : [];
        }
        while (allowed.Length > 0 && tokens.Skip(","));
        tokens.Expect(">", "Put a bound with a comparison or a ? in round brackets.");
    }
}
