using System.Runtime.CompilerServices;
using Inference.Optimisation;
using Inference.Sampling;

namespace Inference.Modes;

/// <summary>A density as one thread searches it for modes.</summary>
/// <param name="target">A target without sweeps.</param>
/// <param name="width">How many values it records.</param>
/// <param name="stop">Ends the search early, with results that must not be used.</param>
internal sealed class Terrain(IChainTarget target, int width, CancellationToken stop) : ILogDensity
{
    // A dip of less than this in the log density does not part two modes.
    private const double ShallowestValley = 0.1;
    private const double ClimbTolerance = 1e-4;

    private readonly double[] _point = new double[target.Dimension], _gradient = new double[target.Dimension];

    public int Dimension => target.Dimension;

    public long Evaluations { get; private set; }

    /// <summary>The most evaluations in one climb.</summary>
    public int LongestClimb => 300 + Dimension;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient)
    {
        Evaluations++;
        try
        {
            return stop.IsCancellationRequested ? double.NaN : target.Evaluate(position, gradient);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A user's code may refuse places that no chain would visit. If a chain does, the error is thrown there.
            return double.NaN;
        }
    }

    public double HeightAt(ReadOnlySpan<double> position) => Evaluate(position, _gradient);

    public double[] ValuesAt(ReadOnlySpan<double> position, RandomStream random)
    {
        double[] values = new double[width];
        target.Record(position, values, random);
        return values;
    }

    /// <summary>Where a climb ends; null if the density is not finite at its start.</summary>
    public Mode? ClimbFrom(ReadOnlySpan<double> start)
    {
        var ascent = new Ascent(this, [.. start]);
        if (!ascent.IsFinite)
        {
            return null;
        }

        ascent.Climb(ClimbTolerance, LongestClimb);
        return new Mode(ascent.Position, ascent.Value);
    }

    /// <summary>Climbs from starts of every kind in turn, until there are enough or the evaluations are spent.</summary>
    public List<Mode> ClimbFromDispersedStarts(int count, int firstKind, long budget, RandomStream random)
    {
        List<Mode> ends = [];
        for (int attempt = 0; attempt < 4 * count && ends.Count < count && Evaluations < budget; attempt++)
        {
            target.ProposeDispersed(_point, Dispersal.InTurn(firstKind + attempt), random);
            if (ClimbFrom(_point) is { } end)
            {
                ends.Add(end);
            }
        }

        return ends;
    }

    /// <summary>
    /// Climbs again from the ends of earlier climbs, each time with one unknown thrown afar. That reaches a mode which is narrow in the
    /// other unknowns, and so draws no start that is dispersed in all.
    /// </summary>
    public void ClimbFromKicks(List<Mode> ends, int count, long budget, RandomStream random)
    {
        for (int kick = 0; kick < count && ends.Count > 0 && Evaluations < budget; kick++)
        {
            double[] start = [.. ends[random.NextInt(ends.Count)].Position];
            Range unknown = target.PickUnknown(random);
            target.ProposeDispersed(_point, Dispersal.InTurn((2 * kick) + 1), random);
            _point.AsSpan(unknown).CopyTo(start.AsSpan(unknown));
            if (ClimbFrom(start) is { } end)
            {
                ends.Add(end);
            }
        }
    }

    /// <summary>Whether the straight way from one place to a higher one dips below the first.</summary>
    public bool HasValley(Mode low, Mode high, double depth = ShallowestValley)
    {
        // The valley of a narrow mode lies close to it. Where two climbs end equally high, one look tells.
        ReadOnlySpan<double> shares = [0.382, 0.7, 0.2, 0.1, 0.04, 0.015, 0.005];
        foreach (double share in high.Height - low.Height < 0.01 ? shares[..1] : shares)
        {
            for (int i = 0; i < _point.Length; i++)
            {
                _point[i] = double.Lerp(low.Position[i], high.Position[i], share);
            }

            if (!(HeightAt(_point) >= low.Height - depth))
            {
                return true;
            }
        }

        return false;
    }
}
