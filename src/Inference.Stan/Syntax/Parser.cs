using Inference.Common;

namespace Inference.Stan.Syntax;

/// <summary>Parses a program's blocks, functions and statements.</summary>
internal sealed class Parser
{
    private readonly TokenReader _tokens;
    private readonly ExpressionParser _expressions;
    private readonly TypeParser _types;

    public Parser(List<Token> tokens)
    {
        _tokens = new(tokens);
        _expressions = new(_tokens);
        _types = new(_tokens, _expressions);
    }

    public ProgramTree Parse()
    {
        var program = new ProgramTree();
        foreach (Section section in Enum.GetValues<Section>())
        {
            string[] words = ProgramTree.NameOf(section).Split(' ');
            if (!_tokens.Is(words[0]) || (words.Length == 2 && !_tokens.Is(words[1], 1)))
            {
                continue;
            }

            Array.ForEach(words, word => _tokens.Expect(word));
            if (section == Section.Functions)
            {
                for (_tokens.Expect("{"); !_tokens.Skip("}");)
                {
                    program.Functions.Add(Function());
                }
            }
            else
            {
                program.Sections[section] = Block().Statements;
            }
        }

        return _tokens.Next.Kind == TokenKind.End ? program : throw _tokens.Unexpected(
            "a block or the end of the file",
            $"The blocks come once each, in this order: {string.Join(", ", Enum.GetValues<Section>().Select(ProgramTree.NameOf))}.");
    }

    private FunctionDefinition Function()
    {
        StanType returns = _tokens.Skip("void") ? StanType.Void : _types.Unsized();
        Token name = _tokens.Name();
        _tokens.Expect("(", "The functions block holds only functions.");
        Argument[] arguments = _tokens.List(Argument, ")", mayBeEmpty: true);
        return new(name.At, name.Text, returns, arguments, _tokens.Skip(";") ? null : new Block(name.At, [Statement()]));
    }

    private Argument Argument()
    {
        bool isData = _tokens.Skip("data");
        StanType type = _types.Unsized();
        Token name = _tokens.Name();
        return new(name.At, name.Text, type, isData);
    }

    private Block Block()
    {
        Position at = _tokens.Expect("{").At;
        List<Statement> statements = [];
        while (!_tokens.Skip("}"))
        {
            if (_tokens.Next.Kind == TokenKind.End)
            {
                throw at.Error("This brace is never closed. Add a }.");
            }

            statements.AddRange(_types.IsAtType ? Declarations() : [Statement()]);
        }

        return new(at, [.. statements]);
    }

    private List<Statement> Declarations()
    {
        DeclaredType type = _types.Declared();
        List<Statement> declared = [];
        do
        {
            Token name = _tokens.Name();

            // Before Stan 2.33 an array's sizes followed its name.
            DeclaredType whole = type.ArraySizes.Length == 0 && _tokens.Skip("[") ? type.InArray(_types.ArraySizes()) : type;
            declared.Add(new Declaration(name.At, name.Text, whole, _tokens.Skip("=") ? _expressions.Parse() : null));
        }
        while (_tokens.Skip(","));
        _tokens.EndStatement();
        return declared;
    }

    private Statement Statement() => _tokens.Nested(() =>
    {
        Position at = _tokens.Next.At;
        if (_tokens.Is("{") && !_tokens.IsAtArray())
        {
            return Block();
        }

        if (_types.IsAtType)
        {
            return new Block(at, [.. Declarations()]);
        }

        if (_tokens.Skip("if"))
        {
            return Branches(at);
        }

        if (_tokens.Skip("while"))
        {
            return new While(at, Condition(), Statement());
        }

        if (_tokens.Skip("for"))
        {
            return Loop();
        }

        if (_tokens.Skip("profile"))
        {
            _tokens.Expect("(");
            _ = _tokens.Next.Kind == TokenKind.Text ? _tokens.Take() : throw _tokens.Unexpected("the profile's name in quotes");
            _tokens.Expect(")");
            return Block();
        }

        Statement simple = _tokens.Is(";") ? new Block(at, []) : Simple(at);
        _tokens.EndStatement();
        return simple;
    });

    private If Branches(Position at) => new(at, Condition(), Statement(), _tokens.Skip("else") ? Otherwise(_tokens.Next.At) : null);

    private Statement Otherwise(Position at) => _tokens.Skip("if") ? _tokens.Nested(() => Branches(at), isLink: true) : Statement();

    private Expression Condition()
    {
        _tokens.Expect("(");
        Expression condition = _expressions.Parse();
        _tokens.Expect(")", _tokens.Is("=") ? "To compare, write ==." : "");
        return condition;
    }

    private For Loop()
    {
        _tokens.Expect("(");
        Token name = _tokens.Name();
        _tokens.Expect("in", "Write a loop as for (n in 1:N).");
        Expression from = _expressions.Parse();
        Expression? to = _tokens.Skip(":") ? _expressions.Parse() : null;
        _tokens.Expect(")");
        return new(name.At, name.Text, from, to, Statement());
    }

    private Statement Simple(Position at)
    {
        if (_tokens.Is("break") || _tokens.Is("continue"))
        {
            return new Jump(at, _tokens.Take().Text == "break");
        }

        if (_tokens.Skip("return"))
        {
            return new Return(at, _tokens.Is(";") ? null : _expressions.Parse());
        }

        if (_tokens.Is("print") || _tokens.Is("reject") || _tokens.Is("fatal_error"))
        {
            string verb = _tokens.Take().Text;
            _tokens.Expect("(");
            return new Message(at, verb, _tokens.List(Printable, ")"));
        }

        if (_tokens.Is("target") || (_tokens.Is("jacobian") && _tokens.Is("+=", 1)))
        {
            bool isJacobian = _tokens.Take().Text == "jacobian";
            _tokens.Expect("+=", "The log density can only be added to.");
            return new Increment(at, _expressions.Parse(), isJacobian);
        }

        return AfterExpression(at, _expressions.Parse());
    }

    private Expression Printable() =>
        _tokens.Next.Kind == TokenKind.Text ? new Quoted(_tokens.Next.At, _tokens.Take().Text) : _expressions.Parse();

    private Statement AfterExpression(Position at, Expression left)
    {
        Token next = _tokens.Next;
        if (next is { Kind: TokenKind.Symbol, Text: "=" or "+=" or "-=" or "*=" or "/=" or ".*=" or "./=" })
        {
            _tokens.Take();
            Expression value = _expressions.Parse();
            return new Assignment(next.At, left, next.Text == "=" ? value : new Call(next.At, next.Text[..^1], left, value));
        }

        if (_tokens.Skip("~"))
        {
            return Sampling(left);
        }

        return left switch
        {
            Call { Name: "<" } arrow => throw arrow.At.Error("This is no statement. If <- was meant to assign, write =."),
            Call call when char.IsLetter(call.Name[0]) => new CallStatement(at, call),
            Variable word when (next.Kind == TokenKind.Word || left.At.Line == next.At.Line)
                && Spelling.Nearest(word.Name, TypeParser.Names) is { } type =>
                    throw at.Error($"{word.Name} is no type. Did you mean {type}?"),
            _ => throw _tokens.Unexpected("'=' or '~'", "A statement assigns, samples or calls a function."),
        };
    }

    private Tilde Sampling(Expression left)
    {
        Token name = _tokens.Name();
        _tokens.Expect("(", "A distribution's arguments follow it in round brackets.");
        var density = new Call(name.At, name.Text, [left, .. _tokens.List(_expressions.Parse, ")", mayBeEmpty: true)]) { HasBar = true };
        if (!_tokens.Skip("T"))
        {
            return new(name.At, density, false, null, null);
        }

        _tokens.Expect("[");
        Expression? lower = _tokens.Is(",") ? null : _expressions.Parse();
        _tokens.Expect(",", "Write truncation as T[lower, upper], T[lower, ] or T[, upper].");
        Expression? upper = _tokens.Is("]") ? null : _expressions.Parse();
        _tokens.Expect("]");
        return new(name.At, density, true, lower, upper);
    }
}
