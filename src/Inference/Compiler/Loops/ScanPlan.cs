using System.Runtime.InteropServices;
using Inference.Compiler.Passes;
using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>Chains that run end to end as one scan. Data choose each step's form, and the state starts afresh with each chain.</summary>
internal sealed class ScanPlan : IScan
{
    private const int MostForms = 8, MostFormsSeen = 512;

    private readonly Dictionary<int, List<StepForm>> _known = [];
    private List<List<ScanStep>> _chains = [];
    private List<StepForm> _forms = [];
    private double[] _kinds = [], _starts = [];
    private int _states, _formsSeen;

    /// <summary>Why there can be no such scan; null if there can.</summary>
    public string? Refusal { get; set; }

    public int Steps { get; private set; }

    /// <summary>About how much work the chains would be, with what is left of them as scalars.</summary>
    public double Cost { get; private set; }

    public StepForm FormOf(List<int> code, ReadOnlySpan<int> entries, Trace trace, int states, int operands)
    {
        int hash = 0;
        foreach (int word in code)
        {
            hash = (hash * 486187739) + word;
        }

        List<StepForm> alike = CollectionsMarshal.GetValueRefOrAddDefault(_known, hash, out _) ??= [];
        StepForm? form = alike.Find(other => other.States == states && CollectionsMarshal.AsSpan(code).SequenceEqual(other.Code));
        if (form is null)
        {
            Elementwise?[] functions =
                Array.ConvertAll([.. entries], entry => trace.KindOf(entry) == EntryKind.Sum ? null : (Elementwise)trace.SubjectOf(entry));
            alike.Add(form = new StepForm([.. code], functions, states, operands));
            Refusal ??= ++_formsSeen > MostFormsSeen ? "its steps differ too much" : null;
        }

        form.Uses++;
        return form;
    }

    /// <summary>Takes the steps of each chain but for the odd ones at its ends, which stay outside.</summary>
    public void Choose(List<List<ScanStep>> chains)
    {
        double whole = chains.Sum(chain => chain.Sum(step => (double)step.Form.Size));
        Predicate<ScanStep> isUsual = step => step.Form.Uses > Math.Max(3, chains.Count) && step.Before.Length > 0 && step.After.Length > 0;
        _chains = [.. chains.Where(chain => chain.Exists(isUsual))
            .Select(chain => chain[chain.FindIndex(isUsual)..(chain.FindLastIndex(isUsual) + 1)])];
        List<ScanStep> steps = [.. _chains.SelectMany(chain => chain)];
        (_forms, Steps) = ([.. steps.Select(step => step.Form).Distinct()], steps.Count);
        if (Steps < 16 || _forms.Count > MostForms)
        {
            Refusal = "its steps differ too much";
            return;
        }

        _states = steps.Max(step => Math.Max(step.Before.Length, step.After.Length));
        double left = whole - steps.Sum(step => (double)step.Form.Size);
        double body = _forms.Sum(form => form.Size + (2 * _states) + (form.CutsAtLink ? 4 : 0) - (0.2 * form.StateReads));
        Cost = ((Steps * body) + (4 * left)) / whole;
    }

    /// <summary>Adds the scan to the trace, and changes each entry that is a state into an element of it.</summary>
    /// <remarks>
    /// Other entries inside a step stay. If something outside reads them, they are computed from the states in vector code.
    /// </remarks>
    public void Install(Trace trace)
    {
        List<ScanStep> steps = [.. _chains.SelectMany(chain => chain)];
        List<int> operands = [];
        int zero = trace.AddNumber(0);
        for (int k = 0; k < _states; k++)
        {
            foreach (List<ScanStep> chain in _chains)
            {
                operands.AddRange(Enumerable.Repeat(k < chain[0].Before.Length ? chain[0].Before[k] : zero, chain.Count));
            }
        }

        foreach (StepForm form in _forms)
        {
            // Where another form is taken, any value will do, and one of its own keeps an operand that never changes a scalar.
            ScanStep any = steps.Find(step => step.Form == form)!;
            for (int k = 0; k < form.Operands; k++)
            {
                operands.AddRange(steps.Select(step => (step.Form == form ? step : any).Operands[k]));
            }
        }

        _kinds = [.. steps.Select(step => (double)_forms.IndexOf(step.Form))];
        _starts = _chains.Count == 1 ? [] : [.. _chains.SelectMany(chain => chain.Select((_, t) => t == 0 ? 1.0 : 0))];
        int scan = trace.Add(EntryKind.Scan, this, CollectionsMarshal.AsSpan(operands));
        for (int t = 0; t < steps.Count; t++)
        {
            for (int k = 0; k < steps[t].Fresh; k++)
            {
                trace.ChangeToElement(steps[t].After[k], scan, (k * Steps) + t);
            }
        }

        _chains = [];
    }

    /// <summary>The scan, from a vector or a scalar for each starting state and then for each operand of each form.</summary>
    public Node Build(Node[] columns)
    {
        Node[] states = Nodes.Placeholders(_states), initial = columns[.._states], before = states, next = [];
        if (_starts.Length > 0)
        {
            Node starts = Nodes.Constant(_starts);
            before = [.. states.Select((state, k) => Functions.Where.Of(starts, columns[k], state))];
            initial = Array.ConvertAll(initial, _ => (Node)0);
        }

        for (int f = 0, used = _states; f < _forms.Count; used += _forms[f++].Operands)
        {
            Node[] own = _forms[f].Apply(before, columns[used..]), others = next;
            own = [.. own, .. Enumerable.Repeat((Node)0, _states - own.Length)];
            Node isTaken = Functions.Equal.Of(Nodes.Constant(_kinds), f);
            next = f == 0 ? own : [.. own.Select((value, k) => Functions.Where.Of(isTaken, value, others[k]))];
        }

        return EnterScans.Rewrite(Recurrence.Create(states, next, initial, Steps), Pipeline.MakeEachExact);
    }
}
