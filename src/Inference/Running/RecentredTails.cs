using Inference.Sampling;
using Inference.Sampling.Recentring;

namespace Inference.Running;

/// <summary>
/// Draws alone cannot tell a funnel's long, lognormal tail from one with no sd. A recentred density can, since an effect goes far out only
/// if its score or a scale does, and each of those is one axis.
/// </summary>
internal sealed class RecentredTails
{
    // A fourth moment exists if the density falls faster than the value's fifth power. The distances are in widths.
    private const double Near = 10, Far = 20, LeastPower = 5;

    private readonly Chain _chain;
    private readonly RecentredDensity _density;
    private readonly int _effect, _width;
    private readonly Range _columns;
    private readonly Place _here;

    /// <summary>For one variable, which one of its effects stands for.</summary>
    private RecentredTails(Chain chain, IReadOnlyList<PosteriorVariable> variables, string name, int effect)
    {
        (_chain, _density, _effect, _width) = (chain, chain.Hamiltonian.Recentring!, effect, variables.Sum(variable => variable.Length));
        int start = variables.TakeWhile(variable => variable.Name != name).Sum(variable => variable.Length);
        _columns = start..(start + (variables.FirstOrDefault(variable => variable.Name == name)?.Length ?? 0));
        _here = Visit(effect, 0);
    }

    /// <summary>The recentred variables that surely have a mean and an sd.</summary>
    public static string[] WithMoments(Chain chain, ITarget target) =>
    [
        .. from link in chain.Hamiltonian.Recentring!.Normal.Links()
           group link by target.NameOfCoordinate(link.Effect) into links
           let tails = new RecentredTails(chain, target.Variables, links.Key, links.First().Effect)
           let axes = links.Select(link => link.Scale).Append(tails._effect).Distinct()
           where axes.All(axis => tails.Falls(axis, -1) && tails.Falls(axis, 1))
           select links.Key,
    ];

    private bool Falls(int axis, int side)
    {
        (Place near, Place far) = (Visit(axis, side * Near), Visit(axis, side * Far));

        // Along a scale that widens the effects, the axis follows the posterior's ridge only while the scores stay standard normal.
        bool followsRidge = axis == _effect || far.EffectWidth <= _here.EffectWidth || Math.Abs(far.Slope + 1) < 0.5;
        return followsRidge
            && (Reach(far) <= Reach(near) || near.LogDensity - far.LogDensity > LeastPower * Math.Log(Reach(far) / Reach(near)));
    }

    private double Reach(Place place) => place.Values.Zip(_here.Values, (value, usual) => Math.Abs(value - usual)).DefaultIfEmpty().Max();

    /// <summary>The chain's last point, with the effect's score at 1, moved along an axis.</summary>
    private Place Visit(int axis, double widths)
    {
        double[] position = [.. _chain.Hamiltonian.Position], gradient = new double[position.Length], values = new double[_width];
        position[_effect] = 1;
        position[axis] += widths * _chain.Hamiltonian.Metric.Scales[axis];
        try
        {
            _chain.Target.Record(_density.ToModel(position, out _), values, new RandomStream(0));
            double logDensity = _density.Evaluate(position, gradient);
            double width = _density.WidthOf(Array.IndexOf(_density.Normal.Effects, _effect));
            return new Place(values[_columns], logDensity, gradient[_effect], width);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A user's code may refuse a point so far out, and then nothing is shown.
            return new Place([double.NaN], double.NaN, double.NaN, double.NaN);
        }
    }

    private sealed record Place(double[] Values, double LogDensity, double Slope, double EffectWidth);
}
