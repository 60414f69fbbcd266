using System.Runtime.CompilerServices;
using Inference.Sampling.Dynamics;
using static Inference.Sampling.Adaptation.WarmupSettings;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// Keeps warm-up's recent draws, and decides whether a dense or low-rank correction is worth estimating and then worth using.
/// Costs are counts of arithmetic operations and never times, so that a seed always gives the same draws.
/// </summary>
internal sealed class MetricChooser
{
    private readonly MetricKind _kind;
    private readonly int _dimension, _capacity;
    private readonly double _leapfrogOperations, _idealLeapfrogs;
    private readonly List<double[]> _pairs = [];
    private int _seen, _drawsFitted;
    private double _allowance, _recentEarnings, _logStretch;

    public MetricChooser(MetricKind kind, int dimension, double gradientOperations)
    {
        (_kind, _dimension) = (kind, dimension);
        _capacity = Math.Max(4 * ShapeEstimator.LeastDraws, MostStoredValues / 2 / dimension);
        (_leapfrogOperations, _idealLeapfrogs) = (StepOperations(dimension, gradientOperations), IdealLeapfrogs(dimension));
    }

    /// <summary>Keeps a position and gradient, and lets go of the earliest, which date from before the chain had settled.</summary>
    public void Add(ReadOnlySpan<double> pair)
    {
        double[] copy;
        _seen++;
        if (_pairs.Count >= Math.Min(_capacity, Math.Max(ShapeEstimator.LeastDraws, WindowShare * _seen)))
        {
            copy = _pairs[0];
            _pairs.RemoveAt(0);
        }
        else
        {
            copy = new double[pair.Length];
        }

        pair.CopyTo(copy);
        _pairs.Add(copy);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CountWork(int leapfrogs, Correction? correction)
    {
        double each = _leapfrogOperations + Correction.Operations(_dimension, correction?.Variances.Length ?? 0);
        double earned = each * ((ShareOfAllWork * leapfrogs) + (ShareOfAvoidableWork * Math.Max(0, leapfrogs - _idealLeapfrogs)));
        _allowance += earned;
        _recentEarnings += (earned - _recentEarnings) / 20;
    }

    /// <summary>Estimates the metric afresh if that can be afforded, and sets or removes the Hamiltonian's correction.</summary>
    /// <param name="hamiltonian">Its scales are replaced too if it gets a correction.</param>
    /// <param name="iterationsToBorrowFrom">How many future iterations' allowance may be spent now.</param>
    /// <returns>Whether the metric changed.</returns>
    public bool Refit(Hamiltonian hamiltonian, double iterationsToBorrowFrom)
    {
        double allowance = _allowance + (_recentEarnings * iterationsToBorrowFrom);
        int count = _kind == MetricKind.Auto ? AffordableDraws(allowance, hamiltonian.Metric.Correction is not null) : _pairs.Count;
        if (count < ShapeEstimator.LeastDraws)
        {
            return false;
        }

        _allowance = Math.Max(0, _allowance - ShapeEstimator.Operations(_dimension, count));
        _drawsFitted = count;
        double[] scales = hamiltonian.Metric.Scales.ToArray();
        Axis[] axes = EstimateAxes(count, scales);
        int rank = ChooseRank(axes);
        if (axes.Length == 0 || (rank == 0 && hamiltonian.Metric.Correction is null))
        {
            return false;
        }

        scales.CopyTo(hamiltonian.Metric.Scales);
        double[] variances = Array.ConvertAll(axes[..rank], axis => Math.Exp(axis.LogVariance));
        hamiltonian.Metric.Correction = rank == 0
            ? null
            : new Correction(Array.ConvertAll(axes[..rank], axis => axis.Direction), variances);
        return true;
    }

    /// <summary>Drops the draws so far.</summary>
    public void Release() => _pairs.Clear();

    public void Transfer(StateArchive archive)
    {
        int count = _pairs.Count;
        archive.Transfer(ref count);
        archive.Transfer(ref _seen);
        archive.Transfer(ref _drawsFitted);
        archive.Transfer(ref _allowance);
        archive.Transfer(ref _logStretch);
        archive.Transfer(ref _recentEarnings);
        if (archive.IsReading)
        {
            _pairs.Clear();
        }

        for (int i = 0; i < count; i++)
        {
            if (archive.IsReading)
            {
                _pairs.Add(new double[2 * _dimension]);
            }

            archive.Transfer(_pairs[i].AsSpan());
        }
    }

    /// <summary>Updates the scales, and returns the axes relative to them, the most extreme first.</summary>
    private Axis[] EstimateAxes(int count, double[] scales)
    {
        var scaleEstimator = new ScaleEstimator(_dimension);
        foreach (double[] pair in _pairs)
        {
            scaleEstimator.Add(pair);
        }

        // One very narrow direction shrinks every scale, so that all other directions look wide. A low-rank correction cannot
        // mend them all, so the scales are stretched until the median axis has variance 1, starting from the last fit's stretch.
        scaleEstimator.Estimate(scales, Math.Exp(_logStretch / 2));
        Axis[] axes = ShapeEstimator.Estimate(_pairs.ToArray().AsSpan(^count..), scales);
        double[] heldOut = Array.ConvertAll(axes, axis => axis.HeldOutLogVariance);
        Array.Sort(heldOut);
        double median = axes.Length == 0 ? 0 : (heldOut[(axes.Length - 1) / 2] + heldOut[axes.Length / 2]) / 2;
        _logStretch += median;
        for (int i = 0; i < scales.Length; i++)
        {
            scales[i] *= Math.Exp(median / 2);
        }

        axes = Array.ConvertAll(axes, axis => new Axis(axis.Direction, axis.FittedLogVariance - median, axis.HeldOutLogVariance - median));
        Array.Sort(axes, (a, b) => Math.Abs(b.LogVariance).CompareTo(Math.Abs(a.LogVariance)));
        return axes;
    }

    // In many dimensions fewer draws cost much less, and still show the most extreme directions. A correction that is in use
    // must not go stale, so it is refitted whatever the allowance, from at least as many draws as before.
    private int AffordableDraws(double allowance, bool isCorrected)
    {
        int count = _pairs.Count, fewest = Math.Max(FewestDrawsWorthCutting, isCorrected ? _drawsFitted : 0);
        while (count > fewest && count < 2 * _dimension && ShapeEstimator.Operations(_dimension, count) > allowance)
        {
            count = Math.Max(fewest, count * 4 / 5);
        }

        return isCorrected || ShapeEstimator.Operations(_dimension, count) <= allowance ? count : 0;
    }

    private int ChooseRank(Axis[] axes)
    {
        if (_kind != MetricKind.Auto)
        {
            return _kind == MetricKind.Dense
                ? axes.Length
                : Array.FindLastIndex(axes, axis => Math.Abs(axis.LogVariance) > LowRankCutOff) + 1;
        }

        int best = 0;
        double least = Forecast(axes, 0) / LeastGain;
        for (int rank = 1; rank <= axes.Length; rank++)
        {
            // A dense matrix costs the same however many directions it holds.
            rank = Correction.IsCheaperDense(_dimension, rank) ? axes.Length : rank;
            double cost = Forecast(axes, rank);
            (best, least) = cost < least ? (rank, cost) : (best, least);
        }

        return best;
    }

    /// <summary>
    /// The work for one effective draw if the first axes are corrected, up to a constant. With variances λ left over, the step
    /// must shrink as (Σ λ⁻²)^(-1/4) and the path must grow as the root of the largest λ (Langmore and others, 2019).
    /// </summary>
    private double Forecast(Axis[] axes, int rank)
    {
        double stiffness = _dimension - axes.Length, widest = stiffness > 0 ? 0 : double.NegativeInfinity;
        for (int k = 0; k < axes.Length; k++)
        {
            Axis axis = axes[k];
            double left = axis.HeldOutLogVariance - (k < rank && axis.LogVariance != 0 ? axis.FittedLogVariance : 0);
            stiffness += Math.Exp(-2 * left);
            widest = Math.Max(widest, left);
        }

        return Math.Exp(widest / 2) * Math.Sqrt(Math.Sqrt(stiffness)) * (_leapfrogOperations + Correction.Operations(_dimension, rank));
    }
}
