using static Inference.Models.Epidemics.Wording;

namespace Inference.Models.Epidemics;

/// <summary>What becomes of an infection in the long run.</summary>
public enum LongRun
{
    /// <summary>R0 is at most 1, and there is no endemic state.</summary>
    DiesOut,

    /// <summary>The endemic state is stable: small swings about it die out.</summary>
    Settles,

    /// <summary>The endemic state is unstable: the swings persist.</summary>
    Swings,
}

/// <summary>The drift model's long-run behaviour along a range of one parameter, and where it changes.</summary>
public sealed class DriftScan
{
    private DriftScan(ScanPoint[] points, ScanThreshold[] thresholds) => (Points, Thresholds) = (points, thresholds);

    /// <summary>The behaviour at evenly spaced values.</summary>
    public IReadOnlyList<ScanPoint> Points { get; }

    /// <summary>Where the behaviour changes, in rising order. A change that is undone before the next point is not seen.</summary>
    public IReadOnlyList<ScanThreshold> Thresholds { get; }

    /// <summary>Scans one parameter, as in <c>DriftScan.Run(k => model with { DriftSpeed = k }, 0.5, 20)</c>.</summary>
    /// <param name="modelAt">The model at a value of the parameter.</param>
    /// <param name="from">The lowest value.</param>
    /// <param name="to">The highest value.</param>
    /// <param name="points">How many values to look at.</param>
    public static DriftScan Run(Func<double, AntigenicDrift> modelAt, double from, double to, int points = 21)
    {
        ArgumentNullException.ThrowIfNull(modelAt);
        Require.That(double.IsFinite(from), from, "The start of the scan", "finite");
        Require.That(double.IsFinite(to) && to > from, to, "The end of the scan", "above its start");
        Require.That(points is >= 2 and <= 10_000, points, "The number of points", "from 2 to 10000");
        ScanPoint[] grid = [.. Enumerable.Range(0, points).Select(i => At(double.Lerp(from, to, i / (points - 1.0))))];
        return new DriftScan(grid, [.. grid.Zip(grid.Skip(1), Changes).SelectMany(changes => changes)]);

        ScanPoint At(double value)
        {
            AntigenicDrift model = modelAt(value);
            model.Check();
            return new ScanPoint(value, model.R0At(model.VaccinationRate), model.Endemic());
        }

        IEnumerable<ScanThreshold> Changes(ScanPoint below, ScanPoint above)
        {
            if (below.LongRun == above.LongRun)
            {
                return [];
            }

            double middle = (below.Value + above.Value) / 2;
            if (above.Value - below.Value <= Math.Max(1e-7 * Math.Abs(middle), 1e-12 * (to - from)))
            {
                return [new ScanThreshold(middle, below.LongRun, above.LongRun)];
            }

            ScanPoint between = At(middle);
            return Changes(below, between).Concat(Changes(between, above));
        }
    }
}

/// <summary>The drift model at one value of a scanned parameter.</summary>
public sealed class ScanPoint
{
    internal ScanPoint(double value, double r0, SteadyState? endemic) => (Value, R0, Endemic) = (value, r0, endemic);

    /// <summary>The parameter's value.</summary>
    public double Value { get; }

    /// <summary>R0 at the model's vaccination rate.</summary>
    public double R0 { get; }

    /// <summary>The endemic state, or null if there is none.</summary>
    public SteadyState? Endemic { get; }

    /// <summary>The verdict.</summary>
    public LongRun LongRun => Endemic is null ? LongRun.DiesOut : Endemic.IsStable ? LongRun.Settles : LongRun.Swings;
}

/// <summary>A value of a scanned parameter at which the long-run behaviour changes.</summary>
public sealed class ScanThreshold
{
    internal ScanThreshold(double value, LongRun below, LongRun above) => (Value, Below, Above) = (value, below, above);

    /// <summary>The parameter's value.</summary>
    public double Value { get; }

    /// <summary>The behaviour just below it.</summary>
    public LongRun Below { get; }

    /// <summary>The behaviour just above it.</summary>
    public LongRun Above { get; }

    /// <summary>The change, in a sentence.</summary>
    public override string ToString() => $"Just below {Number(Value)}, {Describe(Below)}; just above, {Describe(Above)}.";

    private static string Describe(LongRun behaviour) => behaviour switch
    {
        LongRun.DiesOut => "the infection dies out",
        LongRun.Settles => "the infection settles at a steady level",
        _ => "the swings persist",
    };
}
