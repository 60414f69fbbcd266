using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>One run of a loop, which different positions may leave at different iterations.</summary>
/// <remarks>
/// The loop goes on as long as any position may still be in it. Containers keep their old values at the positions that have left. Scalars
/// are assigned as if none had, so that counters and indices stay known numbers; what they held at each exit is put back at the end.
/// </remarks>
/// <param name="frame">The variables.</param>
/// <param name="firstOwnSlot">The variables from this one on are declared within the loop.</param>
/// <param name="scalars">The scalars from outside that the loop assigns.</param>
internal sealed class LoopRun(Frame frame, int firstOwnSlot, int[] scalars)
{
    private readonly Value _entered = frame.Machine.Live;
    private readonly int _branches = frame.OpenBranches, _callDepth = frame.Machine.CallDepth;
    private List<(Value Condition, Value[] Scalars)>? _exits;
    private int _returns = frame.EarlyReturns.Count;

    // Where the loop has not been left, where no continue has cut this iteration short, and where the function has not returned.
    private Value _running = 1, _unskipped = 1, _unreturned = 1;

    public LoopRun? Outer { get; } = frame.Loop;

    /// <summary>How many breaks and continues have been taken by only some positions.</summary>
    public int Jumps { get; private set; }

    /// <summary>Whether some positions have left the loop or this iteration.</summary>
    public bool IsSplit => _exits is not null || !_unskipped.IsNumber;

    /// <summary>Whether the loop's own condition or bound has depended on parameters.</summary>
    public bool HasUnknownCondition { get; private set; }

    /// <summary>Whether the parameters have had a say in when it ends.</summary>
    public bool IsUndecided => _exits is not null || !_unreturned.IsNumber;

    /// <summary>The condition under which an assignment to a variable takes effect, as far as this loop decides it.</summary>
    public Value MaskOf(int slot)
    {
        if (!IsSplit)
        {
            return 1;
        }

        return slot >= firstOwnSlot ? 1 : Machine.And(_unskipped, frame.Slots[slot].IsScalar ? 1 : _running);
    }

    /// <summary>Runs an iteration, and gives <see cref="Flow.Next"/> if there may be another.</summary>
    public Flow Iterate(Step body)
    {
        Flow flow;
        try
        {
            flow = body(frame);
        }
        catch (InputException failure) when (IsSplit && Machine.IsRecoverable(failure))
        {
            frame.Machine.CallDepth = _callDepth;
            frame.Machine.Reject(failure);
            flow = Flow.Break;
        }

        if (flow is Flow.Next or Flow.Continue || !_unskipped.IsNumber)
        {
            _unskipped = 1;
            Resume(_running);
            return Flow.Next;
        }

        return IsSplit ? Flow.Break : flow;
    }

    public Flow Jump(bool isBreak)
    {
        Value taken = Machine.And(_unskipped, frame.ConditionFrom(_branches));
        if (!taken.IsNumber)
        {
            Jumps++;
            if (isBreak)
            {
                Leave(taken);
            }
            else
            {
                _unskipped = Machine.And(_unskipped, !taken);
            }
        }

        return isBreak ? Flow.Break : Flow.Continue;
    }

    /// <summary>Takes the loop's own condition, and tells whether it holds anywhere.</summary>
    public bool GoesOn(Value condition)
    {
        if (!condition.IsNumber)
        {
            Leave(!condition);
            HasUnknownCondition = true;
            frame.Machine.Live = Machine.And(frame.Machine.Live, condition);
        }

        return condition is not { IsNumber: true, Number: 0 };
    }

    /// <summary>Gives the positions that left early their scalars back, and goes on with all that have not returned.</summary>
    public void End()
    {
        for (int exit = (_exits?.Count ?? 0) - 1; exit >= 0; exit--)
        {
            for (int k = 0; k < scalars.Length; k++)
            {
                frame.Slots[scalars[k]] = Arithmetic.Where(_exits![exit].Condition, _exits[exit].Scalars[k], frame.Slots[scalars[k]]);
            }
        }

        Resume(1);
    }

    private void Leave(Value condition)
    {
        (_exits ??= []).Add((condition, Array.ConvertAll(scalars, slot => frame.Slots[slot])));
        _running = Machine.And(_running, !condition);
    }

    private void Resume(Value where)
    {
        for (; _returns < frame.EarlyReturns.Count; _returns++)
        {
            _unreturned = Machine.And(_unreturned, !frame.EarlyReturns[_returns].Condition);
        }

        frame.Machine.Live = Machine.And(_entered, Machine.And(where, _unreturned));
    }
}
