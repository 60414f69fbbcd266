namespace Inference.Stan.Syntax;

internal enum Section
{
    Functions,
    Data,
    TransformedData,
    Parameters,
    TransformedParameters,
    Model,
    GeneratedQuantities,
}

/// <summary>A declared variable, and its place among the values of the program or of its function.</summary>
internal sealed record Symbol(string Name, StanType Type, Section Section, int Slot)
{
    /// <summary>Whether it is declared directly in a block of the program, and so is seen by later blocks.</summary>
    public bool IsGlobal { get; init; }

    public bool IsData { get; init; }

    /// <summary>For a variable that cannot be assigned, what it is.</summary>
    public string? ReadOnlyAs { get; init; }
}

/// <summary>A type as it is declared, with its sizes and constraints.</summary>
/// <param name="Name">The element's keyword, such as <c>simplex</c>.</param>
/// <param name="Type">The type without sizes.</param>
/// <param name="Sizes">The sizes of the vector or matrix.</param>
internal sealed record DeclaredType(string Name, StanType Type, Expression[] Sizes)
{
    public Expression[] ArraySizes { get; init; } = [];

    public DeclaredType[] Parts { get; init; } = [];

    /// <summary>Any of lower, upper, offset and multiplier.</summary>
    public Dictionary<string, Expression> Bounds { get; init; } = [];

    /// <summary>Whether its keyword is a constraint, as <c>simplex</c> is.</summary>
    public bool IsStructured => Name is not ("int" or "real" or "vector" or "row_vector" or "matrix" or "tuple");

    public bool IsConstrained => IsStructured || Bounds.Count > 0 || Parts.Any(part => part.IsConstrained);

    public IEnumerable<Expression> Expressions =>
        [.. ArraySizes, .. Sizes, .. Bounds.Values, .. Parts.SelectMany(part => part.Expressions)];

    public DeclaredType InArray(Expression[] sizes) => this with { ArraySizes = sizes, Type = Type.InArray(sizes.Length) };
}

internal abstract record Statement(Position At)
{
    /// <summary>This statement and all within it, in the order of the text.</summary>
    public IEnumerable<Statement> Descendants()
    {
        for (Stack<Statement> rest = new([this]); rest.TryPop(out Statement? next);)
        {
            yield return next;
            Statement[] parts = next switch
            {
                Block block => [.. Enumerable.Reverse(block.Statements)],
                If branches => branches.Else is null ? [branches.Then] : [branches.Else, branches.Then],
                While loop => [loop.Body],
                For loop => [loop.Body],
                _ => [],
            };
            Array.ForEach(parts, rest.Push);
        }
    }
}

internal sealed record Declaration(Position At, string Name, DeclaredType Type, Expression? Initial) : Statement(At)
{
    public Symbol Symbol { get; set; } = null!;
}

/// <summary>An assignment. <c>x += y</c> is held as <c>x = x + y</c>.</summary>
internal sealed record Assignment(Position At, Expression Target, Expression Value) : Statement(At)
{
    /// <summary>The variables that it changes.</summary>
    public IEnumerable<Symbol> Assigned => RootsOf(Target);

    private static IEnumerable<Symbol> RootsOf(Expression target) =>
        target is Collection ? target.Children.SelectMany(RootsOf) : [target.Root!.Symbol!];
}

/// <summary><c>target +=</c> or <c>jacobian +=</c>.</summary>
internal sealed record Increment(Position At, Expression Value, bool IsJacobian) : Statement(At)
{
    /// <summary>What the statement means where the program has a variable named jacobian.</summary>
    public Assignment? Instead { get; set; }
}

/// <summary>A <c>~</c> statement. The checker turns the call into that of the log density, with the left side first.</summary>
internal sealed record Tilde(Position At, Call Density, bool IsTruncated, Expression? Lower, Expression? Upper) : Statement(At)
{
    /// <summary>The program's own log CDF and log complementary CDF, where it truncates its own distribution.</summary>
    public (FunctionDefinition? Below, FunctionDefinition? Above) Tails { get; set; }
}

internal sealed record CallStatement(Position At, Call Call) : Statement(At);

internal sealed record If(Position At, Expression Condition, Statement Then, Statement? Else) : Statement(At);

internal sealed record While(Position At, Expression Condition, Statement Body) : Statement(At);

/// <summary>A loop over a range, or over the elements of <paramref name="From"/> if there is no end.</summary>
internal sealed record For(Position At, string Name, Expression From, Expression? To, Statement Body) : Statement(At)
{
    public Symbol Symbol { get; set; } = null!;
}

internal sealed record Block(Position At, Statement[] Statements) : Statement(At);

internal sealed record Jump(Position At, bool IsBreak) : Statement(At);

internal sealed record Return(Position At, Expression? Value) : Statement(At);

/// <summary>print, reject or fatal_error.</summary>
internal sealed record Message(Position At, string Verb, Expression[] Parts) : Statement(At);

internal sealed record Argument(Position At, string Name, StanType Type, bool IsData);

internal sealed class FunctionDefinition(Position at, string name, StanType returns, Argument[] arguments, Block? body)
{
    public Position At => at;

    public string Name => name;

    public StanType Returns => returns;

    public Argument[] Arguments => arguments;

    public StanType[] Types { get; } = [.. arguments.Select(argument => argument.Type)];

    /// <summary>Null for a function that is only declared.</summary>
    public Block? Body => body;

    public int Slots { get; set; }

    public override string ToString() => $"{name}({string.Join(", ", Types.AsEnumerable())})";
}

internal sealed class ProgramTree
{
    public List<FunctionDefinition> Functions { get; } = [];

    public Dictionary<Section, Statement[]> Sections { get; } = [];

    public int Slots { get; set; }

    /// <summary>The variables that the generated quantities read.</summary>
    public HashSet<Symbol> ReadInGenerated { get; set; } = [];

    public Statement[] this[Section section] => Sections.GetValueOrDefault(section, []);

    public static string NameOf(Section section) => section switch
    {
        Section.TransformedData => "transformed data",
        Section.TransformedParameters => "transformed parameters",
        Section.GeneratedQuantities => "generated quantities",
        _ => section.ToString().ToLowerInvariant(),
    };

    public Declaration[] Declarations(Section section) => [.. this[section].OfType<Declaration>()];
}
