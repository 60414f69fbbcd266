using System.Runtime.CompilerServices;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>One of the program's functions, compiled. Its body is set afterwards, since it may call itself.</summary>
internal sealed class Routine(FunctionDefinition function)
{
    // Both sides of a branch on parameters are run, so a recursion that only a parameter ends would never end here.
    private const int DepthUnderBranch = 200;

    public Step Body { get; set; } = null!;

    public Value Call(Machine machine, Value[] arguments, Position at)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        machine.Step(at);
        (Value live, int depth) = (machine.Live, machine.CallDepth++);
        if (depth >= (live.IsNumber ? ProgramLimits.CallDepth : DepthUnderBranch))
        {
            throw live.IsNumber
                ? at.Error($"{function.Name} is called more than {ProgramLimits.CallDepth} calls deep. Check that the recursion can end.")
                : at.Refusal($"A recursion whose depth depends on a parameter, as that of {function.Name} does, is not supported.");
        }

        var frame = new Frame(machine, new Value[function.Slots]);
        arguments.CopyTo(frame.Slots, 0);
        try
        {
            if (Body(frame) != Flow.Return && function.Returns != StanType.Void)
            {
                machine.At = function.At;
                throw Fault.Rejection($"{function.Name} came to its end without returning a value.");
            }
        }
        catch (InputException failure) when (Machine.IsRecoverable(failure) && frame.EarlyReturns.Count > 0)
        {
            machine.Reject(failure);
        }

        (machine.Live, machine.CallDepth, machine.At) = (live, depth, at);
        return frame.Result;
    }
}
