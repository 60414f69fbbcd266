using System.Globalization;

namespace Inference.Stan.Syntax;

/// <summary>Parses expressions by precedence climbing.</summary>
internal sealed class ExpressionParser(TokenReader tokens)
{
    private const int Additive = 5;

    public Expression Parse() => tokens.Nested(() =>
    {
        Expression condition = Binary(1);
        if (!tokens.Is("?"))
        {
            return condition;
        }

        Position at = tokens.Take().At;
        Expression whenTrue = Parse();
        tokens.Expect(":");
        return new Conditional(at, condition, whenTrue, Parse());
    });

    /// <summary>An expression without comparisons, so that a &gt; can close the bounds that it stands in.</summary>
    public Expression Bound() => Binary(Additive);

    private static int Precedence(Token token) => token.Kind != TokenKind.Symbol ? 0 : token.Text switch
    {
        "||" => 1,
        "&&" => 2,
        "==" or "!=" => 3,
        "<" or "<=" or ">" or ">=" => 4,
        "+" or "-" => Additive,
        "*" or "/" or "%" or ".*" or "./" => 6,
        "\\" or "%/%" => 7,
        _ => 0,
    };

    private static Literal Number(Token token)
    {
        double value = double.Parse(token.Text.Replace("_", "", StringComparison.Ordinal), CultureInfo.InvariantCulture);
        return token.Kind switch
        {
            TokenKind.Integer when token.Text is ['0', _, ..] => throw token.At.Error("An integer cannot start with 0. Remove the zero."),
            TokenKind.Integer when value > int.MaxValue =>
                throw token.At.Error($"An integer can be at most {int.MaxValue}. Add a decimal point to make this a real."),
            _ => new Literal(token.At, value, token.Kind == TokenKind.Integer),
        };
    }

    private Expression Binary(int least)
    {
        Expression left = Unary();
        while (Precedence(tokens.Next) is var precedence && precedence >= least)
        {
            Token symbol = tokens.Take();
            left = new Call(symbol.At, symbol.Text, left, Binary(precedence + 1));
        }

        return left;
    }

    private Expression Unary()
    {
        if (tokens.Is("-") || tokens.Is("+") || tokens.Is("!"))
        {
            Token sign = tokens.Take();
            return new Call(sign.At, sign.Text, tokens.Nested(Unary));
        }

        Expression operand = Postfix();
        if (!tokens.Is("^") && !tokens.Is(".^"))
        {
            return operand;
        }

        Token power = tokens.Take();
        return new Call(power.At, power.Text, operand, tokens.Nested(Unary));
    }

    private Expression Postfix()
    {
        for (Expression operand = Primary(); ;)
        {
            Token next = tokens.Next;
            if (tokens.Skip("["))
            {
                operand = new Indexed(next.At, operand, tokens.List(Subscript, "]"));
            }
            else if (tokens.Skip("'"))
            {
                operand = new Call(next.At, "'", operand);
            }
            else if (next is { Kind: TokenKind.Real, Text: ['.', .. var digits] }
                && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int part))
            {
                operand = new Projection(tokens.Take().At, operand, part);
            }
            else
            {
                return operand;
            }
        }
    }

    private Subscript Subscript()
    {
        Expression? first = IsAtEnd() || tokens.Is(":") ? null : Parse();
        if (!tokens.Skip(":"))
        {
            return new(first, null, IsRange: first is null);
        }

        return new(first, IsAtEnd() ? null : Parse(), IsRange: true);

        bool IsAtEnd() => tokens.Is(",") || tokens.Is("]");
    }

    private Expression Primary()
    {
        Token token = tokens.Next;
        if (token.Kind is TokenKind.Integer or TokenKind.Real)
        {
            return Number(tokens.Take());
        }

        if (token.Kind == TokenKind.Word && (!TokenReader.IsReserved(token.Text) || (tokens.Is("target") && tokens.Is("(", 1))))
        {
            tokens.Take();
            return tokens.Skip("(") ? Arguments(token) : new Variable(token.At, token.Text);
        }

        if (tokens.Skip("("))
        {
            Expression first = Parse();
            if (tokens.Skip(","))
            {
                return new Collection(token.At, '(', [first, .. tokens.List(Parse, ")", mayBeEmpty: true)]);
            }

            tokens.Expect(")", "Check that the brackets match.");
            return first;
        }

        if (tokens.Skip("{"))
        {
            return new Collection(token.At, '{', tokens.List(Parse, "}"));
        }

        return tokens.Skip("[")
            ? new Collection(token.At, '[', tokens.List(Parse, "]", mayBeEmpty: true))
            : throw tokens.Unexpected("an expression");
    }

    private Call Arguments(Token name)
    {
        if (tokens.Skip(")"))
        {
            return new(name.At, name.Text);
        }

        Expression first = Parse();
        if (tokens.Skip("|"))
        {
            return new(name.At, name.Text, [first, .. tokens.List(Parse, ")", mayBeEmpty: true)]) { HasBar = true };
        }

        if (tokens.Skip(","))
        {
            return new(name.At, name.Text, [first, .. tokens.List(Parse, ")")]);
        }

        tokens.Expect(")", "Put commas between arguments, and check that the brackets match.");
        return new(name.At, name.Text, first);
    }
}
