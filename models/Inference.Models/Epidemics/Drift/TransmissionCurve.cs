using System.Collections.Concurrent;
using Inference.Common;
using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.Epidemics;

/// <summary>
/// β(a): the rate at which one infected person infects someone whose last infection lies a units of drift behind the present strain.
/// It is never negative, never falls, and levels off.
/// </summary>
public sealed class TransmissionCurve
{
    private readonly Func<double, double> _function;
    private readonly ConcurrentDictionary<double, Staircase> _staircases = new();

    private TransmissionCurve(Func<double, double> function)
    {
        _function = function;
        (Bound, Reach) = FindBound();
        Fine = Stairs(Staircase.Finest);
    }

    /// <summary>The value at which the curve levels off.</summary>
    public double Bound { get; }

    /// <summary>The distance beyond which the curve is at its bound, to ten digits.</summary>
    internal double Reach { get; }

    internal Staircase Fine { get; }

    /// <summary>start + (bound - start) (1 - exp(-a / scale)). A start above 0 stands for an imperfect vaccine or immunity.</summary>
    public static TransmissionCurve Saturating(double bound, double scale, double start = 0)
    {
        CheckEnds(bound, start);
        CheckDistance(scale, "The scale of beta(a)");
        return new TransmissionCurve(a => start - ((bound - start) * NearOne.Expm1(-a / scale)));
    }

    /// <summary><paramref name="start"/> below the distance <paramref name="at"/>, and <paramref name="bound"/> from there on.</summary>
    public static TransmissionCurve Step(double bound, double at, double start = 0)
    {
        CheckEnds(bound, start);
        CheckDistance(at, "The distance at which beta(a) steps up");
        return new TransmissionCurve(a => a < at ? start : bound);
    }

    /// <summary>
    /// Straight lines through the points, and level before the first and after the last. A distance given twice is a jump.
    /// </summary>
    public static TransmissionCurve FromPoints(IReadOnlyList<double> distances, IReadOnlyList<double> values)
    {
        double[] a = [.. distances], beta = [.. values];
        if (a.Length != beta.Length || a.Length == 0)
        {
            throw new InputException(Invariant($"beta(a) has {a.Length} distances and {beta.Length} values, but needs one or more pairs."));
        }

        for (int i = 0; i < a.Length; i++)
        {
            Require.That(a[i] is >= 0 and <= 1e9, a[i], Invariant($"Distance number {i + 1} of beta(a)"), "from 0 to 1e9");
            Require.NotNegative(beta[i], Invariant($"beta({a[i]})"));
        }

        int[] order = [.. Enumerable.Range(0, a.Length).OrderBy(i => a[i])];
        (a, beta) = (Array.ConvertAll(order, i => a[i]), Array.ConvertAll(order, i => beta[i]));
        for (int i = 1; i < a.Length; i++)
        {
            CheckRise(a[i - 1], beta[i - 1], a[i], beta[i]);
        }

        return new TransmissionCurve(x =>
        {
            int i = Staircase.LastAtOrBelow(a, x);
            return i < 0 ? beta[0] : i == a.Length - 1 ? beta[i] : double.Lerp(beta[i], beta[i + 1], (x - a[i]) / (a[i + 1] - a[i]));
        });
    }

    /// <summary>The same from a table with the columns a (or distance) and beta.</summary>
    public static TransmissionCurve FromTable(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        return FromPoints(Read(table.Require("a", "distance")), Read(table.Require("beta")));

        static double[] Read(Column column)
        {
            double[] values = column.Required().Numbers();
            return Array.FindIndex(values, value => value < 0) is >= 0 and var row
                ? throw column.Error(row, "a number that is not negative")
                : values;
        }
    }

    /// <summary>Any function of the distance. It may have jumps and corners.</summary>
    public static TransmissionCurve FromFunction(Func<double, double> beta)
    {
        ArgumentNullException.ThrowIfNull(beta);
        return new TransmissionCurve(beta);
    }

    /// <summary>β at a distance.</summary>
    public double At(double distance)
    {
        Require.That(distance >= 0, distance, "The distance", "0 or more");
        return distance >= Reach ? Bound : Checked(distance);
    }

    internal static void CheckRise(double from, double before, double to, double after)
    {
        if (after < before * (1 - 1e-9))
        {
            throw new InputException(Invariant($"beta(a) falls from {before:G9} at a = {from:G9} to {after:G9} at a = {to:G9}. ")
                + "In this model immunity only fades as the virus drifts, so beta(a) must rise or stay level.");
        }
    }

    internal Staircase Stairs(double rise) => _staircases.GetOrAdd(rise, key => new Staircase(this, key));

    private static void CheckEnds(double bound, double start)
    {
        Require.NotNegative(start, "beta(0)");
        Require.NotNegative(bound, "The bound of beta(a)");
        Require.That(start <= bound, start, "beta(0)", Invariant($"at most the bound of beta(a), which is {bound}"));
    }

    private static void CheckDistance(double distance, string what) =>
        Require.That(distance is >= 1e-6 and <= 1e9, distance, what, distance > 0 ? "from 1e-6 to 1e9" : "above 0");

    private double Checked(double distance)
    {
        double beta = _function(distance);
        return beta is >= 0 and <= 1e30
            ? beta
            : throw new InputException(Invariant($"beta({distance:G6}) is {beta}, but must be 0 or more, and finite."));
    }

    private (double Bound, double Reach) FindBound()
    {
        List<(double Distance, double Beta)> samples = [(0, Checked(0))];
        for (double a = Staircase.FirstEdge; a < 1e18; a *= 2)
        {
            // A formula such as exp(a) / (1 + exp(a)) overflows long after it has levelled off.
            if (double.IsNaN(_function(a)) && samples[^1].Beta > 0 && IsLevel())
            {
                break;
            }

            samples.Add((a, Checked(a)));
            CheckRise(samples[^2].Distance, samples[^2].Beta, a, samples[^1].Beta);
        }

        double bound = samples[^1].Beta;
        return IsLevel()
            ? (bound, samples.First(sample => sample.Beta >= bound * (1 - 1e-10)).Distance)
            : throw new InputException(
                Invariant($"beta(a) is still rising at a = {samples[^1].Distance:G3}, but must level off at a bound."));

        bool IsLevel() => samples.Count > 1 && samples[^2].Beta >= samples[^1].Beta * (1 - 1e-8);
    }
}
