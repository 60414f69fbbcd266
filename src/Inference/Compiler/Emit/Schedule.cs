using Inference.Graph;

namespace Inference.Compiler.Emit;

internal enum StepKind
{
    /// <summary>Straight-line code on scalars.</summary>
    Scalars,

    /// <summary>One vector loop over element-wise nodes, gathers and sums of one length.</summary>
    Loop,

    /// <summary>One node that is none of those: a scatter, a recurrence or a kernel.</summary>
    Array,
}

/// <summary>Nodes that run together, in order, passing values in registers.</summary>
internal sealed class Step(StepKind kind, int length, bool isDiscrete)
{
    public StepKind Kind { get; } = kind;

    public int Length { get; } = length;

    /// <summary>Whether it belongs to the stage that runs only when discrete inputs change.</summary>
    public bool IsDiscrete { get; } = isDiscrete;

    public List<Node> Nodes { get; } = [];

    /// <summary>About how many instructions its code has.</summary>
    public int Cost { get; set; }
}

/// <summary>Fusion: puts a graph's nodes into as few loops as their dependences allow.</summary>
/// <remarks>
/// Time runs in phases. In each, scalars and array operations run first, and then a loop for each length. A node goes into the first
/// phase in which its arguments are ready, and then moves to a later loop if only that loop reads it.
/// </remarks>
internal sealed class Schedule
{
    /// <summary>The most instructions in a method. The JIT gives up optimising, without a word, at several times this.</summary>
    public const int MethodBudget = 1000;

    private readonly Dictionary<Node, Slot> _slots = [];

    public Schedule(Node output)
    {
        Output = output;
        List<Node> order = Traversal.Order([output]);
        order.ForEach(Place);
        _slots[output].IsStored = true;
        for (int i = order.Count - 1; i >= 0; i--)
        {
            Sink(order[i]);
        }

        Group(order);
        foreach (Node node in order)
        {
            foreach (Node argument in node.Arguments)
            {
                _slots[argument].IsStored |= node.Operation is Gather || _slots[argument].Step != _slots[node].Step;
            }
        }
    }

    public Node Output { get; }

    /// <summary>The discrete stage's steps, then the continuous stage's.</summary>
    public List<Step> Steps { get; } = [];

    /// <summary>Whether a node is a stretch of another's memory, and so costs nothing.</summary>
    public static bool IsView(Node node) => node.Operation is Gather { Positions.IsRun: true };

    /// <summary>Whether something outside a node's own step reads it, so that it needs memory.</summary>
    public bool IsStored(Node node) => _slots[node].IsStored;

    public bool IsUsedOnce(Node node) => _slots[node].Readers.Count == 1;

    private static bool IsFree(Node node) => node.Operation is Constant or Input || IsView(node);

    private static bool IsDiscrete(Node node) => (node.Dependence & Dependence.Continuous) == 0;

    private static int LoopLength(Node node) => node.Operation switch
    {
        Sum => node[0].Length,
        Elementwise or Gather when node.Length > 1 && !IsView(node) => node.Length,
        _ => 0,
    };

    /// <summary>Whether a reader can take an argument from a register, in the same trip of a loop.</summary>
    private static bool CanFuse(Node argument, Node reader) =>
        reader.Operation is not Gather && argument.Length > 1 && LoopLength(argument) > 0 && LoopLength(argument) == LoopLength(reader);

    private void Place(Node node)
    {
        var slot = _slots[node] = new Slot();
        foreach (Node argument in node.Arguments)
        {
            Slot source = _slots[argument];
            source.Readers.Add(node);
            if (IsDiscrete(argument) == IsDiscrete(node))
            {
                slot.Phase = Math.Max(slot.Phase, LoopLength(argument) == 0 || CanFuse(argument, node) ? source.Phase : source.Phase + 1);
            }
        }
    }

    private void Sink(Node node)
    {
        Slot slot = _slots[node];
        if (slot.Readers.Count > 0 && slot.Readers.TrueForAll(reader => CanFuse(node, reader) && IsDiscrete(reader) == IsDiscrete(node)))
        {
            slot.Phase = int.MaxValue;
            slot.Readers.ForEach(reader => slot.Phase = Math.Min(slot.Phase, _slots[reader].Phase));
        }
    }

    private void Group(List<Node> order)
    {
        // The sort is stable, so nodes keep their order within a loop. Those outside loops have the length 0 and come first.
        Step? step = null;
        int phase = 0;
        foreach (Node node in order.Where(node => !IsFree(node))
            .OrderBy(node => (IsDiscrete(node) ? 0 : 1L << 62) | ((long)_slots[node].Phase << 31) | (uint)LoopLength(node)))
        {
            StepKind kind = LoopLength(node) > 0 ? StepKind.Loop : node.Operation is Elementwise ? StepKind.Scalars : StepKind.Array;
            int length = kind == StepKind.Loop ? LoopLength(node) : node.Length;
            if (step is null || kind == StepKind.Array || step.Kind != kind || step.Length != length || step.IsDiscrete != IsDiscrete(node)
                || phase != _slots[node].Phase || step.Cost > MethodBudget)
            {
                Steps.Add(step = new Step(kind, length, IsDiscrete(node)));
            }

            step.Nodes.Add(node);
            step.Cost += Lowering.Cost(node);
            (_slots[node].Step, phase) = (step, _slots[node].Phase);
        }
    }

    private sealed class Slot
    {
        public List<Node> Readers { get; } = [];

        public int Phase { get; set; }

        public Step? Step { get; set; }

        public bool IsStored { get; set; }
    }
}
