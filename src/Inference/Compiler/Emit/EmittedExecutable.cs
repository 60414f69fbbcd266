using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Inference.Graph;

namespace Inference.Compiler.Emit;

/// <summary>A graph as machine code: a few methods that run one after another over a workspace.</summary>
internal sealed class EmittedExecutable : Executable
{
    private readonly Subgraph _graph;
    private readonly Schedule _schedule;
    private readonly BufferPlan _buffers;
    private readonly int _lanes;
    private readonly Func<Subgraph, Executable> _compile;
    private readonly ConcurrentDictionary<Subgraph, Executable> _subgraphs = [];
    private readonly List<Node> _kernelNodes = [];
    private readonly List<Method> _methods = [];

    /// <param name="graph">A simplified graph.</param>
    /// <param name="lanes">The widest vector to use.</param>
    /// <param name="compile">Compiles the graphs that operations hold.</param>
    public EmittedExecutable(Subgraph graph, int lanes, Func<Subgraph, Executable> compile)
    {
        (_graph, _lanes, _compile) = (graph, lanes, compile);
        _schedule = new Schedule(graph.Output);
        _buffers = new BufferPlan(_schedule, graph);
        List<Step> steps = _schedule.Steps;
        for (int next = 0; next < steps.Count;)
        {
            var method = new MethodWriter(_buffers);
            Step first = steps[next];
            int cost = 0;
            do
            {
                cost += Write(method, steps[next++]);
            }
            while (next < steps.Count && !RunsInChunks(first) && !RunsInChunks(steps[next]) && steps[next].IsDiscrete == first.IsDiscrete
                && cost + steps[next].Cost <= Schedule.MethodBudget);
            _methods.Add(new Method(method.Finish(), first));
        }
    }

    public override double Operations => _schedule.Steps.Where(step => !step.IsDiscrete).Sum(ScheduleText.Operations);

    public override Evaluator CreateEvaluator(int threads = 1) => new Workspace(this, threads);

    public override string Describe() => ScheduleText.Describe(_schedule, _lanes, _buffers.Length);

    private static bool RunsInChunks(Step step) => step.Kind == StepKind.Loop && step.Length >= ChunkedLoop.ShortestLength;

    private int Write(MethodWriter method, Step step)
    {
        if (step.Kind != StepKind.Array)
        {
            LoopWriter.Write(method, _schedule, step, _lanes, RunsInChunks(step));
            return step.Cost + 10;
        }

        if (ArrayWriter.Cost(step.Nodes[0]) is { } cost)
        {
            ArrayWriter.Write(method, step.Nodes[0]);
            return cost + 10;
        }

        method.CallKernel(_kernelNodes.Count);
        _kernelNodes.Add(step.Nodes[0]);
        return 10;
    }

    private sealed record Method(EmittedMethod Code, Step First);

    private sealed unsafe class Workspace : Evaluator
    {
        private readonly EmittedExecutable _owner;
        private readonly double[] _memory;
        private readonly double* _address;
        private readonly Cells _continuous, _discrete, _output;
        private readonly Action[] _kernels;
        private readonly EmittedMethod[] _discreteStage, _continuousStage;

        public Workspace(EmittedExecutable owner, int threads)
        {
            _owner = owner;
            (_memory, int start) = BufferPlan.Aligned<double>(owner._buffers.Length);
            _address = (double*)Unsafe.AsPointer(ref _memory[start]);
            _continuous = new Cells(_memory, start, owner._graph.ContinuousLength);
            _discrete = new Cells(_memory, start + owner._buffers.DiscreteOffset, owner._graph.DiscreteLength);
            _output = CellsOf(owner._graph.Output);
            _kernels = [.. owner._kernelNodes.Select(
                node => node.Operation.Bind(new KernelContext(Array.ConvertAll(node.Arguments, CellsOf), CellsOf(node), this)))];
            _discreteStage = [.. owner._methods.Where(method => method.First.IsDiscrete).Select(method => Bind(method, threads))];
            _continuousStage = [.. owner._methods.Where(method => !method.First.IsDiscrete).Select(method => Bind(method, threads))];
            if (owner._graph.Output.Values is { } values)
            {
                _output = new Cells(GC.AllocateArray<double>(values.Length, pinned: true));
                values.CopyTo(_output.Span);
            }

            // Vectors that repeat one number are filled in that stage too, and a caller with no discrete inputs never asks for it.
            Refresh();
            Failure = null;
        }

        public override Span<double> Continuous
        {
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            get => _continuous.Span;
        }

        public override Span<double> Discrete => _discrete.Span;

        public override ReadOnlySpan<double> Output
        {
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            get => _output.Span;
        }

        public override void Refresh() => RunAll(_discreteStage);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Run() => RunAll(_continuousStage);

        public override Evaluator Load(Subgraph subgraph) => _owner._subgraphs.GetOrAdd(subgraph, _owner._compile).CreateEvaluator();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void RunAll(EmittedMethod[] methods)
        {
            foreach (EmittedMethod method in methods)
            {
                method(_address, _kernels, 0, 0, null);
            }

            // The code holds bare addresses into this workspace and its owner's data.
            GC.KeepAlive(this);
        }

        private Cells CellsOf(Node node) =>
            node.Values is { } values
                ? new Cells(values)
                : new Cells(_memory, _continuous.Offset + _owner._buffers.OffsetOf(node), node.Length);

        private EmittedMethod Bind(Method method, int threads)
        {
            if (!RunsInChunks(method.First))
            {
                return method.Code;
            }

            int[] sums = [.. method.First.Nodes.Where(node => node.Operation is Sum).Select(_owner._buffers.OffsetOf)];
            long padded = ((long)method.First.Length + _owner._lanes - 1) / _owner._lanes * _owner._lanes;
            var loop = new ChunkedLoop(method.Code, _address, _kernels, padded, sums, threads);
            return (_, _, _, _, _) => loop.Run();
        }
    }
}
