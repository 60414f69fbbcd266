using System.Runtime.CompilerServices;
using Inference.Numerics;
using Inference.Optimisation;

namespace Inference.Running;

/// <summary>
/// A Student distribution at each known mode, with its shape and about its mass. Heat alone favours wide modes by a power of the dimension,
/// so narrow ones vanish from a ladder; on the way from this reference they keep their share. It holds scratch memory for one chain.
/// </summary>
internal sealed class ModeMixture : IReference
{
    private const double LeastShareWithSlope = 1e-17;

    private readonly Ellipsoid[] _modes;
    private readonly double[] _weights, _logFactors, _shares, _squares;
    private readonly double[][] _standard;
    private readonly double _freedom, _exponent;

    public ModeMixture(Ellipsoid[] modes, double[] weights)
    {
        int dimension = modes[0].Centre.Length;
        (_modes, _weights, _shares, _squares) = (modes, weights, new double[modes.Length], new double[modes.Length]);
        _standard = Array.ConvertAll(modes, _ => new double[dimension]);

        // Fewer degrees of freedom than dimensions would put most draws far inside or outside a normal mode's thin shell.
        _freedom = 8 + (4.0 * dimension);
        _exponent = (_freedom + dimension) / 2;
        double constant = Special.LogGamma(_exponent) - Special.LogGamma(_freedom / 2) - (dimension * Math.Log(_freedom * Math.PI) / 2);
        _logFactors = [.. modes.Zip(weights, (mode, weight) => Math.Log(weight / weights.Sum()) + constant - mode.LogVolume)];
    }

    public IReadOnlyList<Ellipsoid> Modes => _modes;

    /// <summary>Each mode's share of the density at a position.</summary>
    public ReadOnlySpan<double> SharesAt(ReadOnlySpan<double> position)
    {
        Evaluate(position, []);
        return _shares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<double> state, Span<double> gradient)
    {
        (double top, double sum) = (double.NegativeInfinity, 0);
        for (int k = 0; k < _modes.Length; k++)
        {
            _squares[k] = _modes[k].Standardise(state, _standard[k]);
            _shares[k] = _logFactors[k] - (_exponent * Math.Log(1 + (_squares[k] / _freedom)));
            top = Math.Max(top, _shares[k]);
        }

        foreach (ref double share in _shares.AsSpan())
        {
            sum += share = Math.Exp(share - top);
        }

        gradient.Clear();
        for (int k = 0; k < _modes.Length; k++)
        {
            _shares[k] /= sum;
            if (!gradient.IsEmpty && _shares[k] > LeastShareWithSlope)
            {
                _modes[k].AddSlope(gradient, -2 * _exponent * _shares[k] / (_freedom + _squares[k]), _standard[k]);
            }
        }

        return top + Math.Log(sum);
    }

    public void Draw(Span<double> state, RandomStream random) =>
        _modes[random.NextIndex(_weights)].Draw(state, Math.Sqrt(_freedom / (2 * random.NextGamma(_freedom / 2))), random);
}
