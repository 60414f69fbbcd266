using Inference.Common;
using Inference.Stan.Syntax;

namespace Inference.Stan.Checking;

/// <summary>Gives each expression its type, and each name its variable or function.</summary>
internal sealed class ExpressionChecker(Scope scope, List<Call> unsupported)
{
    private readonly CallChecker _calls = new(scope, unsupported);

    public CallChecker Calls => _calls;

    /// <summary>Checks an expression that has to have a value.</summary>
    public StanType Check(Expression expression) => CheckAny(expression) switch
    {
        { Kind: Kind.Void } => throw expression.At.Error("This function returns nothing, so it cannot stand in an expression."),
        { Kind: Kind.Function } => throw expression.At.Error("This is a function, but a value is needed. Call it with round brackets."),
        var type => type,
    };

    public void Expect(Expression expression, StanType wanted, string role)
    {
        if (!wanted.Accepts(Check(expression)))
        {
            string cure = wanted.IsInt && expression.Type.IsScalar ? " Compare the real with something, or use integers throughout." : "";
            throw expression.At.Error($"{role} must be of type {wanted}, but this is {expression.Type}.{cure}");
        }
    }

    public void CheckArguments(Call call)
    {
        foreach (Expression argument in call.Children)
        {
            _ = argument is Variable ? CheckAny(argument) : Check(argument);
        }
    }

    public StanType CheckAny(Expression expression)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        expression.Type = expression switch
        {
            Literal literal => literal.IsInt ? StanType.Int : StanType.Real,
            Variable variable => TypeOf(variable),
            Call call => TypeOf(call),
            Conditional conditional => TypeOf(conditional),
            Indexed indexed => TypeOf(indexed),
            Projection projection => TypeOf(projection),
            _ => TypeOf((Collection)expression),
        };
        expression.IsData = !expression.Type.HoldsReals || scope.Section == Section.GeneratedQuantities || expression switch
        {
            Variable variable => variable.Symbol?.IsData ?? true,
            Call { Name: "target" } => false,
            _ => Array.TrueForAll(expression.Children, child => child.IsData),
        };
        return expression.Type;
    }

    private StanType TypeOf(Variable variable)
    {
        if ((variable.Symbol = scope.Find(variable.Name)) is { } symbol)
        {
            return symbol.Type;
        }

        if (scope.Functions.Contains(Suffixes.Normalised(variable.Name)))
        {
            return StanType.Function;
        }

        string cure = Spelling.Nearest(variable.Name, scope.Names) is { } nearest
            ? $"Did you mean {nearest}?"
            : "Declare it before this line.";
        throw variable.At.Error($"There is no variable {variable.Name} here. {cure}");
    }

    private StanType TypeOf(Call call)
    {
        _calls.RequireKnown(call);
        CheckArguments(call);
        return _calls.Check(call);
    }

    private StanType TypeOf(Conditional conditional)
    {
        Expect(conditional.Children[0], StanType.Int, "A condition");
        (StanType whenTrue, StanType whenFalse) = (Check(conditional.Children[1]), Check(conditional.Children[2]));
        return whenTrue.CommonWith(whenFalse)
            ?? throw conditional.At.Error($"The two sides of this choice must have one type, but they are {whenTrue} and {whenFalse}.");
    }

    private StanType TypeOf(Projection projection)
    {
        StanType tuple = Check(projection.Children[0]);
        return tuple.IsTuple && projection.Part >= 1 && projection.Part <= tuple.Parts!.Length
            ? tuple.Parts[projection.Part - 1]
            : throw projection.At.Error($"A value of type {tuple} has no part {projection.Part}.");
    }

    private StanType TypeOf(Indexed indexed)
    {
        StanType whole = Check(indexed.Children[0]);
        foreach (Subscript subscript in indexed.Subscripts)
        {
            foreach (Expression index in new[] { subscript.First, subscript.Last }.OfType<Expression>())
            {
                if (Check(index).Kind != Kind.Int || index.Type.Dimensions > (subscript.IsRange ? 0 : 1))
                {
                    throw index.At.Error($"An index must be an integer, a range of them or an array of them, but this is {index.Type}.");
                }
            }
        }

        bool[] singles = [.. indexed.Subscripts.Select(subscript => subscript.IsSingle)];
        Kind element = (whole.Kind, singles.Skip(whole.Dimensions).ToArray()) switch
        {
            (_, []) or (Kind.Vector or Kind.RowVector or Kind.Matrix, [false]) or (Kind.Matrix, [false, false]) => whole.Kind,
            (Kind.Vector or Kind.RowVector, [true]) or (Kind.Matrix, [true, true]) => Kind.Real,
            (Kind.Matrix, [true] or [true, false]) => Kind.RowVector,
            (Kind.Matrix, [false, true]) => Kind.Vector,
            _ => throw indexed.At.Error(
                $"A value of type {whole} cannot take {singles.Length} {(singles.Length == 1 ? "index" : "indices")}."),
        };
        return whole with { Kind = element, Dimensions = whole.Dimensions - singles.Take(whole.Dimensions).Count(single => single) };
    }

    private StanType TypeOf(Collection collection)
    {
        StanType[] items = [.. collection.Children.Select(Check)];
        if (collection.Bracket == '(')
        {
            return new(Kind.Tuple, 0, items);
        }

        StanType common = items.FirstOrDefault(StanType.Real);
        foreach (Expression item in collection.Children)
        {
            common = common.CommonWith(item.Type) ?? throw item.At.Error($"This element is {item.Type}, but those before it are {common}.");
        }

        return collection.Bracket switch
        {
            '{' => common.InArray(),
            _ when common.IsScalar => StanType.RowVector,
            _ when common == StanType.RowVector => StanType.Matrix,
            _ => throw collection.At.Error(
                $"Square brackets join numbers or row vectors, but these are {common}. For an array, use braces."),
        };
    }
}
