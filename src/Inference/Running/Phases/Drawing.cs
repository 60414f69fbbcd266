using System.Runtime.CompilerServices;
using Inference.Results;
using Inference.Sampling;
using Inference.Sampling.Dynamics;

namespace Inference.Running;

/// <summary>The phase after warm-up: it moves a chain with fixed tuning, and records the draws that thinning keeps.</summary>
internal sealed unsafe class Drawing(Chain chain, DrawTable draws, int thin, RandomStream recordRandom)
{
    // The draw being made. With thinning, its statistics gather over several iterations.
    private readonly double[] _row = new double[draws.Width];
    private Tuning _tuning = Tuning.None;

    public DrawTable Draws => draws;

    public ref Tuning Tuning => ref _tuning;

    /// <summary>Serves the values that are drawn afresh for the record, so that they do not disturb the chain.</summary>
    public RandomStream RecordRandom => recordRandom;

    /// <summary>The iterations since the last kept draw, and their statistics so far.</summary>
    public int SinceKept { get; set; }

    public Span<double> PendingStatistics => _row.AsSpan(0, DrawTable.StatisticCount);

    public int Divergences { get; set; }

    public int Iterations => (draws.Count * thin) + SinceKept;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        bool isKept = ++SinceKept == thin;
        double[] row = _row;
        for (int transition = 0; transition <= _tuning.ExtraTransitions; transition++)
        {
            TransitionRecord record = chain.Advance(_tuning, isWarmup: false, wantsDensity: isKept, out double step);
            row[(int)Statistic.Energy] = chain.Hamiltonian.Current->Energy;
            if (chain.Target is TemperedChain tempered)
            {
                (record, step, row[(int)Statistic.Energy]) = tempered.LastSweep;
            }

            row[(int)Statistic.Acceptance] = record.Acceptance;
            row[(int)Statistic.StepSize] = step;
            row[(int)Statistic.TreeDepth] = double.MaxNative(row[(int)Statistic.TreeDepth], record.Depth);
            row[(int)Statistic.Leapfrogs] += record.Leapfrogs;
            row[(int)Statistic.Divergent] = record.Diverged ? 1 : row[(int)Statistic.Divergent];
        }

        if (isKept)
        {
            Span<double> position = chain.Hamiltonian.ModelPosition(out row[(int)Statistic.LogDensity]);
            chain.Target.Record(position, row.AsSpan(DrawTable.StatisticCount), recordRandom);
            row[(int)Statistic.LogDensity] += (chain.Target as IDrawsAfterwards)?.LogDensityOfRecord ?? 0;
            draws.Add(row);
            Divergences += (int)row[(int)Statistic.Divergent];
            row[(int)Statistic.TreeDepth] = row[(int)Statistic.Leapfrogs] = row[(int)Statistic.Divergent] = SinceKept = 0;
        }
    }
}
