using Inference.Reports.AnyModel;
using Inference.Reports.Charts;

namespace Inference.Reports;

// Plots of whether the model could have produced the data.
public static partial class Plots
{
    private const string Simulated = "Simulated: median and 95% interval";
    private const int MostObservationsShown = 60;

    /// <summary>Observed data beside data simulated from the posterior: value by value, and as a histogram.</summary>
    /// <param name="posterior">The draws of a model.</param>
    /// <param name="observation">The name that was given to <c>Observe</c>.</param>
    /// <exception cref="ModelException">The draws have no such observation, or its distribution cannot be simulated.</exception>
    public static Figure PredictiveCheck(Posterior posterior, string observation)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        double[] all = posterior.Model?.Observed.GetValueOrDefault(observation) ?? [];
        double[][] copies = posterior.Replicates(observation, Math.Clamp(4_000_000 / Math.Max(1, all.Length), 40, 1000));
        int[] known = [.. Enumerable.Range(0, all.Length).Where(i => double.IsFinite(all[i]))];
        if (known.Length == 0 || copies.Length == 0)
        {
            throw new ModelException($"{observation} has no values, or the posterior no draws, so there is nothing to check.");
        }

        var observed = new Sample(all);
        bool binary = observed.IsCounts && observed.Min >= 0 && observed.Max <= 1;
        var charts = new List<Chart>();
        if (!binary)
        {
            // Chosen at random: evenly spaced values of periodic data would show a pattern that is not there.
            var random = new RandomStream(1);
            charts.Add(ValueByValue(observation, all, [.. known.OrderBy(_ => random.NextDouble()).Take(MostObservationsShown)], copies));
        }

        if (binary || known.Length >= 20)
        {
            charts.Add(Histograms(observation, observed, [.. copies.Select(copy => known.Select(i => copy[i]).ToArray())]));
        }

        return new(
            $"Predictive check of {observation}",
            $"The data beside {Format.Count(copies.Length)} sets simulated from the fit. If the model suits the data, few observed points "
            + "fall outside their intervals, and those that do show no pattern.",
            charts)
        { Columns = 2 };
    }

    private static Chart ValueByValue(string name, double[] observed, int[] shown, double[][] copies)
    {
        bool thinned = observed.Length > MostObservationsShown;
        var chart = new Chart(Axis.Linear($"Index in {name}") with { Whole = true }, Axis.Linear(name))
        {
            Title = thinned ? $"{Format.Count(shown.Length)} of the {Format.Count(observed.Length)} values" : "Each value",
            Height = 200,
        };
        return Compare(
            chart,
            [.. shown.Select(i => (double)i)],
            shown.Select(i => observed[i]),
            [.. shown.Select(i => new Sample(copies.Select(copy => copy[i])))]);
    }

    private static Chart Histograms(string name, Sample observed, double[][] copies)
    {
        var simulated = new Sample(copies.SelectMany(copy => Selection.Spread(copy, 200)).Append(observed.Min));
        double low = Math.Min(observed.Min, simulated.Quantile(0.005)), high = Math.Max(observed.Max, simulated.Quantile(0.995));

        // Counts get bins that each hold equally many whole numbers.
        bool whole = observed.Sorted.All(double.IsInteger) && simulated.Sorted.All(double.IsInteger);
        double width = whole ? Math.Ceiling((Math.Ceiling(high) - Math.Floor(low) + 1) / 25) : Math.Max((high - low) / 19, double.Epsilon);
        double start = whole ? Math.Floor(low) - 0.5 : low - (width / 2);
        int bins = (int)((high - start) / width) + 1;
        double[] Counts(double[] values)
        {
            double[] counts = new double[bins];
            foreach (double bin in values.Select(value => Math.Floor((value - start) / width)).Where(bin => bin >= 0 && bin < bins))
            {
                counts[(int)bin]++;
            }

            return counts;
        }

        double[][] histograms = Array.ConvertAll(copies, Counts);
        var across = Axis.Linear(name, start, start + (bins * width)) with { Whole = whole };
        return Compare(
            new Chart(across, Axis.Linear("Number of values", 0) with { Whole = true }) { Title = "Histogram", Height = 200 },
            [.. Enumerable.Range(0, bins).Select(bin => start + ((bin + 0.5) * width))],
            Counts(observed.Sorted),
            [.. Enumerable.Range(0, bins).Select(bin => new Sample(histograms.Select(counts => counts[bin])))]);
    }

    private static Chart Compare(Chart chart, double[] at, IEnumerable<double> observed, Sample[] simulated)
    {
        foreach ((double x, Sample sample) in at.Zip(simulated))
        {
            chart.Line([x, x], [sample.Quantile(0.025), sample.Quantile(0.975)], Palette.Sky, width: at.Length > 25 ? 2 : 3);
        }

        return chart
            .Points(at, simulated.Select(sample => sample.Quantile(0.5)), Palette.Sky, Simulated, Symbol.Square, at.Length > 25 ? 5 : 8)
            .Points(at, observed, Palette.Ink, "Observed", size: 5);
    }
}
