using System.Runtime.CompilerServices;
using Inference.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Inference.Graph;

/// <summary>Runs an <see cref="OdeSolve"/>: hands the compiled rates to the solver, and lays its rows out as the result.</summary>
internal sealed unsafe class OdeKernel : OdeSystem, IOdeSwitches
{
    // For a condition on time whose turns cannot be read off, such as one on a polynomial written out.
    private const int PiecesWithSwitches = 32;

    private readonly OdeSolve _solve;
    private readonly KernelContext _context;
    private readonly Evaluator _rates;
    private readonly Evaluator? _flags, _delays;
    private readonly OdeSolver _solver;
    private readonly PiecewiseSolver? _piecewise;
    private readonly VectorRows _work;
    private readonly double[] _rows;
    private readonly Lanes* _input, _output;
    private readonly int _vectors;

    public OdeKernel(OdeSolve solve, KernelContext context)
        : base(solve.Equations.States, solve.Equations.Varying.Length)
    {
        (_solve, _context, _rates) = (solve, context, context.Host.Load(solve.Equations.Rates));
        _solver = new OdeSolver(this, solve.Options);
        if (!ReadsState.IsEmpty)
        {
            _flags = context.Host.Load(solve.Equations.Flags);
            _delays = Size > States ? context.Host.Load(solve.Equations.Delays) : null;
            _piecewise = new PiecewiseSolver(this, solve.Options, this, PiecesWithSwitches);
        }
        else if (solve.Equations.NeedsStops)
        {
            _piecewise = new PiecewiseSolver(this, solve.Options, switches: null, leastPieces: 1);
        }

        _work = new VectorRows(2, Size);
        _rows = new double[checked(Size * context[0].Length)];
        _vectors = _work.Stride / Lanes.Count;
        _input = (Lanes*)Unsafe.AsPointer(ref _rates.Continuous[0]);
        _output = (Lanes*)Unsafe.AsPointer(in _rates.Output[0]);
    }

    public ReadOnlySpan<bool> ReadsState => _solve.Equations.SwitchReadsState;

    public ReadOnlySpan<double> Flags(double time, double* state) => At(_flags!, time, state);

    public ReadOnlySpan<double> Delays(int index, double time, double* state) =>
        At(_delays!, time, state).Slice(index * _solve.Equations.Varying.Length, _solve.Equations.Varying.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(double time, double* state, double* rate)
    {
        for (int i = 0; i < _vectors; i++)
        {
            Unsafe.WriteUnaligned(_input + i, ((Lanes*)state)[i]);
        }

        *(double*)(_input + _vectors) = double.MinNative(time, LatestTime);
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

        foreach (Evaluator? evaluator in (ReadOnlySpan<Evaluator?>)[_rates, _flags, _delays])
        {
            if (evaluator is not null)
            {
                inputs[States..].CopyTo(evaluator.Discrete);
                evaluator.Refresh();
            }
        }

        var initial = new Span<double>(_work[0], Size);
        initial.Clear();
        inputs[..States].CopyTo(initial);
        int[] varying = _solve.Equations.Varying;
        for (int k = 0; k < varying.Length && varying[k] < States; k++)
        {
            initial[((k + 1) * States) + varying[k]] = 1;
        }

        OdeStatus status = _piecewise?.Solve(_solve.Start, initial, times, _rows) ?? _solver.Solve(_solve.Start, initial, times, _rows);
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
    private ReadOnlySpan<double> At(Evaluator evaluator, double time, double* state)
    {
        new ReadOnlySpan<double>(state, Size).CopyTo(evaluator.Continuous);
        evaluator.Continuous[^1] = time;
        evaluator.Run();
        return evaluator.Output;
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
