namespace Inference.Stan.Syntax;

/// <summary>A node of an expression's tree. The checker fills in the properties that can be set.</summary>
internal abstract class Expression
{
    protected Expression(Position at, params IEnumerable<Expression?> children)
    {
        (At, Children) = (at, [.. children.OfType<Expression>()]);
        foreach (Expression child in Children)
        {
            Height = Math.Max(Height, child.Height + 1);
        }

        if (Height > ProgramLimits.ExpressionHeight)
        {
            throw at.Error(
                $"This expression chains more than {ProgramLimits.ExpressionHeight} operations. Split it into several statements.");
        }
    }

    public Position At { get; }

    public Expression[] Children { get; }

    public int Height { get; }

    public StanType Type { get; set; } = StanType.Void;

    /// <summary>Whether Stan's rules let it stand where only data may.</summary>
    public bool IsData { get; set; }

    /// <summary>The variable of which this is the whole or a part, if there is one.</summary>
    public Variable? Root => this is Indexed or Projection ? Children[0].Root : this as Variable;

    public IEnumerable<Expression> Descendants()
    {
        for (Stack<Expression> rest = new([this]); rest.TryPop(out Expression? next);)
        {
            yield return next;
            Array.ForEach(next.Children, rest.Push);
        }
    }
}

internal sealed class Literal(Position at, double value, bool isInt) : Expression(at)
{
    public double Value => value;

    public bool IsInt => isInt;
}

/// <summary>Quoted text, which only print, reject and fatal_error take.</summary>
internal sealed class Quoted(Position at, string text) : Expression(at)
{
    public string Text => text;
}

/// <summary>A name: of a variable, or of a function that is passed to another.</summary>
internal sealed class Variable(Position at, string name) : Expression(at)
{
    public string Name => name;

    public Symbol? Symbol { get; set; }

    public FunctionDefinition? Function { get; set; }
}

/// <summary>A call of a function or an operator. Operators go by their symbols.</summary>
internal sealed class Call(Position at, string name, params Expression[] arguments) : Expression(at, arguments)
{
    public string Name { get; set; } = name;

    /// <summary>Whether a | follows the first argument.</summary>
    public bool HasBar { get; init; }

    /// <summary>The program's own function, or null for one of the library.</summary>
    public FunctionDefinition? Function { get; set; }
}

internal sealed class Conditional(Position at, Expression condition, Expression whenTrue, Expression whenFalse)
    : Expression(at, condition, whenTrue, whenFalse);

/// <summary>One index: a single one or an array of them in <paramref name="First"/>, or a range, whose ends may be left out.</summary>
internal sealed record Subscript(Expression? First, Expression? Last, bool IsRange)
{
    public bool IsSingle => !IsRange && First!.Type.IsInt;
}

internal sealed class Indexed(Position at, Expression target, Subscript[] subscripts)
    : Expression(at, [target, .. subscripts.SelectMany(subscript => new[] { subscript.First, subscript.Last })])
{
    public Subscript[] Subscripts => subscripts;
}

/// <summary>A part of a tuple, counted from 1.</summary>
internal sealed class Projection(Position at, Expression tuple, int part) : Expression(at, tuple)
{
    public int Part => part;
}

/// <summary>An array in braces, a row vector or matrix in square brackets, or a tuple in round ones.</summary>
internal sealed class Collection(Position at, char bracket, Expression[] items) : Expression(at, items)
{
    public char Bracket => bracket;
}
