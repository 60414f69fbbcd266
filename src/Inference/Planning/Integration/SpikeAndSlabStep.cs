using System.Runtime.CompilerServices;
using Inference.Numerics;
using Inference.Sampling.Gibbs;

namespace Inference.Planning;

/// <summary>Flips and exchanges indicators with their coefficients integrated out, and then draws the coefficients.</summary>
/// <remarks>
/// The moves are chosen at random, so the whole is reversible. It is accepted by how the true likelihood differs from the quadratic, which
/// is by a constant unless the planner was deceived.
/// </remarks>
/// <param name="state">The chain's state.</param>
/// <param name="indicators">Their place in it.</param>
/// <param name="places">The place of each coefficient. Those without an indicator come last.</param>
/// <param name="isMultiplied">Whether an indicator of 0 takes its coefficient out of the likelihood.</param>
/// <param name="inputs">The likelihood's slopes at 0; then for indicators of 0 and of 1, the prior means, sds and log chances.</param>
/// <param name="curvature">The likelihood's curvature.</param>
/// <param name="likelihood">The true log likelihood.</param>
internal sealed class SpikeAndSlabStep(
    double[] state,
    Range indicators,
    int[] places,
    bool isMultiplied,
    StateFunction.Bound inputs,
    Curvature curvature,
    StateFunction.Bound likelihood) : IStep
{
    private const int MovesPerIndicator = 4;

    private readonly int _count = indicators.GetOffsetAndLength(state.Length).Length;
    private readonly MarginalLikelihood _marginal = new(places.Length);
    private readonly double[] _before = new double[state.Length], _work = new double[places.Length];
    private readonly double[][] _factor = [.. Enumerable.Range(1, places.Length).Select(length => new double[length])];
    private readonly List<int> _used = new(places.Length);
    private (double Scale, double[][] Rows) _curvature;

    private Span<double> Indicators => state.AsSpan(indicators);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(RandomStream random, bool isWarmup)
    {
        ReadOnlySpan<double> slopes = inputs.Evaluate()[..places.Length];
        _curvature = curvature.Measure();
        state.CopyTo(_before, 0);
        double excess = Excess(slopes);
        _marginal.Reset(slopes, _curvature.Scale, _curvature.Rows);
        foreach (int j in _used)
        {
            _marginal.Apply(Contribution(j, ValueOf(j)));
        }

        Move(random);
        DrawCoefficients(slopes, random);
        if (!(Math.Log(random.NextDouble()) < Excess(slopes) - excess))
        {
            _before.CopyTo(state, 0);
        }
    }

    private int ValueOf(int j) => j < _count ? (int)Indicators[j] : 1;

    private bool IsUsed(int value) => value == 1 || !isMultiplied;

    /// <summary>A coefficient's prior mean (part 0) or sd (1), or its indicator's log chance (2), where that has a value.</summary>
    private double Prior(int part, int j, int value) =>
        inputs.Output[((1 + part) * places.Length) + (value * ((2 * places.Length) + _count)) + j];

    /// <summary>The prior of what a coefficient adds to the likelihood.</summary>
    private PriorChange Contribution(int j, int value) =>
        IsUsed(value) ? new(j, Prior(0, j, value), Prior(1, j, value) * Prior(1, j, value)) : new(j, 0, 0);

    private PriorChange Flip(int j, out double logOdds)
    {
        int value = ValueOf(j);
        (PriorChange from, PriorChange to) = (Contribution(j, value), Contribution(j, 1 - value));
        logOdds = Prior(2, j, 1 - value) - Prior(2, j, value);
        return new(j, to.Mean - from.Mean, to.Variance - from.Variance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(RandomStream random)
    {
        Span<double> values = Indicators;
        for (int move = 0, on = values.Count(1.0); move < MovesPerIndicator * _count; move++)
        {
            // An exchange goes between predictors that stand in for each other, without a state in which both or neither is used.
            bool isExchange = random.NextInt(2) == 0;
            if (isExchange && (on == 0 || on == _count))
            {
                continue;
            }

            (int i, int j) = isExchange ? (Pick(1, random), Pick(0, random)) : (random.NextInt(_count), 0);
            PriorChange first = Flip(i, out double logOdds), second = Flip(j, out double secondOdds);
            double gain = logOdds + (isExchange ? _marginal.Gain(first, second) + secondOdds : _marginal.Gain(first));
            if (double.IsFinite(gain) && Math.Log(random.NextDouble()) < gain)
            {
                _marginal.Apply(first);
                values[i] = 1 - values[i];
                on += isExchange ? 0 : (2 * (int)values[i]) - 1;
                if (isExchange)
                {
                    _marginal.Apply(second);
                    values[j] = 1;
                }
            }
        }
    }

    private int Pick(int value, RandomStream random)
    {
        int j;
        do
        {
            j = random.NextInt(_count);
        }
        while (Indicators[j] != value);
        return j;
    }

    private void ListUsed()
    {
        _used.Clear();
        for (int j = 0; j < places.Length; j++)
        {
            if (IsUsed(ValueOf(j)))
            {
                _used.Add(j);
            }
        }
    }

    /// <summary>The true log likelihood less the quadratic. It also lists the coefficients in use.</summary>
    private double Excess(ReadOnlySpan<double> slopes)
    {
        ListUsed();
        Array.Clear(_work);
        foreach (int j in _used)
        {
            _work[j] = state[places[j]];
        }

        double excess = likelihood.Evaluate()[0];
        foreach (int j in _used)
        {
            excess -= _work[j] * (slopes[j] - (0.5 * _curvature.Scale * Vectors.Dot(_curvature.Rows[j], _work)));
        }

        return excess;
    }

    /// <summary>With precision L L' and score h, those in use solve L' w = L⁻¹ h + noise. The others follow their priors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawCoefficients(ReadOnlySpan<double> slopes, RandomStream random)
    {
        ListUsed();
        for (int j = 0; j < _count; j++)
        {
            state[places[j]] = IsUsed(ValueOf(j)) ? 0 : Prior(0, j, 0) + (Prior(1, j, 0) * random.NextNormal());
        }

        for (int a = 0; a < _used.Count; a++)
        {
            (int j, double[] row) = (_used[a], _factor[a]);
            PriorChange prior = Contribution(j, ValueOf(j));
            for (int b = 0; b <= a; b++)
            {
                double rest = (_curvature.Scale * _curvature.Rows[j][_used[b]]) - Vectors.Dot(row.AsSpan(0, b), _factor[b].AsSpan(0, b));
                row[b] = b < a ? rest / _factor[b][b] : Math.Sqrt(rest + (1 / prior.Variance));
            }

            _work[a] = (slopes[j] + (prior.Mean / prior.Variance) - Vectors.Dot(row.AsSpan(0, a), _work.AsSpan(0, a))) / row[a];
        }

        for (int a = _used.Count - 1; a >= 0; a--)
        {
            double value = state[places[_used[a]]] = (_work[a] + random.NextNormal()) / _factor[a][a];
            Vectors.AddScaled(_work.AsSpan(0, a), -value, _factor[a].AsSpan(0, a));
        }
    }
}
