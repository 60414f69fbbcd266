using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>Runs a <see cref="ForwardPass"/> or its adjoint. A step multiplies scaled chances, or works in logs if those would underflow.</summary>
internal sealed class ForwardKernel(ForwardPass pass, KernelContext context)
{
    // Factors stay below 1e30, so a product that underflows is lost beside a sum of at least this.
    private const double Smallest = 1e-200, Drift = 1e30;

    private readonly int _states = pass.States, _steps = pass.Steps, _span = context[1].Length / (pass.States * pass.States);

    // The state before a step is offsets[j] + log factors[j]. The weights are the moves, less the greatest and exponentiated.
    private readonly double[] _offsets = new double[pass.States], _factors = new double[pass.States], _sums = new double[pass.States];
    private readonly double[] _weights = new double[pass.States * pass.States], _carry = new double[pass.States];
    private readonly double[] _shares = new double[pass.States];
    private double _greatestMove;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward()
    {
        (int n, int steps) = (_states, _steps);
        ReadOnlySpan<double> emissions = context[2];
        Span<double> result = context.Result.Span, offsets = _offsets, factors = _factors;
        for (int t = 0, sequence = 0; t < steps; t++)
        {
            if (sequence < pass.Starts.Count && pass.Starts[sequence] == t)
            {
                Start(sequence++);
            }

            if (t == 0 || _span > 1)
            {
                Weigh(t);
            }

            if (!TryPredict() || !TryEmit(emissions[t..]))
            {
                PredictInLogs(t);
                for (int k = 0; k < n; k++)
                {
                    offsets[k] = _sums[k] + emissions[(k * steps) + t];
                }

                Rescale();
            }

            for (int k = 0; k < n; k++)
            {
                (result[(k * steps) + t], result[((n + k) * steps) + t]) = (offsets[k], factors[k]);
            }
        }
    }

    /// <summary>Each state's adjoint goes back to the states before it, in the shares that they have in its sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward()
    {
        (int n, int steps, int span) = (_states, _steps, _span);
        ReadOnlySpan<double> forward = context[3], adjoint = context[4], weights = _weights;
        Span<double> byStart = context.Result.Span[..context[0].Length], byMove = context.Result.Span.Slice(byStart.Length, n * n * span);
        Span<double> byEmission = context.Result.Span[^(n * steps)..], carry = _carry, shares = _shares, factors = _factors;
        byMove.Clear();
        carry.Clear();
        for (int t = steps - 1, sequence = pass.Starts.Count - 1; t >= 0; t--)
        {
            bool isFirst = pass.Starts[sequence] == t;
            for (int j = 0; j < n && !isFirst; j++)
            {
                (_offsets[j], factors[j]) = (forward[(j * steps) + t - 1], forward[((n + j) * steps) + t - 1]);
            }

            if (isFirst)
            {
                Start(sequence);
            }

            if (t == steps - 1 || span > 1)
            {
                Weigh(t);
            }

            bool isScaled = TryPredict();
            if (!isScaled)
            {
                PredictInLogs(t);
            }

            for (int k = 0; k < n; k++)
            {
                double total = byEmission[(k * steps) + t] = carry[k] + adjoint[(k * steps) + t];
                shares[k] = isScaled ? total / _sums[k] : total;
            }

            for (int j = 0, at = span > 1 ? t : 0; j < n; j++)
            {
                double sum = 0;
                for (int k = 0; k < n; k++)
                {
                    double share = shares[k] * (isScaled ? factors[j] * weights[(j * n) + k] : ShareInLogs(j, k, t));
                    byMove[(((j * n) + k) * span) + at] += share;
                    sum += share;
                }

                carry[j] = sum;
            }

            for (int j = 0; j < n && isFirst; j++)
            {
                (byStart[(j * pass.Starts.Count) + sequence], carry[j]) = (carry[j], 0);
            }

            sequence -= isFirst ? 1 : 0;
        }
    }

    private double Move(int cell, int t) => context[1][(cell * _span) + (_span > 1 ? t : 0)];

    private void Start(int sequence)
    {
        for (int j = 0; j < _states; j++)
        {
            _offsets[j] = context[0][(j * pass.Starts.Count) + sequence];
        }

        Rescale();
    }

    /// <summary>From offsets that hold the whole state, gives all one offset, unless they lie too far apart.</summary>
    private void Rescale()
    {
        Interval range = Interval.Of(_offsets);
        bool areClose = !range.MayBeNaN && range.Upper - range.Lower < 400;
        for (int j = 0; j < _states; j++)
        {
            (_offsets[j], _factors[j]) = areClose ? (range.Upper, Math.Exp(_offsets[j] - range.Upper)) : (_offsets[j], 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(int t)
    {
        _greatestMove = double.NegativeInfinity;
        for (int cell = 0; cell < _weights.Length; cell++)
        {
            _greatestMove = Math.Max(_greatestMove, _weights[cell] = Move(cell, t));
        }

        foreach (ref double weight in _weights.AsSpan())
        {
            weight = Math.Exp(weight - _greatestMove);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryPredict()
    {
        ReadOnlySpan<double> factors = _factors, weights = _weights, offsets = _offsets;
        for (int k = 0; k < factors.Length; k++)
        {
            double sum = 0;
            for (int j = 0; j < factors.Length; j++)
            {
                sum += factors[j] * weights[(j * factors.Length) + k];
            }

            _sums[k] = sum;
            if (!(sum >= Smallest) || offsets[k] != offsets[0])
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryEmit(ReadOnlySpan<double> emissions)
    {
        Span<double> sums = _sums;
        double shift = emissions[0], total = 0;
        for (int k = 1; k < sums.Length; k++)
        {
            shift = double.MaxNative(shift, emissions[k * _steps]);
        }

        for (int k = 0; k < sums.Length; k++)
        {
            double gap = emissions[k * _steps] - shift;
            total += sums[k] *= gap == 0 ? 1 : Math.Exp(gap);
            if (!(sums[k] >= Smallest) || gap < -600)
            {
                return false;
            }
        }

        bool drifted = total is < 1 / Drift or > Drift;
        double offset = _offsets[0] + (_greatestMove + shift + (drifted ? Math.Log(total) : 0)), scale = drifted ? 1 / total : 1;
        for (int k = 0; k < sums.Length; k++)
        {
            (_offsets[k], _factors[k]) = (offset, sums[k] * scale);
        }

        return true;
    }

    /// <summary>Leaves the whole state in the offsets, and the log of each state's sum in the sums.</summary>
    private void PredictInLogs(int t)
    {
        for (int j = 0; j < _states; j++)
        {
            _offsets[j] += Math.Log(_factors[j]);
        }

        _sums.AsSpan().Fill(double.NegativeInfinity);
        for (int cell = 0; cell < _weights.Length; cell++)
        {
            _sums[cell % _states] = Special.LogAddExp(_sums[cell % _states], _offsets[cell / _states] + Move(cell, t));
        }
    }

    private double ShareInLogs(int j, int k, int t) =>
        double.IsNegativeInfinity(_sums[k]) ? 0 : Math.Exp(_offsets[j] + Move((j * _states) + k, t) - _sums[k]);
}
