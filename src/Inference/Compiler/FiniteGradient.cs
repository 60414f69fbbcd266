using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Inference.Graph;
using Lanes = System.Numerics.Vector<double>;

namespace Inference.Compiler;

/// <summary>
/// A gradient in plain arithmetic, which is fastest, and behind it the same with <see cref="Zeros.Strong"/>. That one is compiled and run
/// only where the value is finite and the plain gradient is not.
/// </summary>
/// <param name="plain">The gradient and then the value.</param>
/// <param name="compileStrong">Makes the same with strong zeros.</param>
/// <param name="mayReplace">Whether to run the strong one alone if the plain one fails at an ordinary position.</param>
internal sealed class FiniteGradient(Executable plain, Func<Executable> compileStrong, bool mayReplace) : Executable
{
    private readonly Lazy<Executable> _strong = new(compileStrong);
    private readonly Lock _gate = new();
    private bool? _alwaysFails = mayReplace ? null : false;

    public override double Operations => plain.Operations;

    public override Evaluator CreateEvaluator(int threads = 1)
    {
        Evaluator? first = null;
        lock (_gate)
        {
            // The two may round differently, so the choice rests on a fixed position and never on where a chain has been.
            _alwaysFails ??= FailsAtOrdinaryPosition(first = plain.CreateEvaluator(threads));
        }

        return _alwaysFails.Value
            ? _strong.Value.CreateEvaluator(threads)
            : new Pair(first ?? plain.CreateEvaluator(threads), () => _strong.Value.CreateEvaluator(threads));
    }

    public override string Describe() => plain.Describe();

    private static bool FailsAtOrdinaryPosition(Evaluator evaluator)
    {
        for (int i = 0; i < evaluator.Continuous.Length; i++)
        {
            evaluator.Continuous[i] = 0.3 * Math.Sin(i + 1);
        }

        evaluator.Refresh();
        evaluator.Run();
        evaluator.Continuous.Clear();
        evaluator.Failure = null;
        return LacksSlope(evaluator.Output);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool LacksSlope(ReadOnlySpan<double> output)
    {
        // x - x is 0 for every finite x, and NaN otherwise.
        ReadOnlySpan<Lanes> vectors = MemoryMarshal.Cast<double, Lanes>(output);
        Lanes lanes = default;
        foreach (Lanes vector in vectors)
        {
            lanes += vector - vector;
        }

        bool isFinite = lanes == default;
        foreach (double value in output[(vectors.Length * Lanes.Count)..])
        {
            isFinite &= double.IsFinite(value);
        }

        return !isFinite && double.IsFinite(output[^1]);
    }

    private sealed class Pair(Evaluator plain, Func<Evaluator> createStrong) : Evaluator
    {
        private Evaluator? _strong;

        public override Span<double> Continuous => plain.Continuous;

        public override Span<double> Discrete => plain.Discrete;

        public override ReadOnlySpan<double> Output => plain.Output;

        public override void Refresh()
        {
            plain.Refresh();
            TakeFailure();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Run()
        {
            plain.Run();
            TakeFailure();
            if (LacksSlope(plain.Output))
            {
                RunStrong();
            }
        }

        public override Evaluator Load(Subgraph subgraph) => plain.Load(subgraph);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void TakeFailure()
        {
            if (plain.Failure is { } cause)
            {
                Failure ??= cause;
                plain.Failure = null;
            }
        }

        private void RunStrong()
        {
            _strong ??= createStrong();
            plain.Continuous.CopyTo(_strong.Continuous);
            plain.Discrete.CopyTo(_strong.Discrete);
            _strong.Refresh();
            _strong.Run();

            // The output must not move, so the slopes go where the plain ones were. The plain run writes each of those anew.
            ReadOnlySpan<double> slopes = _strong.Output[..^1];
            Span<double> output = MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(plain.Output), slopes.Length);
            for (int i = 0; i < output.Length; i++)
            {
                output[i] = double.IsFinite(output[i]) ? output[i] : slopes[i];
            }
        }
    }
}
