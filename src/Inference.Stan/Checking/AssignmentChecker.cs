using Inference.Stan.Syntax;

namespace Inference.Stan.Checking;

/// <summary>Checks that the left side of an assignment can be assigned here, and can hold the right side.</summary>
internal sealed class AssignmentChecker(Scope scope, ExpressionChecker expressions)
{
    public void Check(Assignment assignment)
    {
        StanType held = expressions.Check(assignment.Target);
        List<Expression> targets = [];
        CheckTarget(assignment.Target, targets);
        if (targets.Find(part => targets.Exists(other => other != part && Overlaps(part, other))) is { } twice)
        {
            throw twice.At.Error("This is assigned twice in one statement, or assigned while another part of the left side reads it.");
        }

        if (!held.Accepts(expressions.Check(assignment.Value)))
        {
            StanType given = assignment.Value.Type;
            string cure = (held.Kind, given.Kind) switch
            {
                (Kind.Vector, Kind.RowVector) or (Kind.RowVector, Kind.Vector) => " Transpose it with '.",
                (Kind.Int, Kind.Real) => " Declare the variable as real, or use to_int.",
                (Kind.Vector, _) when given is { Dimensions: 1, Kind: Kind.Real or Kind.Int } => " Convert it with to_vector.",
                (Kind.Vector, _) when given.IsScalar => " Repeat it with rep_vector.",
                _ => "",
            };
            throw assignment.At.Error($"The left side is {held}, so it cannot be given a value of type {given}.{cure}");
        }
    }

    /// <summary>Whether one target of an unpacking is, holds or is read by another, as far as their text shows.</summary>
    private static bool Overlaps(Expression target, Expression other) =>
        Path(other).StartsWith(Path(target), StringComparison.Ordinal) && !Path(target).Contains('?')
        || other.Descendants().OfType<Variable>().Any(read => read != other.Root && read.Symbol == target.Root!.Symbol);

    private static string Path(Expression target) => target switch
    {
        Variable variable => variable.Name + " ",
        Literal literal => FormattableString.Invariant($"{literal.Value} "),
        Projection projection => FormattableString.Invariant($"{Path(projection.Children[0])}.{projection.Part} "),
        Indexed indexed when Array.TrueForAll(indexed.Subscripts, each => each.IsSingle) => string.Concat(indexed.Children.Select(Path)),
        _ => "?",
    };

    private void CheckTarget(Expression target, List<Expression> targets)
    {
        if (target is Collection { Bracket: '(' })
        {
            Array.ForEach(target.Children, part => CheckTarget(part, targets));
            return;
        }

        targets.Add(target);
        Symbol symbol = target.Root?.Symbol ?? throw target.At.Error("Only a variable or a part of one can be assigned.");
        if (symbol.ReadOnlyAs is not null || symbol.Section != scope.Section)
        {
            string what = symbol.ReadOnlyAs ?? $"declared in {ProgramTree.NameOf(symbol.Section)}";
            throw target.Root.At.Error($"{symbol.Name} is {what}, so it cannot be assigned here. Copy it to a new variable.");
        }

        for (Expression part = target; part is not Variable; part = part.Children[0])
        {
            if (part != target && part is Indexed inner && !Array.TrueForAll(inner.Subscripts, subscript => subscript.IsSingle))
            {
                throw part.At.Error(
                    "On the left of an assignment, only the last brackets can hold a range or an array. Join the brackets.");
            }
        }
    }
}
