using System.Runtime.CompilerServices;
using Inference.Stan.Library;
using Inference.Stan.Library.Functions;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>Turns checked expressions into closures, in which every name, overload and slot is already settled.</summary>
/// <param name="routineOf">The compiled form of one of the program's functions.</param>
internal sealed class ExpressionCompiler(Func<FunctionDefinition, Routine> routineOf)
{
    private const int HeightBetweenStackChecks = 32;

    public static Value[] Evaluate(Code[] codes, Frame frame)
    {
        var values = new Value[codes.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = codes[i](frame);
        }

        return values;
    }

    public Code[] Compile(IEnumerable<Expression> expressions) => [.. expressions.Select(Compile)];

    public Code Compile(Expression expression)
    {
        Code code = expression switch
        {
            Literal literal => Constant(literal.Value),
            Variable { Symbol.Slot: var slot } => frame => frame.Slots[slot],
            Variable passed => Callback(routineOf(passed.Function!)),
            Call call => Compile(call),
            Conditional conditional => Compile(conditional),
            Indexed indexed => Compile(indexed),
            Projection projection => Part(Compile(projection.Children[0]), projection.Part - 1),
            _ => Compile((Collection)expression),
        };
        return (expression.Height + 1) % HeightBetweenStackChecks != 0 ? code : frame =>
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return code(frame);
        };
    }

    /// <summary>Evaluates the arguments of a call of the library.</summary>
    public Func<Frame, Arguments> ArgumentsOf(Call call)
    {
        (Code[] arguments, StanType[] types, string name) = (Compile(call.Children), TypesOf(call), call.Name);
        return frame =>
        {
            Value[] values = Evaluate(arguments, frame);
            frame.Machine.At = call.At;
            return new(name, values, types, frame.Machine);
        };
    }

    public static Overload OverloadOf(Call call) => Catalogue.All.Find(Suffixes.Normalised(call.Name), TypesOf(call))!;

    public Func<Frame, Pick> Compile(Subscript subscript)
    {
        Code first = subscript.First is null ? Constant(1) : Compile(subscript.First);
        Code? last = subscript.Last is null ? null : Compile(subscript.Last);
        return subscript.IsRange ? frame => new(first(frame), last?.Invoke(frame).Int, IsRange: true) : frame => new(first(frame));
    }

    private static StanType[] TypesOf(Call call) => [.. call.Children.Select(argument => argument.Type)];

    private static Code Constant(Value value) => _ => value;

    private static Code Part(Code tuple, int part) => frame => tuple(frame)[part];

    /// <summary>A scalar under two single indices, of a matrix or of an array.</summary>
    private static Code Element(Code whole, Code first, Code second, string name, Position at) => frame =>
    {
        (Container items, Value row, Value column) = (whole(frame).Items, first(frame), second(frame));
        frame.Machine.At = at;
        if (!row.IsNumber || !column.IsNumber)
        {
            return Indexing.Read(items, [new(row), new(column)], name);
        }

        int i = Indexing.Check(row.Number, items.Rows, name);
        return items.Form == Form.Matrix
            ? items[(i * items.Columns) + Indexing.Check(column.Number, items.Columns, name)]
            : items[i][Indexing.Check(column.Number, items[i].Count, name)];
    };

    private static Code Callback(Routine routine) => frame =>
    {
        Machine machine = frame.Machine;
        return new(0, (Func<Value[], Value>)(arguments => routine.Call(machine, arguments, machine.At)));
    };

    private Code Compile(Call call)
    {
        if (call.Function is { } function)
        {
            (Routine routine, Code[] arguments) = (routineOf(function), Compile(call.Children));
            return frame => routine.Call(frame.Machine, Evaluate(arguments, frame), call.At);
        }

        if (call.Name == "target")
        {
            return _ => throw call.At.Refusal("target() is not supported, except within print. Keep a running sum in a variable.");
        }

        if (call.Children is [{ Type.IsScalar: true } left, { Type.IsScalar: true } right] && !char.IsLetter(call.Name[0])
            && Scalar(call, left, right) is { } direct)
        {
            return direct;
        }

        Func<Frame, Arguments> evaluate = ArgumentsOf(call);
        return OverloadOf(call).Body is { } body
            ? frame => body(evaluate(frame))
            : _ => throw call.At.Refusal($"{call.Name} is not supported with these arguments. Write it as a function in the program.");
    }

    /// <summary>The operators that loops spend their time in, and those that may skip their right side.</summary>
    private Code? Scalar(Call call, Expression left, Expression right)
    {
        if (call.Name is not ("+" or "-" or "*" or "<" or ">" or "==" or "&&" or "||") && (call.Name != "/" || call.Type.IsInt))
        {
            return null;
        }

        (Code a, Code b) = (Compile(left), Compile(right));
        return (call.Name, call.Type.IsInt) switch
        {
            ("+", false) => frame => a(frame) + b(frame),
            ("-", false) => frame => a(frame) - b(frame),
            ("*", false) => frame => a(frame) * b(frame),
            ("/", _) => frame => a(frame) / b(frame),
            ("+", _) => frame => Whole(a(frame) + b(frame), frame),
            ("-", _) => frame => Whole(a(frame) - b(frame), frame),
            ("*", _) => frame => Whole(a(frame) * b(frame), frame),
            ("<", _) => frame => a(frame) < b(frame),
            (">", _) => frame => a(frame) > b(frame),
            ("==", _) => frame => Arithmetic.Equal(a(frame), b(frame)),
            ("&&", _) => frame => a(frame) switch
            {
                { IsNumber: true } known => known.Number == 0 ? 0 : known & b(frame),
                var first => first & (frame.Under(first, b) ?? 0),
            },
            _ => frame => a(frame) switch
            {
                { IsNumber: true } known => known.Number != 0 ? 1 : known | b(frame),
                var first => first | (frame.Under(!first, b) ?? 0),
            },
        };

        Value Whole(Value result, Frame frame)
        {
            frame.Machine.At = call.At;
            return Operators.Whole(result);
        }
    }

    private Code Compile(Conditional conditional)
    {
        Code[] parts = Compile(conditional.Children);
        return frame =>
        {
            Value condition = parts[0](frame);
            if (condition.IsNumber)
            {
                return parts[condition.Number != 0 ? 1 : 2](frame);
            }

            (Value? whenTrue, Value? whenFalse) = (frame.Under(condition, parts[1]), frame.Under(!condition, parts[2]));
            frame.Machine.At = conditional.At;
            Value either = whenTrue ?? whenFalse ?? throw Fault.Rejection($"Both sides of this choice reject.");
            return Arithmetic.Where(condition, either, whenFalse ?? either);
        };
    }

    private Code Compile(Indexed indexed)
    {
        (Code whole, string name, Position at) = (Compile(indexed.Children[0]), indexed.Root?.Name ?? "this value", indexed.At);
        if (indexed.Subscripts is [{ IsSingle: true } only] && indexed.Children[0].Type != StanType.Matrix)
        {
            Code index = Compile(only.First!);
            return frame =>
            {
                (Value items, Value place) = (whole(frame), index(frame));
                frame.Machine.At = at;
                return place.IsNumber ? items[Indexing.Check(place.Number, items.Count, name)] : Indexing.Read(items, [new(place)], name);
            };
        }

        if (indexed.Subscripts is [{ IsSingle: true } first, { IsSingle: true } second] && indexed.Type.IsScalar)
        {
            return Element(whole, Compile(first.First!), Compile(second.First!), name, at);
        }

        Func<Frame, Pick>[] subscripts = [.. indexed.Subscripts.Select(Compile)];
        return frame =>
        {
            Value items = whole(frame);
            ReadOnlySpan<Pick> picks = subscripts is [var row, var column] ? [row(frame), column(frame)] : Picks(subscripts, frame);
            frame.Machine.At = at;
            return Indexing.Read(items, picks, name);
        };
    }

    public static Pick[] Picks(Func<Frame, Pick>[] subscripts, Frame frame) => Array.ConvertAll(subscripts, subscript => subscript(frame));

    private Code Compile(Collection collection)
    {
        Code[] items = Compile(collection.Children);
        Func<Value[], Value> join = collection.Bracket switch
        {
            '(' => values => Container.Of(Form.Tuple, values),
            '{' => values => Shaping.Alike(Container.Of(Form.Array, values)),
            _ when collection.Type == StanType.Matrix => values => Matrices.StackRows(Container.Of(Form.Array, values)),
            _ => values => Container.Of(Form.RowVector, values),
        };
        return frame =>
        {
            Value[] values = Evaluate(items, frame);
            frame.Machine.At = collection.At;
            return join(values);
        };
    }
}
