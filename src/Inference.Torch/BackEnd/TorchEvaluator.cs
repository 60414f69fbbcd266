using Inference.Graph;
using Inference.Torch.Native;
using static TorchSharp.torch;

namespace Inference.Torch.BackEnd;

/// <summary>
/// One thread's run of a <see cref="TorchExecutable"/>. The collector does not see native memory, so each run frees its own.
/// </summary>
internal sealed class TorchEvaluator(TorchExecutable code) : Evaluator
{
    private readonly double[] _continuous = GC.AllocateArray<double>(code.Graph.ContinuousLength, pinned: true);
    private readonly double[] _discrete = GC.AllocateArray<double>(code.Graph.DiscreteLength, pinned: true);
    private readonly double[] _output = GC.AllocateArray<double>(code.Graph.ContinuousLength + 1, pinned: true);
    private readonly Tensor[] _values = [.. code.Data];
    private readonly Evaluator? _held = code.HeldValues?.CreateEvaluator();

    public override Span<double> Continuous => _continuous;

    public override Span<double> Discrete => _discrete;

    public override ReadOnlySpan<double> Output => _output;

    public override void Refresh()
    {
        if (_held is null)
        {
            return;
        }

        using var scope = NewDisposeScope();
        _discrete.CopyTo(_held.Discrete);
        _held.Refresh();
        _held.Run();
        ReadOnlySpan<double> rest = _held.Output;
        foreach ((int slot, int length) in code.Held)
        {
            _values[slot]?.Dispose();
            _values[slot] = Tensors.From(rest[..length], code.Device).DetachFromDisposeScope();
            rest = rest[length..];
        }
    }

    public override void Run()
    {
        using var scope = Tensors.BeginEvaluation();
        using var recording = enable_grad();
        Tensor position = _values[TorchExecutable.PositionSlot] = Tensors.From(_continuous, code.Device).requires_grad_();
        foreach (Step step in code.Steps)
        {
            _values[step.Slot] = step.Kernel(ArgumentsOf(step), this);
        }

        Span<double> gradient = _output.AsSpan(..^1);
        Tensors.Read(_values[^1], _output.AsSpan(^1));
        Store(double.IsFinite(_output[^1]) ? Tensors.Slopes(_values[^1], [position])[0] : null, gradient);
        if (gradient.Contains(double.NaN))
        {
            Store(GuardedGradient(), gradient);
        }
    }

    public override Evaluator Load(Subgraph subgraph) => new Compiler.Interpreter(subgraph);

    private static void Store(Tensor? slopes, Span<double> gradient)
    {
        gradient.Clear();
        if (slopes is not null)
        {
            Tensors.Read(slopes, gradient);
        }
    }

    private Tensor[] ArgumentsOf(Step step) => Array.ConvertAll(step.Arguments, slot => _values[slot]);

    /// <summary>
    /// Autograd multiplies an adjoint of 0 by a slope of NaN, so the branch that a Where leaves out can spoil the gradient. This asks
    /// it again, a node at a time, with each node cut off from its arguments at the elements whose adjoint is 0.
    /// </summary>
    private Tensor? GuardedGradient()
    {
        var adjoints = new Tensor?[_values.Length];
        adjoints[^1] = ones_like(code.Zero);
        foreach (Step step in Enumerable.Reverse(code.Steps))
        {
            if (adjoints[step.Slot] is not { } adjoint)
            {
                continue;
            }

            Tensor[] arguments =
                Array.ConvertAll(ArgumentsOf(step), value => value.requires_grad ? value.detach().requires_grad_() : value);
            int[] moving = [.. Enumerable.Range(0, arguments.Length).Where(k => arguments[k].requires_grad)];
            Tensor result = step.Kernel(CutOff(step.Node.Operation, arguments, adjoint.eq(code.Zero)), this);
            foreach ((int k, Tensor? share) in moving.Zip(Tensors.Slopes(result, Array.ConvertAll(moving, k => arguments[k]), adjoint)))
            {
                ref Tensor? total = ref adjoints[step.Arguments[k]];
                total = total is null || share is null ? total ?? share : total + share;
            }
        }

        return adjoints[TorchExecutable.PositionSlot];
    }

    // The reverse of Torch's where selects and does not multiply, so it stops a NaN.
    private Tensor[] CutOff(Operation operation, Tensor[] x, Tensor isUnused) => operation switch
    {
        Elementwise => Array.ConvertAll(x, argument => argument.requires_grad ? where(isUnused, argument.detach(), argument) : argument),
        MatrixProduct { Columns: 1, Transposed: false } product =>
            [where(isUnused.unsqueeze(1), code.Zero, x[0].reshape(product.Rows, product.Inner)).reshape(-1), x[1]],
        _ => x,
    };
}
