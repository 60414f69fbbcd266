using System.Runtime.CompilerServices;
using Inference.Numerics;
using static System.FormattableString;
using Lanes = System.Numerics.Vector<double>;

namespace Inference.Graph;

/// <summary>The solution of differential equations at given times, with its forward sensitivities.</summary>
/// <remarks>
/// The arguments are the times, and the initial state followed by the operands. The result is a series of (states x times) matrices:
/// the solution, its derivative by each of <see cref="OdeEquations.Varying"/>, and, if the times vary, its derivative by time.
/// </remarks>
internal sealed record OdeSolve(OdeEquations Equations, double Start, bool TimesVary, OdeOptions Options) : Operation
{
    public override string Name =>
        Invariant($"OdeSolve({Start}, {Options.Method}, {Options.RelativeTolerance}, {Options.AbsoluteTolerance}, ")
        + Invariant($"{Options.MaxSteps}, {Options.MaxStepSize})");

    public override IReadOnlyList<Node> Bodies => [Equations.Rates.Output];

    /// <summary>The solution, with a row for each state.</summary>
    public Node Of(Node times, Node inputs)
    {
        int cells = Equations.States * times.Length, matrices = 1 + Equations.Varying.Length + (TimesVary ? 1 : 0);
        return Nodes.Slice(new Node(this, Shape.Matrix(matrices, cells), times, inputs), 0, cells);
    }

    public override Action Bind(KernelContext context) => new Kernel(this, context).Run;

    public override Node?[] Adjoints(Pullback pullback) => pullback.Each(argument =>
    {
        (Node node, int[] varying) = (pullback.Node, Equations.Varying);
        int times = node[0].Length, cells = Equations.States * times;
        Node adjoint = Nodes.Slice(pullback.Adjoint, 0, cells);
        if (argument == 0)
        {
            Node shares = adjoint * Nodes.Slice(node, node.Length - cells, cells);
            return Nodes.Scatter(shares, Indices.From(cells, cell => cell % times), node[0].Shape);
        }

        Node slopes = new MatrixProduct(varying.Length, cells, 1).Of(Nodes.Slice(node, cells, varying.Length * cells), adjoint);
        return Nodes.Scatter(slopes, Indices.From(varying.Length, i => varying[i]), node[1].Shape);
    });

    private sealed unsafe class Kernel : OdeSystem
    {
        private readonly OdeSolve _solve;
        private readonly KernelContext _context;
        private readonly Evaluator _rates;
        private readonly OdeSolver _solver;
        private readonly VectorRows _work;
        private readonly double[] _rows;
        private readonly Lanes* _input, _output;
        private readonly int _vectors;

        public Kernel(OdeSolve solve, KernelContext context)
            : base(solve.Equations.States, solve.Equations.Varying.Length)
        {
            (_solve, _context, _rates) = (solve, context, context.Host.Load(solve.Equations.Rates));
            _solver = new OdeSolver(this, solve.Options);
            _work = new VectorRows(2, Size);
            _rows = new double[checked(Size * context[0].Length)];
            _vectors = _work.Stride / Lanes.Count;
            _input = (Lanes*)Unsafe.AsPointer(ref _rates.Continuous[0]);
            _output = (Lanes*)Unsafe.AsPointer(in _rates.Output[0]);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(double time, double* state, double* rate)
        {
            for (int i = 0; i < _vectors; i++)
            {
                Unsafe.WriteUnaligned(_input + i, ((Lanes*)state)[i]);
            }

            *(double*)(_input + _vectors) = time;
            _rates.Run();
            for (int i = 0; i < _vectors; i++)
            {
                ((Lanes*)rate)[i] = Unsafe.ReadUnaligned<Lanes>(_output + i);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run()
        {
            ReadOnlySpan<double> times = _context[0], inputs = _context[1];
            if (OdeSolver.FirstOutOfOrder(_solve.Start, times) >= 0)
            {
                _context.Fail("the times of an ODE were out of order or before its start");
                return;
            }

            inputs[States..].CopyTo(_rates.Discrete);
            _rates.Refresh();
            var initial = new Span<double>(_work[0], Size);
            initial.Clear();
            inputs[..States].CopyTo(initial);
            int[] varying = _solve.Equations.Varying;
            for (int k = 0; k < varying.Length && varying[k] < States; k++)
            {
                initial[((k + 1) * States) + varying[k]] = 1;
            }

            OdeStatus status = _solver.Solve(_solve.Start, initial, times, _rows);
            if (status != OdeStatus.Solved)
            {
                _context.Fail(status switch
                {
                    OdeStatus.TooManySteps => "the ODE solver reached its limit of steps (MaxSteps)",
                    OdeStatus.StepTooSmall => "the solution of an ODE grew without bound or changed too fast to follow",
                    _ => "a state of an ODE or its rate of change was not finite",
                });
                return;
            }

            Store(times, _context.Result.Span);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Store(ReadOnlySpan<double> times, Span<double> result)
        {
            for (int t = 0; t < times.Length; t++)
            {
                ReadOnlySpan<double> row = _rows.AsSpan(t * Size, Size);
                for (int k = 0; k < row.Length; k++)
                {
                    result[(k * times.Length) + t] = row[k];
                }

                if (_solve.TimesVary)
                {
                    row.CopyTo(new Span<double>(_work[0], Size));
                    Evaluate(times[t], _work[0], _work[1]);
                    for (int k = 0; k < States; k++)
                    {
                        result[((Size + k) * times.Length) + t] = _work[1][k];
                    }
                }
            }
        }
    }
}
