using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>How a statement ended.</summary>
internal enum Flow
{
    Next,
    Return,
    Break,
    Continue,
}

internal delegate Value Code(Frame frame);

internal delegate Flow Step(Frame frame);

/// <summary>The variables of the program's blocks, or of one call of a function.</summary>
/// <remarks>
/// Both sides of a branch on parameters are run, one after the other. An assignment within one keeps the old value at the positions
/// that take the other side, and a return within one is kept with its condition until the function ends.
/// </remarks>
internal sealed class Frame(Machine machine, Value[] slots)
{
    private List<Value>? _conditions;
    private List<(Value Condition, Value Result)>? _early;

    // For each variable, how many branches on parameters were open where it was declared.
    private int[]? _depths;
    private Value? _result;

    public Machine Machine => machine;

    public Value[] Slots => slots;

    /// <summary>The returns that only some positions reached.</summary>
    public IReadOnlyList<(Value Condition, Value Result)> EarlyReturns => _early ?? (IReadOnlyList<(Value, Value)>)[];

    public int OpenBranches => _conditions?.Count ?? 0;

    /// <summary>The innermost loop that is running.</summary>
    public LoopRun? Loop { get; set; }

    private int Departures => EarlyReturns.Count + (Loop?.Jumps ?? 0);

    /// <summary>What the function gives, from all the returns that were reached.</summary>
    public Value Result
    {
        get
        {
            Value result = _result ?? _early?[^1].Result ?? default;
            for (int i = (_early?.Count ?? 0) - (_result is null ? 2 : 1); i >= 0; i--)
            {
                result = Arithmetic.Where(_early![i].Condition, _early[i].Result, result);
            }

            return result;
        }
    }

    public void Declare(int slot, Value value)
    {
        slots[slot] = value;
        _depths?[slot] = _conditions!.Count;
    }

    /// <summary>The condition under which an assignment to a variable takes effect.</summary>
    public Value MaskOf(int slot)
    {
        Value mask = ConditionFrom(_depths?[slot] ?? 0);
        for (LoopRun? loop = Loop; loop is not null; loop = loop.Outer)
        {
            mask = Machine.And(mask, loop.MaskOf(slot));
        }

        return mask;
    }

    /// <summary>The conditions of the open branches together, but for so many outer ones.</summary>
    public Value ConditionFrom(int branch)
    {
        Value all = 1;
        for (int i = branch; i < OpenBranches; i++)
        {
            all = Machine.And(all, _conditions![i]);
        }

        return all;
    }

    public void Return(Value result)
    {
        bool isEarly = OpenBranches > 0;
        for (LoopRun? loop = Loop; loop is not null; loop = loop.Outer)
        {
            isEarly |= loop.IsSplit;
        }

        if (isEarly)
        {
            (_early ??= []).Add((machine.Live, result.Copy()));
        }
        else
        {
            _result = result;
        }
    }

    /// <summary>Runs both sides of a branch on parameters.</summary>
    public Flow Branch(Value condition, Step then, Step? otherwise, Position at)
    {
        Value live = machine.Live;
        (Flow? first, Value? firstLive) = Side(live, condition, then);
        (Flow? second, Value? secondLive) = Side(live, !condition, otherwise);
        (machine.Live, machine.At) = (live, at);
        if (first != Flow.Next && second != Flow.Next)
        {
            // Of two ways to end, that one counts after which the most is still to run.
            Flow? flow = first is null || second > first ? second ?? first : first;
            return flow ?? throw Fault.Rejection($"Both sides of this branch reject.");
        }

        // What follows is reached only where neither side has returned or jumped.
        if (firstLive is not null || secondLive is not null)
        {
            machine.Live = (firstLive ?? Machine.And(live, condition)) | (secondLive ?? Machine.And(live, !condition));
        }

        return Flow.Next;
    }

    /// <summary>Evaluates something that is reached only under a condition on parameters. It is null if it always rejects.</summary>
    public Value? Under(Value condition, Code code)
    {
        (Value live, Value? result) = (machine.Live, null);
        Side(live, condition, frame =>
        {
            result = code(frame);
            return Flow.Next;
        });
        machine.Live = live;
        return result;
    }

    /// <returns>How it ended, or null if it rejected; and where it goes on, or null if that is wherever it began.</returns>
    private (Flow? Flow, Value? Live) Side(Value live, Value condition, Step? body)
    {
        (_conditions, _depths) = (_conditions ?? [], _depths ?? new int[slots.Length]);
        (Value entered, int callDepth, int departures) = (Machine.And(live, condition), machine.CallDepth, Departures);
        machine.Live = entered;
        _conditions.Add(condition);
        try
        {
            Flow flow = body?.Invoke(this) ?? Flow.Next;
            return flow != Flow.Next ? (flow, 0) : (flow, machine.Live == entered ? null : (Value?)machine.Live);
        }
        catch (InputException failure) when (Machine.IsRecoverable(failure))
        {
            machine.CallDepth = callDepth;
            machine.Reject(failure);
            return Departures > departures ? (Flow.Return, 0) : (null, null);
        }
        finally
        {
            _conditions.RemoveAt(_conditions.Count - 1);
        }
    }
}
