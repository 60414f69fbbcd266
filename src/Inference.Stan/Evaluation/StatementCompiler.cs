using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>Turns checked statements into closures. The same closures run on known numbers and on expressions of the parameters.</summary>
internal sealed class StatementCompiler
{
    private readonly Dictionary<FunctionDefinition, Routine> _routines;
    private readonly DensityCompiler _densities;
    private readonly LoopCompiler _loops;

    public StatementCompiler(IEnumerable<FunctionDefinition> functions)
    {
        _routines = functions.ToDictionary(function => function, function => new Routine(function));
        Expressions = new(function => _routines[function]);
        _densities = new(Expressions, function => _routines[function]);
        _loops = new(Expressions, Compile);
        foreach ((FunctionDefinition function, Routine routine) in _routines)
        {
            routine.Body = Compile(function.Body!);
        }
    }

    public ExpressionCompiler Expressions { get; }

    public Step Compile(IEnumerable<Statement> statements)
    {
        Step[] steps = [.. statements.Select(Compile)];
        return steps is [var only] ? only : frame =>
        {
            foreach (Step step in steps)
            {
                if (step(frame) is not Flow.Next and var flow)
                {
                    return flow;
                }
            }

            return Flow.Next;
        };
    }

    /// <summary>Evaluates the sizes of a declaration.</summary>
    public Func<Frame, SizedType> Sizes(Declaration declaration)
    {
        Func<Frame, SizedType> sizes = Sizes(declaration.Name, declaration.Type);
        return frame =>
        {
            frame.Machine.At = declaration.At;
            SizedType type = sizes(frame);
            frame.Machine.At = declaration.At;
            return type.Checked();
        };
    }

    private static Step Always(Action<Frame> action) => frame =>
    {
        action(frame);
        return Flow.Next;
    };

    private Func<Frame, SizedType> Sizes(string name, DeclaredType type)
    {
        (Code[] outer, Code[] inner) = (Expressions.Compile(type.ArraySizes), Expressions.Compile(type.Sizes));
        Func<Frame, SizedType>[] parts = [.. type.Parts.Select((part, k) => Sizes(FormattableString.Invariant($"{name}.{k + 1}"), part))];
        return frame => new(
            name, type, Array.ConvertAll(outer, size => size(frame).Int), Array.ConvertAll(inner, size => size(frame).Int),
            Array.ConvertAll(parts, part => part(frame).Checked()));
    }

    private Step Compile(Statement statement) => statement switch
    {
        Declaration declaration => Declare(declaration),
        Assignment assignment => Assign(assignment),
        Increment { Instead: { } assignment } => Assign(assignment),
        Increment or Tilde => Always(_densities.Compile(statement)),
        CallStatement call => Discard(Expressions.Compile(call.Call)),
        If branches => Branch(branches),
        While loop => _loops.Compile(loop),
        For loop => _loops.Compile(loop),
        Block block => Compile(block.Statements),
        Jump jump => frame => frame.Loop!.Jump(jump.IsBreak),
        Return exit => Leave(exit.Value is null ? _ => default : Expressions.Compile(exit.Value)),
        _ => Say((Message)statement),
    };

    private static Step Discard(Code code) => Always(frame => code(frame));

    private static Step Leave(Code result) => frame =>
    {
        frame.Return(result(frame));
        return Flow.Return;
    };

    private Step Declare(Declaration declaration)
    {
        (int slot, Func<Frame, SizedType> sizes) = (declaration.Symbol.Slot, Sizes(declaration));
        Value unset = declaration.Type.Type.IsInt ? int.MinValue : double.NaN;
        Step blank = declaration.Type.Type.IsScalar
            ? Always(frame => frame.Declare(slot, unset))
            : Always(frame => frame.Declare(slot, sizes(frame).Blank()));
        if (declaration.Initial is null)
        {
            return blank;
        }

        Step assign = Assign(
            new(declaration.At, new Variable(declaration.At, declaration.Name) { Symbol = declaration.Symbol }, declaration.Initial));
        return frame => blank(frame) | assign(frame);
    }

    private Step Assign(Assignment assignment)
    {
        (Code value, Action<Frame, Value> store) = (Expressions.Compile(assignment.Value), Store(assignment.Target, assignment.At));
        return frame =>
        {
            store(frame, value(frame).Copy());
            return Flow.Next;
        };
    }

    private Action<Frame, Value> Store(Expression target, Position at)
    {
        if (target is Collection)
        {
            Action<Frame, Value>[] parts = [.. target.Children.Select(part => Store(part, at))];
            return (frame, tuple) =>
            {
                for (int k = 0; k < parts.Length; k++)
                {
                    parts[k](frame, tuple[k]);
                }
            };
        }

        (string name, _, _, int slot) = target.Root!.Symbol!;
        Func<Frame, Pick>[] path = [.. PathTo(target)];
        return (frame, value) =>
        {
            ReadOnlySpan<Pick> picks = path switch
            {
                [] => [],
                [var only] => [only(frame)],
                [var row, var column] => [row(frame), column(frame)],
                _ => ExpressionCompiler.Picks(path, frame),
            };
            frame.Machine.At = at;
            if (picks.IsEmpty)
            {
                frame.Slots[slot] = Indexing.Replace(frame.Slots[slot], value, frame.MaskOf(slot), name);
            }
            else
            {
                Indexing.Write(frame.Slots[slot].Items, picks, value, frame.MaskOf(slot), name);
            }
        };
    }

    private IEnumerable<Func<Frame, Pick>> PathTo(Expression target) => target switch
    {
        Indexed indexed => PathTo(target.Children[0]).Concat(indexed.Subscripts.Select(Expressions.Compile)),
        Projection projection => PathTo(target.Children[0]).Append(_ => new(projection.Part)),
        _ => [],
    };

    private Step Branch(If branches)
    {
        (Code condition, Step then) = (Expressions.Compile(branches.Condition), Compile(branches.Then));
        Step? otherwise = branches.Else is null ? null : Compile(branches.Else);
        return frame => condition(frame) switch
        {
            { IsNumber: true, Number: 0 } => otherwise?.Invoke(frame) ?? Flow.Next,
            { IsNumber: true } => then(frame),
            var unknown => frame.Branch(unknown, then, otherwise, branches.At),
        };
    }

    private Step Say(Message message)
    {
        Func<Frame, string>[] parts = [.. message.Parts.Select(Text)];
        return frame =>
        {
            Machine machine = frame.Machine;
            if (message.Verb == "print" && machine.Print is null)
            {
                machine.SkippedPrint ??= message.At;
                return Flow.Next;
            }

            string text = string.Concat(parts.Select(part => part(frame)));
            machine.At = message.At;
            if (message.Verb == "reject")
            {
                throw new Fault(FaultKind.Rejection, text);
            }

            // Compiled code cannot end a run, so where only some positions come here, they are rejected and a warning says so.
            if (message.Verb == "fatal_error")
            {
                throw new Fault(machine.Live.IsNumber ? FaultKind.Fatal : FaultKind.Error, text);
            }

            machine.Print!(text);
            return Flow.Next;
        };
    }

    private Func<Frame, string> Text(Expression part)
    {
        if (part is Call { Function: null, Name: "target" })
        {
            return frame => frame.Machine.Terms is Total total ? ((Value)total.Value).ToString() : "?";
        }

        Code? code = part is Quoted ? null : Expressions.Compile(part);
        return frame => code is null ? ((Quoted)part).Text : code(frame).ToString();
    }
}
