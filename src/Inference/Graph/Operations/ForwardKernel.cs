using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Inference.Numerics;

namespace Inference.Graph;

/// <summary>
/// Runs a <see cref="ForwardPass"/> or its adjoint. A step multiplies scaled chances, or works in logs if those would underflow.
/// </summary>
/// <remarks>
/// The chance of a state that fits far worse than another may underflow. That does no harm while each state is reached from a likely one,
/// and otherwise the step starts from the logs, which are always kept.
/// </remarks>
internal sealed unsafe partial class ForwardKernel(ForwardPass pass, KernelContext context)
{
    // The chances of a step add up to within 1e30 of 1, so one that underflows is lost beside a sum of at least this.
    private const double Smallest = 1e-100, Drift = 1e30;

    private readonly int _states = pass.States, _steps = pass.Steps, _span = context[1].Length / (pass.States * pass.States);
    private readonly int _width = pass.ChancesWidth;
    private readonly bool _fitsRegister = pass.States <= 4 && Vector256.IsHardwareAccelerated;
    private readonly double[] _logs = new double[pass.States], _first = new double[pass.ChancesWidth], _sums = new double[pass.States];
    private readonly double[] _carry = new double[pass.States], _shares = new double[pass.States];
    private readonly int[] _starts = [.. pass.Starts.AsArray(), pass.Steps];

    // The state before a step is this plus the logs of its chances.
    private double _offset;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward()
    {
        (int n, nint steps, double moveShift) = (_states, _steps, context[6][0]);
        fixed (double* emissions = context[2], weights = context[3], fits = context[4], shifts = context[5], offsets = context.Result.Span)
        fixed (double* first = _first, sums = _sums)
        {
            double* factors = offsets + (n * steps), chances = factors + (n * steps);
            for (int sequence = 0, t = 0; t < steps; sequence++)
            {
                ReadState(offsets, t, sequence);
                _offset = Scale(_logs, first);
                for (int start = t, end = _starts[sequence + 1]; t < end; t++)
                {
                    double* before = t == start ? first : chances + ((nint)(t - 1) * _width);
                    t = _fitsRegister ? ForwardInRegisters(t, end, before, moveShift, emissions, weights, fits, shifts, offsets) : t;
                    if (t == end)
                    {
                        break;
                    }

                    double* next = chances + ((nint)t * _width);
                    bool isScaled = TryPredict(t == start ? first : next - _width, weights + (_span > 1 ? t : 0), sums);
                    double offset = _offset + moveShift, total = 0;
                    for (int k = 0; k < n && isScaled; k++)
                    {
                        (offsets[(k * steps) + t], factors[(k * steps) + t]) = (offset + emissions[(k * steps) + t], sums[k]);
                        total += next[k] = sums[k] * fits[(k * steps) + t];
                    }

                    _offset = offset + shifts[t];
                    new Span<double>(next + n, _width - n).Clear();
                    if (!(total > 0))
                    {
                        StepInLogs(offsets, t, sequence, next);
                    }
                    else if (total is < 1 / Drift or > Drift)
                    {
                        _offset += Math.Log(total);
                        for (int k = 0; k < n; k++)
                        {
                            next[k] /= total;
                        }
                    }
                }
            }
        }
    }

    /// <summary>Each state's adjoint goes back to the states before it, in the shares that they have in its sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward()
    {
        (int n, nint steps, int span) = (_states, _steps, _span);
        context.Result.Span[..^(n * _steps)].Clear();
        fixed (double* weights = context[3], offsets = context[4], adjoint = context[5], byStart = context.Result.Span)
        fixed (double* first = _first, sums = _sums, carry = _carry, shares = _shares)
        {
            double* byMove = byStart + context[0].Length, byEmission = byMove + (n * n * span), chances = offsets + (2 * n * steps);
            for (int t = _steps - 1, sequence = pass.Starts.Count - 1; t >= 0; t--)
            {
                t = _fitsRegister ? BackwardInRegisters(t, _starts[sequence], weights, chances, adjoint, byMove, byEmission) : t;
                bool isFirst = _starts[sequence] == t;
                if (isFirst)
                {
                    ReadState(offsets, t, sequence);
                    Scale(_logs, first);
                }

                for (int k = 0; k < n; k++)
                {
                    shares[k] = byEmission[(k * steps) + t] = carry[k] + adjoint[(k * steps) + t];
                }

                double* before = isFirst ? first : chances + ((nint)(t - 1) * _width);
                int column = span > 1 ? t : 0;
                if (TryPredict(before, weights + column, sums))
                {
                    Share(before, weights + column, sums, shares, carry, byMove + column);
                }
                else
                {
                    ShareInLogs(offsets, t, sequence, byMove + column);
                }

                for (int j = 0; j < n && isFirst; j++)
                {
                    (byStart[(j * pass.Starts.Count) + sequence], carry[j]) = (carry[j], 0);
                }

                sequence -= isFirst ? 1 : 0;
            }
        }
    }

    /// <summary>Writes the chances that some logs stand for, with the greatest as 1, and returns the log of that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Scale(double[] logs, double* chances)
    {
        double greatest = double.NegativeInfinity;
        foreach (double log in logs)
        {
            greatest = Math.Max(greatest, log);
        }

        for (int j = 0; j < _width; j++)
        {
            chances[j] = j < logs.Length ? Math.Exp(logs[j] - greatest) : 0;
        }

        return greatest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Share(double* chances, double* weights, double* sums, double* shares, double* carry, double* byMove)
    {
        // The reciprocal does not wait for the later steps, as a quotient would.
        (int n, nint span) = (_states, _span);
        for (int k = 0; k < n; k++)
        {
            shares[k] *= 1 / sums[k];
        }

        for (int j = 0; j < n; j++)
        {
            double sum = 0, chance = chances[j];
            for (int k = 0; k < n; k++, byMove += span, weights += span)
            {
                double share = shares[k] * (chance * *weights);
                *byMove += share;
                sum += share;
            }

            carry[j] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryPredict(double* chances, double* weights, double* sums)
    {
        (int n, nint down) = (_states, (nint)_states * _span);
        for (int k = 0; k < n; k++, weights += _span)
        {
            double sum = 0;
            for (int j = 0; j < n; j++)
            {
                sum += chances[j] * weights[j * down];
            }

            if ((sums[k] = sum) is not (>= Smallest and < 1 / Smallest))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Move(int cell, int t) => context[1][(cell * _span) + (_span > 1 ? t : 0)];

    /// <summary>Reads the logs of the state before a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadState(double* offsets, int t, int sequence)
    {
        for (int j = 0; j < _states; j++)
        {
            _logs[j] = _starts[sequence] == t
                ? context[0][(j * pass.Starts.Count) + sequence]
                : offsets[((nint)j * _steps) + t - 1] + Math.Log(offsets[((nint)(_states + j) * _steps) + t - 1]);
        }
    }

    /// <summary>Reads the state before a step, and leaves the log of each state's sum in the sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PredictInLogs(double* offsets, int t, int sequence)
    {
        ReadState(offsets, t, sequence);
        for (int k = 0; k < _states; k++)
        {
            double sum = _logs[0] + Move(k, t);
            for (int j = 1; j < _states; j++)
            {
                double term = _logs[j] + Move((j * _states) + k, t);
                sum = double.IsNegativeInfinity(term) ? sum : Special.LogAddExp(sum, term);
            }

            _sums[k] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StepInLogs(double* offsets, int t, int sequence, double* chances)
    {
        PredictInLogs(offsets, t, sequence);
        for (int k = 0; k < _states; k++)
        {
            offsets[((nint)k * _steps) + t] = _sums[k] += context[2][(k * _steps) + t];
            offsets[((nint)(_states + k) * _steps) + t] = 1;
        }

        _offset = Scale(_sums, chances);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ShareInLogs(double* offsets, int t, int sequence, double* byMove)
    {
        PredictInLogs(offsets, t, sequence);
        Array.Clear(_carry);
        for (int cell = 0; cell < _states * _states; cell++)
        {
            (int j, int k) = Math.DivRem(cell, _states);
            double share = double.IsNegativeInfinity(_sums[k]) ? 0 : _shares[k] * Math.Exp(_logs[j] + Move(cell, t) - _sums[k]);
            byMove[(nint)cell * _span] += share;
            _carry[j] += share;
        }
    }
}
