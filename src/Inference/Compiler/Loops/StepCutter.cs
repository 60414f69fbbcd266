using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Cuts chains into steps at given entries, and works out the form of each step and the state that passes between them.</summary>
/// <remarks>
/// An entry is inside if it depends on one end of a step and a later end depends on it. The state after a step is what later steps
/// read from it or from before it. Any choice of ends gives a correct scan, or a refusal.
/// </remarks>
internal sealed class StepCutter(Trace trace, int[] depths)
{
    private const int Outside = -1, MostStates = 64, LongestStep = 4096;

    // For each entry: the last cut that saw it, its step, the last step that reads it, and its place in its step or in the state.
    private readonly int[] _seen = new int[depths.Length], _steps = new int[depths.Length], _lastRead = new int[depths.Length];
    private readonly int[] _places = new int[depths.Length];
    private int _cuts;

    public ScanPlan Cut(List<List<int>> chains)
    {
        var plan = new ScanPlan();
        List<List<ScanStep>> cut = [];
        _cuts++;
        for (int chain = 0, first = 0; chain < chains.Count && plan.Refusal is null; first += chains[chain++].Count)
        {
            List<int> inside = Assign(chains[chain], first, plan);
            cut.Add(plan.Refusal is null ? Describe(inside, first, chains[chain].Count, plan) : []);
        }

        if (plan.Refusal is null)
        {
            plan.Choose(cut);
        }

        return plan;
    }

    /// <summary>Gives each entry inside a chain its step, and returns them by step, each after its operands.</summary>
    private List<int> Assign(List<int> ends, int first, ScanPlan plan)
    {
        List<int> inside = [], early = [], own = [];
        int step = 0;
        Func<int, bool> enter = entry => _seen[entry] != _cuts && (_seen[entry] = _cuts) > 0;
        Action<int> leave = Leave;
        for (; step < ends.Count && plan.Refusal is null; step++)
        {
            plan.Refusal = _seen[ends[step]] == _cuts ? "it is tied to another chain" : null;
            inside.AddRange(CollectionsMarshal.AsSpan(own));
            own.Clear();
            trace.Walk(ends[step], enter, leave);
            inside.AddRange(CollectionsMarshal.AsSpan(early));
            early.Clear();
        }

        inside.AddRange(CollectionsMarshal.AsSpan(own));
        return inside;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Leave(int entry)
        {
            int latest = Outside;
            foreach (int operand in trace.OperandsOf(entry))
            {
                int from = _steps[Trace.Unsigned(operand)];
                latest = Math.Max(latest, from);
                plan.Refusal ??= from != Outside && from < first ? "it is tied to another chain" : null;
            }

            if (latest == Outside && entry != ends[step])
            {
                _steps[entry] = Outside;
                return;
            }

            if (trace.KindOf(entry) != EntryKind.Sum
                && (trace.KindOf(entry) == EntryKind.Element || trace.SubjectOf(entry) is not Elementwise))
            {
                Node? array = trace.KindOf(entry) == EntryKind.Whole ? (Node)trace.SubjectOf(entry) : null;
                plan.Refusal ??= $"its steps go through {array?.Operation.GetType().Name ?? "an array"}";
            }

            // What lies beside the last end, as the other states of a hidden Markov model do, belongs to that end's step.
            bool isEarly = step > 0 && latest < first + step && depths[entry] <= depths[ends[step - 1]];
            (_steps[entry], _lastRead[entry]) = (first + step - (isEarly ? 1 : 0), Outside);
            (isEarly ? early : own).Add(entry);
            foreach (int operand in trace.OperandsOf(entry))
            {
                ref int last = ref _lastRead[Trace.Unsigned(operand)];
                last = Math.Max(last, _steps[entry]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<ScanStep> Describe(List<int> inside, int first, int count, ScanPlan plan)
    {
        List<ScanStep> steps = [];
        List<int> code = [], operands = [], state = [];
        int[] before = [];
        for (int step = first, start = 0, end = 0; step < first + count && plan.Refusal is null; step++, start = end)
        {
            code.Clear();
            operands.Clear();
            state.Clear();
            for (; end < inside.Count && _steps[inside[end]] == step; end++)
            {
                int entry = inside[end];
                code.Add(trace.CodeOf(entry));
                code.Add(trace.OperandsOf(entry).Length);
                foreach (int operand in trace.OperandsOf(entry))
                {
                    int reference = Refer(Trace.Unsigned(operand), step, operands);
                    code.Add(operand < 0 ? ~reference : reference);
                }

                _places[entry] = end - start;
                if (_lastRead[entry] > step)
                {
                    state.Add(entry);
                }
            }

            int fresh = state.Count;
            foreach (int entry in before)
            {
                if (_lastRead[entry] > step)
                {
                    state.Add(entry);
                }
            }

            for (int k = 0; k < state.Count; k++)
            {
                code.Add(Refer(state[k], step, operands));
                _places[state[k]] = k;
            }

            plan.Refusal = state.Count > MostStates ? $"a step reads more than {MostStates} earlier values" : null;
            plan.Refusal ??= end - start > LongestStep ? "its steps are too long" : null;
            StepForm form = plan.FormOf(code, CollectionsMarshal.AsSpan(inside)[start..end], trace, state.Count, operands.Count);
            steps.Add(new ScanStep(form, [.. operands], before, before = [.. state], fresh));
        }

        return steps;
    }

    private int Refer(int entry, int step, List<int> operands)
    {
        if (_steps[entry] != Outside)
        {
            return StepForm.Reference(_steps[entry] == step ? StepForm.Local : StepForm.State, _places[entry]);
        }

        operands.Add(entry);
        return StepForm.Reference(StepForm.Operand, operands.Count - 1);
    }
}
