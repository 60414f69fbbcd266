using System.Globalization;
using Inference.Reports.Fonts;

namespace Inference.Reports.Charts;

/// <summary>An axis fitted to its values: its limits and its ticks. Units are values, or their logs on a log axis.</summary>
internal sealed class Scale
{
    // Differences of larger numbers would overflow, so they count as infinite.
    private const double Largest = 1e304;

    private readonly bool _downwards;

    public Scale(Axis axis, IEnumerable<double> values, bool vertical)
    {
        Axis = axis;
        _downwards = vertical && axis.Names is not null;
        int count = Math.Max(1, axis.Names?.Count ?? 0);
        (Low, High) = axis.Names is null ? Limits(values) : _downwards ? (0.5 - count, 0.5) : (-0.5, count - 0.5);
    }

    public Axis Axis { get; }

    public double Low { get; }

    public double High { get; }

    private bool ShowsMonths => Axis.Start is not null && High - Low > 90;

    /// <summary>A value in units. One far outside the limits, or infinite, is brought near enough to be drawn.</summary>
    public double Units(double value) => Math.Clamp(Transform(value), Low - (100 * (High - Low)), High + (100 * (High - Low)));

    /// <summary>Where a value lies, from 0 at the low end to 1 at the high end.</summary>
    public double Fraction(double value) => (Units(value) - Low) / (High - Low);

    /// <summary>As many round ticks as fit along so many pixels.</summary>
    public List<(double Value, string Text)> Ticks(float length, bool vertical)
    {
        if (Axis.Names is not null || Axis.Bare)
        {
            return [.. (Axis.Names ?? []).Select((name, index) => ((double)index, name))];
        }

        List<(double Value, string Text)> ticks = [];
        foreach (double[] values in
            Axis.IsLog ? LogCandidates() : ShowsMonths ? MonthCandidates(Axis.Start!.Value) : LinearCandidates(Low, High))
        {
            List<(double Value, string Text)> next = [.. values.Where(Shows).Select(value => (value, Text(value, values)))];
            if (next.Count == 0)
            {
                continue;
            }

            // A single tick gives no scale, where the outer two of a finer set do.
            ticks = next.Count == 1 && ticks.Count > 2 && Fit([ticks[0], ticks[^1]]) ? [ticks[0], ticks[^1]] : next;
            if (Fit(ticks))
            {
                break;
            }
        }

        return ticks;

        bool Fit(List<(double Value, string Text)> some)
        {
            float room = vertical ? 26 : Math.Max(Axis.IsLog ? 0 : 44, some.Max(tick => Typesetter.Width(tick.Text, Label.Small)) + 14);
            return some.Count <= 11
                && some.Zip(some.Skip(1)).All(pair => (Fraction(pair.Second.Value) - Fraction(pair.First.Value)) * length >= room);
        }
    }

    private bool Shows(double value) => Fraction(value) is >= -1e-9 and <= 1 + 1e-9;

    private double Transform(double value) => value switch
    {
        _ when _downwards => -value,
        _ when Axis.IsLog => Math.Log10(Math.Max(value, 0)),
        > Largest or < -Largest => value * double.PositiveInfinity,
        _ => value,
    };

    private (double, double) Limits(IEnumerable<double> values)
    {
        double? min = Finite(Axis.Min), max = Finite(Axis.Max);
        double[] units = [.. values.Select(Transform).Where(double.IsFinite).DefaultIfEmpty(min ?? max ?? 0)];
        double low = min ?? Math.Min(units.Min(), max ?? Largest), high = max ?? Math.Max(units.Max(), low);
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (high - low <= Math.Max(1e-12 * size, 1 / Largest))
        {
            double half = size < 1 / Largest || Axis.Whole ? Math.Max(1, 1e-9 * size) : Axis.IsLog ? 0.3 : 0.1 * size;
            return (min ?? low - half, low + half);
        }

        double margin = 0.04 * (high - low);
        return (min ?? low - margin, max ?? high + margin);
    }

    private double? Finite(double? limit) => limit is double value && double.IsFinite(Transform(value)) ? Transform(value) : null;

    // From the finest to the coarsest.
    private IEnumerable<double[]> LinearCandidates(double low, double high)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10((high - low) / 12)));
        foreach (double step in new double[] { 1, 2, 5, 10, 20, 50, 100, 200 }.Select(factor => factor * power))
        {
            if (!Axis.Whole || step > 0.999)
            {
                double first = Math.Ceiling((low / step) - 1e-9);
                yield return [.. Enumerable.Range(0, (int)((high - low) / step) + 2).Select(i => (first + i) * step)];
            }
        }
    }

    private IEnumerable<double[]> LogCandidates()
    {
        if (High - Low < 0.8)
        {
            return LinearCandidates(Math.Pow(10, Low), Math.Pow(10, High)).Select(values => values.Where(value => value > 0).ToArray());
        }

        int[] powers = [.. Enumerable.Range((int)Math.Floor(Low), (int)(High - Low) + 2)];
        double[][] inADecade = [[1, 2, 3, 5], [1, 2, 5], [1, 3]];
        int[] strides = [1, 2, 3, 5, 10, 20, 50, 100, 200];
        return inADecade.Skip(High - Low < 1.3 ? 0 : 1)
            .Select(factors => powers.SelectMany(power => factors.Select(factor => factor * Math.Pow(10, power))).ToArray())
            .Concat(strides.Select(stride => powers.Where(power => power % stride == 0).Select(power => Math.Pow(10, power)).ToArray()));
    }

    private IEnumerable<double[]> MonthCandidates(DateOnly start)
    {
        double[] firsts = [.. Enumerable.Range((int)Low, (int)(High - Low) + 1).Where(day => DateOf(start, day).Day == 1)];
        int Month(double day) => (12 * DateOf(start, day).Year) + DateOf(start, day).Month - 1;
        int[] strides = [1, 2, 3, 6, 12, 24, 60, 120, 600];
        return strides.Select(stride => Array.FindAll(firsts, day => Month(day) % stride == 0));
    }

    private static DateOnly DateOf(DateOnly start, double day) =>
        DateOnly.FromDayNumber((int)Math.Clamp(start.DayNumber + Math.Round(day) - 1, 0, DateOnly.MaxValue.DayNumber));

    private string Text(double value, double[] all)
    {
        if (Axis.Start is DateOnly start)
        {
            return DateOf(start, value).ToString(ShowsMonths ? "MMM yyyy" : "d MMM yyyy", CultureInfo.InvariantCulture);
        }

        // Enough digits to tell neighbours apart.
        double step = all.Length > 1 ? all[1] - all[0] : Math.Abs(value);
        int digits = value == 0 ? 1 : Math.Clamp((int)Math.Ceiling(Math.Log10(Math.Abs(value) / step)) + 1, 2, Axis.IsLog ? 12 : 15);
        return Axis.TickText?.Invoke(value) ?? Format.Short(value, Axis.IsLog && High - Low >= 0.8 ? 2 : digits);
    }
}
