using System.Runtime.CompilerServices;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>
/// Runs a <see cref="ForwardPass"/> or its adjoint. A step multiplies scaled chances, or works in logs if those would underflow.
/// </summary>
internal sealed unsafe class ForwardKernel(ForwardPass pass, KernelContext context)
{
    // Factors stay below 1e30, so a product that underflows is lost beside a sum of at least this.
    private const double Smallest = 1e-200, Drift = 1e30;

    private readonly int _states = pass.States, _steps = pass.Steps, _span = context[1].Length / (pass.States * pass.States);

    // The state before a step is offsets[j] + log factors[j]. The weights are the moves, less the greatest and exponentiated.
    private readonly double[] _offsets = new double[pass.States], _factors = new double[pass.States], _sums = new double[pass.States];
    private readonly double[] _weights = new double[pass.States * pass.States], _carry = new double[pass.States];
    private readonly double[] _shares = new double[pass.States];
    private readonly int[] _starts = [.. pass.Starts.AsArray(), -1];
    private double _greatestMove;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward()
    {
        (int n, int steps) = (_states, _steps);
        fixed (double* emissions = context[2], result = context.Result.Span, offsets = _offsets, factors = _factors)
        fixed (double* weights = _weights, sums = _sums)
        {
            for (int t = 0, sequence = 0; t < steps; t++)
            {
                if (_starts[sequence] == t)
                {
                    Start(sequence++);
                }

                if (t == 0 || _span > 1)
                {
                    Weigh(t);
                }

                if (!TryPredict(n, offsets, factors, weights, sums) || !TryEmit(n, emissions + t, sums, offsets, factors))
                {
                    PredictInLogs(t);
                    for (int k = 0; k < n; k++)
                    {
                        offsets[k] = sums[k] + emissions[(k * steps) + t];
                    }

                    Rescale();
                }

                for (int k = 0; k < n; k++)
                {
                    (result[(k * steps) + t], result[((n + k) * steps) + t]) = (offsets[k], factors[k]);
                }
            }
        }
    }

    /// <summary>Each state's adjoint goes back to the states before it, in the shares that they have in its sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward()
    {
        (int n, int steps, int span) = (_states, _steps, _span);
        context.Result.Span[..^(n * steps)].Clear();
        Array.Clear(_carry);
        fixed (double* forward = context[3], adjoint = context[4], byStart = context.Result.Span, offsets = _offsets, factors = _factors)
        fixed (double* weights = _weights, sums = _sums, carry = _carry, shares = _shares)
        {
            double* byMove = byStart + context[0].Length, byEmission = byMove + (n * n * span);
            for (int t = steps - 1, sequence = pass.Starts.Count - 1; t >= 0; t--)
            {
                bool isFirst = _starts[sequence] == t;
                for (int j = 0; j < n && !isFirst; j++)
                {
                    (offsets[j], factors[j]) = (forward[(j * steps) + t - 1], forward[((n + j) * steps) + t - 1]);
                }

                if (isFirst)
                {
                    Start(sequence);
                }

                if (t == steps - 1 || span > 1)
                {
                    Weigh(t);
                }

                for (int k = 0; k < n; k++)
                {
                    shares[k] = byEmission[(k * steps) + t] = carry[k] + adjoint[(k * steps) + t];
                }

                if (TryPredict(n, offsets, factors, weights, sums))
                {
                    Share(n, factors, weights, sums, shares, carry, byMove + (span > 1 ? t : 0), span);
                }
                else
                {
                    ShareInLogs(t, byMove + (span > 1 ? t : 0));
                }

                for (int j = 0; j < n && isFirst; j++)
                {
                    (byStart[(j * pass.Starts.Count) + sequence], carry[j]) = (carry[j], 0);
                }

                sequence -= isFirst ? 1 : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Share(
        int n, double* factors, double* weights, double* sums, double* shares, double* carry, double* byMove, int span)
    {
        // The reciprocal does not wait for the later steps, as a quotient would.
        for (int k = 0; k < n; k++)
        {
            shares[k] *= 1 / sums[k];
        }

        for (int j = 0; j < n; j++)
        {
            double sum = 0, factor = factors[j];
            for (int k = 0; k < n; k++, byMove += span)
            {
                double share = shares[k] * (factor * *weights++);
                *byMove += share;
                sum += share;
            }

            carry[j] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool TryPredict(int n, double* offsets, double* factors, double* weights, double* sums)
    {
        for (int k = 0; k < n; k++)
        {
            double sum = factors[0] * weights[k];
            for (int j = 1, cell = n + k; j < n; j++, cell += n)
            {
                sum += factors[j] * weights[cell];
            }

            sums[k] = sum;
            if (!(sum >= Smallest) || offsets[k] != offsets[0])
            {
                return false;
            }
        }

        return true;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryEmit(int n, double* emissions, double* sums, double* offsets, double* factors)
    {
        double shift = emissions[0], total = 0;
        for (int k = 1; k < n; k++)
        {
            shift = double.MaxNative(shift, emissions[k * _steps]);
        }

        for (int k = 0; k < n; k++)
        {
            double gap = emissions[k * _steps] - shift, product = sums[k] * (gap == 0 ? 1 : Math.Exp(gap));
            (sums[k], total) = (product, total + product);
            if (!(product >= Smallest))
            {
                return false;
            }
        }

        bool drifted = total is < 1 / Drift or > Drift;
        double offset = offsets[0] + (_greatestMove + shift + (drifted ? Math.Log(total) : 0)), scale = drifted ? 1 / total : 1;
        for (int k = 0; k < n; k++)
        {
            (offsets[k], factors[k]) = (offset, sums[k] * scale);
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

    private void ShareInLogs(int t, double* byMove)
    {
        PredictInLogs(t);
        Array.Clear(_carry);
        for (int cell = 0; cell < _weights.Length; cell++)
        {
            (int j, int k) = Math.DivRem(cell, _states);
            double share = double.IsNegativeInfinity(_sums[k]) ? 0 : _shares[k] * Math.Exp(_offsets[j] + Move(cell, t) - _sums[k]);
            byMove[cell * _span] += share;
            _carry[j] += share;
        }
    }
}
