using System.Runtime.CompilerServices;

namespace Inference.Sampling.Recentring;

/// <summary>
/// A density in coordinates z in which each effect is a standard score given the scales: δ = P⁻¹ b + L⁻ᵀ z, where P = L Lᵀ. An effect with
/// no data is then non-centred, one with much data is centred, and the scales see their marginal posterior. The map is one to one and its
/// Jacobian is exact, so a poor <see cref="ConditionalNormal"/> can slow a chain but cannot bias it.
/// </summary>
internal sealed unsafe class RecentredDensity : ILogDensity
{
    private readonly ILogDensity _model;
    private readonly Elimination _pattern;
    private readonly int[] _effects, _standardised;
    private readonly double[] _position, _values, _adjoints, _powers, _powerAdjoints;

    // For each row: one over its pivot, the root of that, δ, the part of δ that is due to z, δ's adjoint, and the model's unit.
    private readonly double[] _inverses, _widths, _offsets, _noises, _offsetAdjoints, _units;

    public RecentredDensity(ILogDensity model, ConditionalNormal normal)
    {
        (_model, Normal, _pattern, _effects, _standardised) = (model, normal, normal.Pattern, normal.Effects, normal.Standardised);
        int rows = _effects.Length, entries = normal.Constants.Length;
        (_position, _values, _adjoints) = (new double[model.Dimension], new double[entries], new double[entries]);
        (_powers, _powerAdjoints) = (new double[normal.Powers.Length], new double[normal.Powers.Length]);
        (_inverses, _widths, _offsets) = (new double[rows], new double[rows], new double[rows]);
        (_noises, _offsetAdjoints, _units) = (new double[rows], new double[rows], new double[rows]);
    }

    public ConditionalNormal Normal { get; }

    public int Dimension => _position.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        double logDensity = _model.Evaluate(ToModel(position, out double logJacobian), gradient);
        PullBack(gradient);
        return logDensity + logJacobian;
    }

    /// <summary>The model's position for these scores, which lasts until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> ToModel(ReadOnlySpan<double> scores, out double logJacobian)
    {
        scores.CopyTo(_position);
        logJacobian = Factorise();
        double[] centre = Normal.Centre;
        for (int row = _effects.Length - 1; row >= 0; row--)
        {
            int effect = _effects[row];
            _offsets[row] = MeanOf(row) + (_noises[row] = scores[effect] * _widths[row]);
            _position[effect] = (centre[effect] + _offsets[row]) * _units[row];
        }

        return _position;
    }

    /// <summary>The inverse of <see cref="ToModel"/>. The two spans may be the same.</summary>
    public void FromModel(ReadOnlySpan<double> position, Span<double> scores)
    {
        position.CopyTo(_position);
        position.CopyTo(scores);
        Factorise();
        for (int row = _effects.Length - 1; row >= 0; row--)
        {
            int effect = _effects[row];
            _offsets[row] = (_position[effect] / _units[row]) - Normal.Centre[effect];
            _noises[row] = _offsets[row] - MeanOf(row);
            scores[effect] = _noises[row] / _widths[row];
        }
    }

    /// <summary>How far a row's effect moves for a unit of its score, at the point that was last mapped.</summary>
    public double WidthOf(int row) => _widths[row] * _units[row];

    /// <summary>Turns the model's gradient at the point that was last mapped into this density's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PullBack(Span<double> gradient)
    {
        (int[] starts, int[] columns) = (_pattern.Starts, _pattern.Columns);
        Array.Clear(_offsetAdjoints);
        Array.Clear(_powerAdjoints);
        fixed (double* values = _values, adjoints = _adjoints, offsets = _offsets, offsetAdjoints = _offsetAdjoints)
        {
            for (int row = 0; row < _effects.Length; row++)
            {
                int effect = _effects[row], last = starts[row + 1] - 1;
                if (_standardised[row] > 0)
                {
                    _powerAdjoints[_standardised[row]] += 0.5 * (1 + (gradient[effect] * _position[effect]));
                }

                double adjoint = offsetAdjoints[row] + (gradient[effect] * _units[row]), share = adjoint * _inverses[row];
                gradient[effect] = adjoint * _widths[row];
                adjoints[starts[row]] = (-share * (offsets[row] - (0.5 * _noises[row]))) - (0.5 * _inverses[row]);
                adjoints[last] = share;
                for (int slot = starts[row] + 1; slot < last; slot++)
                {
                    adjoints[slot] = -share * offsets[columns[slot]];
                    offsetAdjoints[columns[slot]] -= share * values[slot];
                }
            }

            for (int row = _effects.Length - 1; row >= 0; row--)
            {
                _pattern.PullBack(row, _inverses[row], values, adjoints);
            }

            foreach (Term term in Normal.Terms)
            {
                _powerAdjoints[term.Power] += term.Value * _powers[term.Power] * adjoints[term.Slot];
            }
        }

        // These are adjoints of the powers' logs, which are sums.
        for (int k = _powers.Length - 1; k > 0; k--)
        {
            Power power = Normal.Powers[k];
            gradient[power.Coordinate] += power.Rate * _powerAdjoints[k];
            _powerAdjoints[power.Earlier] += _powerAdjoints[k];
        }
    }

    /// <summary>Eliminates the system at the position's scales, and gives the log of the map's Jacobian.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Factorise()
    {
        _powers[0] = 1;
        for (int k = 1; k < _powers.Length; k++)
        {
            (int earlier, int scale, double rate) = Normal.Powers[k];
            _powers[k] = _powers[earlier] * Math.Exp(rate * (_position[scale] - Normal.Centre[scale]));
        }

        Normal.Constants.CopyTo(_values, 0);
        double log = 0, product = 1;
        fixed (double* values = _values)
        {
            foreach (Term term in Normal.Terms)
            {
                values[term.Slot] += term.Value * _powers[term.Power];
            }

            for (int row = 0; row < _effects.Length; row++)
            {
                _widths[row] = Math.Sqrt(_inverses[row] = _pattern.Eliminate(row, values));
                _units[row] = _standardised[row] > 0 ? Math.Sqrt(_powers[_standardised[row]]) : 1;
                product *= _widths[row] * _units[row];
                if (product is < 1e-100 or > 1e100)
                {
                    (log, product) = (log + Math.Log(product), 1);
                }
            }
        }

        return log + Math.Log(product);
    }

    /// <summary>The mean of a row's offset, given those of the later rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double MeanOf(int row)
    {
        int last = _pattern.Starts[row + 1] - 1;
        double rest = _values[last];
        for (int slot = _pattern.Starts[row] + 1; slot < last; slot++)
        {
            rest -= _values[slot] * _offsets[_pattern.Columns[slot]];
        }

        return rest * _inverses[row];
    }
}
