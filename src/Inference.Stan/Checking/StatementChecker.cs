using Inference.Common;
using Inference.Stan.Library;
using Inference.Stan.Syntax;

namespace Inference.Stan.Checking;

/// <summary>Checks declarations and statements: their types, and that each may stand in its block.</summary>
internal sealed class StatementChecker(Scope scope, List<Call> unsupported)
{
    private readonly ExpressionChecker _expressions = new(scope, unsupported);
    private readonly AssignmentChecker _assignments = new(scope, new(scope, unsupported));
    private int _loops;

    public void CheckSection(Statement[] statements)
    {
        if (scope.Section == Section.Model)
        {
            scope.Within(() => Array.ForEach(statements, Check));
            return;
        }

        foreach (Statement statement in statements)
        {
            if (scope.Section is Section.Data or Section.Parameters
                && statement is not (Declaration { Initial: null } or Block { Statements: [] }))
            {
                string block = ProgramTree.NameOf(scope.Section);
                throw statement.At.Error($"The {block} block only declares variables. Compute values in transformed {block}.");
            }

            if (statement is Declaration declaration)
            {
                Declare(declaration, isGlobal: true);
            }
            else
            {
                Check(statement);
            }
        }
    }

    public void Check(Statement statement)
    {
        switch (statement)
        {
            case Declaration declaration:
                Declare(declaration, isGlobal: false);
                break;
            case Assignment assignment:
                _assignments.Check(assignment);
                break;
            case Increment increment:
                Add(increment);
                break;
            case Tilde tilde:
                Sample(tilde);
                break;
            case CallStatement { Call: var call } when _expressions.CheckAny(call) != StanType.Void:
                throw call.At.Error($"The result of {call.Name} is not used. Assign it, or add it to the target with target +=.");
            case If branches:
                _expressions.Expect(branches.Condition, StanType.Int, "A condition");
                Array.ForEach([branches.Then, .. branches.Else is null ? [] : new[] { branches.Else }], Check);
                break;
            case While loop:
                _expressions.Expect(loop.Condition, StanType.Int, "A condition");
                Repeat(loop.Body);
                break;
            case For loop:
                scope.Within(() => Loop(loop));
                break;
            case Block block:
                scope.Within(() => Array.ForEach(block.Statements, Check));
                break;
            case Jump when _loops == 0:
                throw statement.At.Error("break and continue can stand only in a loop.");
            case Return exit:
                Leave(exit);
                break;
            case Message message:
                Array.ForEach(message.Parts, part => _ = part is Quoted ? null : _expressions.Check(part));
                break;
        }
    }

    private void Declare(Declaration declaration, bool isGlobal)
    {
        DeclaredType type = declaration.Type;
        if (!isGlobal && type.IsConstrained)
        {
            throw declaration.At.Error($"A local variable cannot be constrained. Declare {declaration.Name} as plain {type.Type}.");
        }

        if (isGlobal && scope.Section is Section.Parameters or Section.TransformedParameters && type.Type.HoldsInts)
        {
            throw declaration.At.Error(
                $"The {ProgramTree.NameOf(scope.Section)} block cannot declare integers. Sum a discrete unknown out.");
        }

        CheckType(type, isGlobal);
        declaration.Symbol = scope.Declare(declaration.At, declaration.Name, type.Type, isGlobal);
        if (declaration.Initial is { } initial)
        {
            _expressions.Expect(initial, type.Type, $"The value of {declaration.Name}");
        }
    }

    private void CheckType(DeclaredType type, bool isGlobal)
    {
        foreach (Expression size in type.ArraySizes.Concat(type.Sizes))
        {
            _expressions.Expect(size, StanType.Int, "A size");
            if (isGlobal && size.Descendants().FirstOrDefault(part => part is Variable { Symbol.Section: > Section.TransformedData }
                || (part is Call call && scope.Section != Section.TransformedData
                    && Suffixes.Has(call.Name, "_rng", "_lp"))) is { } varying)
            {
                throw varying.At.Error("This size must be the same in every draw, so it can use only data and transformed data.");
            }
        }

        foreach ((string name, Expression bound) in type.Bounds)
        {
            StanType given = _expressions.Check(bound), scalar = type.Name == "int" ? StanType.Int : StanType.Real;
            if (!scalar.Accepts(given) && !type.Type.Accepts(given) && !(type.Type with { Dimensions = 0 }).Accepts(given))
            {
                throw bound.At.Error($"{name} must be {scalar} or of the variable's own type, but this is {given}.");
            }
        }

        Array.ForEach(type.Parts, part => CheckType(part, isGlobal));
    }

    private void Add(Increment increment)
    {
        if (increment.IsJacobian && scope.Find("jacobian") is not null)
        {
            var variable = new Variable(increment.At, "jacobian");
            _assignments.Check(increment.Instead = new(increment.At, variable, new Call(increment.At, "+", variable, increment.Value)));
            return;
        }

        if (increment.IsJacobian && scope.Section != Section.TransformedParameters && !scope.IsInFunction("_jacobian"))
        {
            throw increment.At.Error("jacobian += can stand only in transformed parameters and in functions whose names end in _jacobian.");
        }

        if (!increment.IsJacobian)
        {
            RequireTarget(increment.At, "target +=");
        }

        if (!_expressions.Check(increment.Value).IsNumeric)
        {
            throw increment.Value.At.Error($"Only numbers can be added to the log density, but this is {increment.Value.Type}.");
        }
    }

    private void RequireTarget(Position at, string statement)
    {
        if (scope.Section != Section.Model && !scope.IsInFunction("_lp"))
        {
            throw at.Error($"{statement} can stand only in the model block and in functions whose names end in _lp.");
        }
    }

    private void Sample(Tilde tilde)
    {
        (Call density, string family, CallChecker calls) = (tilde.Density, tilde.Density.Name, _expressions.Calls);
        RequireTarget(tilde.At, "A ~ statement");
        _expressions.CheckArguments(density);
        StanType[] types = [.. density.Children.Select(argument => argument.Type)];
        string[] names = [.. Suffixes.Density.Select(suffix => family + suffix).Where(calls.Exists)];
        if (names.Length == 0)
        {
            calls.RequireKnown(new Call(tilde.At, family.StartsWith("laplace_", StringComparison.Ordinal) ? family : "target"));
            IEnumerable<string> known = Catalogue.All.Names.Concat(scope.Functions.Select(group => group.Key))
                .Where(name => Suffixes.Has(name, Suffixes.Density)).Select(name => name[..^5]);
            string cure = Spelling.Nearest(family, known) is { } nearest
                ? $"Did you mean {nearest}?"
                : $"Define {family}_lpdf in functions.";
            throw tilde.At.Error($"There is no distribution {family}. {cure}");
        }

        density.Name = Array.Find(names, name => calls.Best(tilde.At, name, types) is not null) ?? names[0];
        density.Type = calls.Check(density);
        if (tilde.IsTruncated)
        {
            Truncate(tilde, family, types);
        }
    }

    private void Truncate(Tilde tilde, string family, StanType[] types)
    {
        StanType bound = Suffixes.Has(tilde.Density.Name, "_lpmf") ? StanType.Int : StanType.Real;
        Array.ForEach(
            [.. new[] { tilde.Lower, tilde.Upper }.OfType<Expression>()], end => _expressions.Expect(end, bound, "A truncation bound"));
        if (tilde is { Lower: null, Upper: null })
        {
            return;
        }

        tilde.Tails = (Tail("_lcdf", tilde.Upper is not null), Tail("_lccdf", tilde.Upper is null));

        FunctionDefinition? Tail(string suffix, bool isNeeded)
        {
            FunctionDefinition? own = _expressions.Calls.Best(tilde.At, family + suffix, [bound, .. types[1..]]);
            bool exists = tilde.Density.Function is null ? Catalogue.All.Find(family + suffix, types) is not null : own is not null;
            return exists || !isNeeded
                ? own
                : throw tilde.At.Error($"{family} cannot be truncated, as there is no {family}{suffix} for these arguments.");
        }
    }

    private void Loop(For loop)
    {
        StanType element = StanType.Int;
        if (loop.To is null)
        {
            element = _expressions.Check(loop.From) switch
            {
                { Dimensions: > 0 } array => array.InArray(-1),
                { Kind: Kind.Vector or Kind.RowVector or Kind.Matrix } => StanType.Real,
                var other => throw loop.From.At.Error($"A loop runs over a range such as 1:N, or over a container, but this is {other}."),
            };
        }
        else
        {
            Array.ForEach([loop.From, loop.To], end => _expressions.Expect(end, StanType.Int, "A loop's bound"));
        }

        loop.Symbol = scope.Declare(loop.At, loop.Name, element, readOnlyAs: "a loop's variable", isData: loop.From.IsData);
        Repeat(loop.Body);
    }

    private void Repeat(Statement body)
    {
        _loops++;
        Check(body);
        _loops--;
    }

    private void Leave(Return exit)
    {
        FunctionDefinition function = scope.Function ?? throw exit.At.Error("return can stand only in a function.");
        if (exit.Value is null != (function.Returns == StanType.Void))
        {
            throw exit.At.Error($"{function.Name} is declared to return {function.Returns}, which this does not.");
        }

        if (exit.Value is not null)
        {
            _expressions.Expect(exit.Value, function.Returns, $"The result of {function.Name}");
        }
    }
}
