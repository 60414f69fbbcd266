using System.Reflection.Emit;
using Inference.Graph;

namespace Inference.Compiler.Emit;

/// <summary>Writes lanes as IL. A lane with one use stays on the evaluation stack, and one with several gets a local variable.</summary>
/// <param name="method">The method being written.</param>
/// <param name="instructions">The instructions of the lanes' width.</param>
/// <param name="pushBytesLeft">Pushes how many bytes of the current vector are data and not padding.</param>
internal sealed class LaneWriter(MethodWriter method, InstructionSet instructions, Action pushBytesLeft)
{
    // The JIT recurses over expression trees.
    private const int MaxTreeDepth = 24;

    private readonly ILGenerator _il = method.Il;
    private readonly Dictionary<Lane, Use> _uses = [];

    /// <summary>Computes each lane in turn, and has its action consume it from the stack.</summary>
    /// <remarks>The action gets a second one that pushes the value, so that it can push an address first.</remarks>
    public void Write(IReadOnlyList<(Lane Value, Action<Action> Consume)> results)
    {
        foreach ((Lane value, _) in results)
        {
            Count(value);
        }

        foreach ((Lane value, Action<Action> consume) in results)
        {
            Prepare(value);
            consume(() => Push(value));
        }
    }

    // Masks and constants are written again at each use: the JIT keeps a mask in a mask register only within one expression.
    private static bool IsRepeated(Lane lane) => lane.IsMask || lane.Op == LaneOp.Constant;

    private void Count(Lane lane)
    {
        if (!_uses.TryGetValue(lane, out Use? use))
        {
            _uses[lane] = use = new Use();
        }

        if (++use.Count == 1 || IsRepeated(lane))
        {
            Array.ForEach(lane.Arguments, Count);
        }
    }

    /// <summary>Stores the shared lanes under this one, and returns the depth of the tree that is left to push.</summary>
    private int Prepare(Lane lane)
    {
        Use use = _uses[lane];
        if (use.Local is not null)
        {
            return 0;
        }

        int depth = 0;
        foreach (Lane argument in lane.Arguments)
        {
            depth = Math.Max(depth, 1 + Prepare(argument));
        }

        // A call or a branch would spill whatever waits on the stack.
        bool interrupts =
            lane.Op is LaneOp.Call or LaneOp.ScalarExp or LaneOp.ScalarLog || (lane.Op == LaneOp.Select && instructions.Width == 1);
        if (IsRepeated(lane) || (use.Count == 1 && depth < MaxTreeDepth && !interrupts))
        {
            return depth;
        }

        Push(lane);
        use.Local = _il.DeclareLocal(instructions.Type);
        _il.Emit(OpCodes.Stloc, use.Local);
        return 0;
    }

    private void Push(Lane lane)
    {
        if (_uses[lane].Local is { } local)
        {
            _il.Emit(OpCodes.Ldloc, local);
        }
        else if (lane.Op == LaneOp.Constant)
        {
            PushNumber(BitConverter.Int64BitsToDouble(lane.Bits));
        }
        else if (lane.Op == LaneOp.Source)
        {
            ((Action)lane.Payload!)();
        }
        else if (lane.Op == LaneOp.Select && instructions.Width == 1)
        {
            PushBranch(lane);
        }
        else
        {
            PushOperation(lane);
        }
    }

    private void PushNumber(double value)
    {
        _il.Emit(OpCodes.Ldc_R8, value);
        instructions.Broadcast(_il);
    }

    private void PushBranch(Lane select)
    {
        (Label otherwise, Label end) = (_il.DefineLabel(), _il.DefineLabel());
        Push(select.Arguments[0]);
        _il.Emit(OpCodes.Brfalse, otherwise);
        Push(select.Arguments[1]);
        _il.Emit(OpCodes.Br, end);
        _il.MarkLabel(otherwise);
        Push(select.Arguments[2]);
        _il.MarkLabel(end);
    }

    private void PushOperation(Lane lane)
    {
        foreach (Lane argument in lane.Arguments)
        {
            Push(argument);
            if (InstructionSet.TakesBits(lane.Op))
            {
                instructions.AsBits(_il);
            }
        }

        if (lane.Op == LaneOp.Call)
        {
            for (int unused = lane.Arguments.Length; unused < 4; unused++)
            {
                PushNumber(0);
            }

            method.PushFunction((Elementwise)lane.Payload!);
            pushBytesLeft();
        }

        instructions.Emit(_il, lane.Op);
    }

    private sealed class Use
    {
        public int Count { get; set; }

        public LocalBuilder? Local { get; set; }
    }
}
