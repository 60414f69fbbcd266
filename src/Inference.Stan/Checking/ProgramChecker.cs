using Inference.Stan.Library;
using Inference.Stan.Syntax;

namespace Inference.Stan.Checking;

/// <summary>Checks a whole program against Stan's rules, and fills in what the tree leaves open.</summary>
internal static class ProgramChecker
{
    /// <returns>The calls that are valid but cannot be run.</returns>
    public static List<Call> Check(ProgramTree program)
    {
        List<Call> unsupported = [];
        program.Functions.ForEach(function => CheckSignature(function, program.Functions));
        program.Functions.RemoveAll(function => function.Body is null);
        ILookup<string, FunctionDefinition> functions = program.Functions.ToLookup(function => function.Name);
        foreach (FunctionDefinition function in program.Functions)
        {
            var local = new Scope(functions, function);
            foreach (Argument argument in function.Arguments)
            {
                local.Declare(argument.At, argument.Name, argument.Type, readOnlyAs: "a function's argument", isData: argument.IsData);
            }

            new StatementChecker(local, unsupported).Check(function.Body!);
            function.Slots = local.Slots;
            if (function.Returns != StanType.Void && !NeverEnds(function.Body!))
            {
                throw function.At.Error(
                    $"{function.Name} can reach its end without returning a value. End every path with return or reject.");
            }
        }

        var scope = new Scope(functions);
        var statements = new StatementChecker(scope, unsupported);
        foreach (Section section in Enum.GetValues<Section>())
        {
            scope.Section = section;
            scope.Read.Clear();
            statements.CheckSection(program[section]);
        }

        (program.Slots, program.ReadInGenerated) = (scope.Slots, scope.Read);
        return unsupported;
    }

    private static void CheckSignature(FunctionDefinition function, List<FunctionDefinition> all)
    {
        string name = function.Name;
        FunctionDefinition[] same = [.. all.Where(other => other.Name == name && other.Types.SequenceEqual(function.Types))];
        string? problem = function switch
        {
            _ when Suffixes.Has(name, Suffixes.Unnormalised) => $"Define {Suffixes.Normalised(name)} instead, which gives {name} too.",
            _ when same[0].Returns != function.Returns => $"{function} is already declared with another result.",
            _ when same.First(other => other.Body is null == function.Body is null) != function => $"{function} is already declared.",
            _ when Suffixes.Has(name, Suffixes.Conditional) && function.Returns != StanType.Real => $"{name} must return real.",
            _ when Suffixes.Has(name, "_lpdf") && function.Types is [] or [{ Kind: Kind.Int }, ..] =>
                $"The first argument of {name} must hold reals. For integers, end the name in _lpmf.",
            _ when Suffixes.Has(name, "_lpmf") && function.Types is [] or [{ HoldsReals: true }, ..] =>
                $"The first argument of {name} must hold integers. For reals, end the name in _lpdf.",
            _ when !same[0].Arguments.Select(each => each.IsData).SequenceEqual(function.Arguments.Select(each => each.IsData)) =>
                $"{function} is already declared with other arguments marked as data.",
            _ when Catalogue.All[name].Any(overload => overload.Callback is not null) => $"{name} is Stan's, and cannot be overloaded.",
            _ => null,
        };
        if (problem is not null)
        {
            throw function.At.Error(problem);
        }

        if (Array.TrueForAll(same, other => other.Body is null))
        {
            throw function.At.Refusal($"{name} is declared but never defined. External C++ is not supported: write its body in Stan.");
        }
    }

    /// <summary>Whether no path runs on past the statement.</summary>
    private static bool NeverEnds(Statement statement) => statement switch
    {
        Return or Message { Verb: not "print" } => true,
        Block block => block.Statements.TakeWhile(each => !Jumps(each)).Any(NeverEnds),
        If { Else: { } otherwise } branches => NeverEnds(branches.Then) && NeverEnds(otherwise),
        While loop => NeverEnds(loop.Body) || (loop.Condition is Literal { Value: not 0 } && !Jumps(loop.Body, onlyBreaks: true)),
        For loop => NeverEnds(loop.Body),
        _ => false,
    };

    private static bool Jumps(Statement? statement, bool onlyBreaks = false) => statement switch
    {
        Jump jump => jump.IsBreak || !onlyBreaks,
        Block block => block.Statements.Any(each => Jumps(each, onlyBreaks)),
        If branches => Jumps(branches.Then, onlyBreaks) || Jumps(branches.Else, onlyBreaks),
        _ => false,
    };
}
