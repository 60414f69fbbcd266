using Inference.Stan.Library;
using Inference.Stan.Syntax;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;

namespace Inference.Stan.Evaluation;

/// <summary>Compiles the statements that add to the log density.</summary>
internal sealed class DensityCompiler(ExpressionCompiler expressions, Func<FunctionDefinition, Routine> routineOf)
{
    /// <summary>The call of a log density that a statement adds, whether by <c>~</c> or by <c>target +=</c>.</summary>
    public static Call? DensityOf(Statement statement) => statement switch
    {
        Tilde tilde => tilde.Density,
        Increment { IsJacobian: false, Value: Call call } when Suffixes.Has(Suffixes.Normalised(call.Name), Suffixes.Density) => call,
        _ => null,
    };

    public Action<Frame> Compile(Statement statement)
    {
        (Code? lower, Code? upper) = statement is Tilde tilde ? (Bound(tilde.Lower), Bound(tilde.Upper)) : (null, null);
        return DensityOf(statement) switch
        {
            { Function: not null } own => Own(own, lower, upper, (statement as Tilde)?.Tails ?? default),
            { } call when ExpressionCompiler.OverloadOf(call).Family is { } family => Known(call, family, lower, upper),
            var other => Plain(statement.At, other ?? ((Increment)statement).Value, statement is Increment { IsJacobian: true }),
        };
    }

    /// <summary>What the observed values are called: the first variable on the left, if there is one.</summary>
    private static string NameOf(Call density) => density.Children[0].Root?.Name
        ?? density.Children[0].Descendants().OfType<Variable>().LastOrDefault()?.Name ?? "data";

    private static void Add(Machine machine, Position site, string name, Value variate, Value terms)
    {
        if (variate.IsKnown && !machine.Live.IsNumber)
        {
            machine.Unclassified.Add(site);
        }

        machine.Terms.Add(site, machine.WhereLive(terms), variate.IsKnown && machine.Live.IsNumber ? (name, variate) : null);
    }

    private Code? Bound(Expression? bound) => bound is null ? null : expressions.Compile(bound);

    private Action<Frame> Plain(Position site, Expression added, bool isJacobian)
    {
        // By the convention of brms and others, a variable named lprior holds the log prior.
        (Code code, bool isPrior) = (expressions.Compile(added), added is Variable { Name: "lprior" });
        return isJacobian ? frame => frame.Machine.AddJacobian(Sum(code(frame))) : frame =>
        {
            frame.Machine.Terms.Add(site, frame.Machine.WhereLive(code(frame)));
            if (!isPrior)
            {
                frame.Machine.Unclassified.Add(site);
            }
        };
    }

    private Action<Frame> Known(Call call, Family family, Code? lower, Code? upper)
    {
        (Func<Frame, Arguments> evaluate, string name) = (expressions.ArgumentsOf(call), NameOf(call));
        Code[] bounds = [.. new[] { lower, upper }.OfType<Code>()];
        return frame =>
        {
            (Value[] ends, Arguments a, Machine machine) = (ExpressionCompiler.Evaluate(bounds, frame), evaluate(frame), frame.Machine);
            if (family.AsUnivariate(a) is not var (single, values))
            {
                Add(machine, call.At, name, a[0], family.Terms(a));
                return;
            }

            single = ends.Length == 0 ? single : single.Truncated(lower is not null, upper is not null);
            a = a with { Values = ends.Length == 0 ? values : [.. values, .. ends] };
            if (machine.Live.IsNumber)
            {
                machine.Terms.Add(call.At, name, single, a);
            }
            else
            {
                Add(machine, call.At, name, a[0], single.Terms(a));
            }
        };
    }

    private Action<Frame> Own(Call call, Code? lower, Code? upper, (FunctionDefinition? Below, FunctionDefinition? Above) tails)
    {
        (Code[] arguments, Routine density, string name) = (expressions.Compile(call.Children), routineOf(call.Function!), NameOf(call));
        FunctionDefinition? needed = upper is null ? tails.Above : tails.Below;
        Routine? tail = needed is null || (lower is null && upper is null) ? null : routineOf(needed);
        if (tail is not null && !call.Children[0].Type.IsScalar)
        {
            return _ => throw call.At.Refusal("Truncating the program's own distribution of a container is not supported. Loop over it.");
        }

        int gap = Suffixes.Has(call.Name, "_lpmf") ? 1 : 0;
        return frame =>
        {
            Value[] values = ExpressionCompiler.Evaluate(arguments, frame);
            Value term = density.Call(frame.Machine, values, call.At);
            if (tail is not null)
            {
                (Value? from, Value? to) = (lower?.Invoke(frame), upper?.Invoke(frame));
                Value mass = (from, to) switch
                {
                    ({ } least, { } greatest) => Scalars.LogDiffExp(Tail(greatest), Tail(least - gap)),
                    ({ } least, _) => Tail(least - gap),
                    _ => Tail(to!.Value),
                };
                Value isOutside = (values[0] < (from ?? double.NegativeInfinity)) | (values[0] > (to ?? double.PositiveInfinity));
                term = Where(isOutside, double.NegativeInfinity, term - mass);
            }

            Add(frame.Machine, call.At, name, values[0], term);

            Value Tail(Value at) => tail.Call(frame.Machine, [at, .. values[1..]], call.At);
        };
    }
}
