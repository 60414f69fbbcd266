using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>Compiles <c>while</c> and <c>for</c>.</summary>
internal sealed class LoopCompiler(ExpressionCompiler expressions, Func<Statement, Step> compile)
{
    public Step Compile(While loop)
    {
        (Code condition, Step body) = (expressions.Compile(loop.Condition), compile(loop.Body));
        Func<Frame, LoopRun> start = Starter(loop.Body, int.MaxValue);
        Step iteration = frame => frame.Loop!.GoesOn(condition(frame)) ? body(frame) : Flow.Break;
        return frame => Run(frame, start(frame), loop.At, iteration, isCounted: false);
    }

    public Step Compile(For loop)
    {
        (Code from, Step body, int slot) = (expressions.Compile(loop.From), compile(loop.Body), loop.Symbol.Slot);
        Func<Frame, LoopRun> start = Starter(loop.Body, slot);
        if (loop.To is null)
        {
            return frame =>
            {
                // Stan goes through a matrix column by column.
                Value whole = from(frame), items = whole.Items.Form == Form.Matrix ? Matrices.Transpose(whole) : whole;
                int next = 0;
                return Run(frame, start(frame), loop.At, _ => next == items.Count ? Flow.Break : Visit(items[next++]), isCounted: true);

                Flow Visit(Value item)
                {
                    frame.Slots[slot] = item;
                    return body(frame);
                }
            };
        }

        // Stan looks at the upper bound anew before each iteration.
        Code to = expressions.Compile(loop.To);
        Step iteration = frame =>
        {
            (Value index, Value last) = (frame.Slots[slot] += 1, to(frame));
            bool goesOn = index.IsNumber && last.IsNumber ? index.Number <= last.Number : frame.Loop!.GoesOn(index <= last);
            return goesOn ? body(frame) : Flow.Break;
        };
        return frame =>
        {
            frame.Slots[slot] = from(frame) - 1;
            return Run(frame, start(frame), loop.At, iteration, isCounted: true);
        };
    }

    /// <summary>Iterates. A loop that is not counted by data has a limit, once it is the parameters that decide when it ends.</summary>
    private static Flow Run(Frame frame, LoopRun run, Position at, Step iteration, bool isCounted)
    {
        (Machine machine, frame.Loop) = (frame.Machine, run);
        try
        {
            Flow flow = Flow.Next;
            for (int undecided = 0; flow == Flow.Next; undecided += run.IsUndecided ? 1 : 0)
            {
                machine.Step(at);
                if ((!isCounted || run.HasUnknownCondition) && undecided > machine.LoopLimit)
                {
                    machine.At = at;
                    machine.Reject(Fault.Error($"This loop was still running after {machine.LoopLimit:N0} iterations, its limit."));
                    break;
                }

                flow = run.Iterate(iteration);
            }

            if (flow == Flow.Return)
            {
                return flow;
            }

            run.End();
            return Flow.Next;
        }
        finally
        {
            frame.Loop = run.Outer;
        }
    }

    private static Func<Frame, LoopRun> Starter(Statement body, int variable)
    {
        // Slots are numbered in the order of the declarations.
        int firstOwn = body.Descendants().OfType<Declaration>().Select(each => each.Symbol.Slot)
            .Concat(body.Descendants().OfType<For>().Select(each => each.Symbol.Slot)).Append(variable).Min();
        int[] scalars = [.. body.Descendants().Select(each => (each as Increment)?.Instead ?? each as Assignment).OfType<Assignment>()
            .SelectMany(assignment => assignment.Assigned).Where(symbol => symbol.Type.IsScalar && symbol.Slot < firstOwn)
            .Select(symbol => symbol.Slot).Distinct()];
        return frame => new(frame, firstOwn, scalars);
    }
}
