using System.Collections.Concurrent;
using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.RiskRatio;

/// <summary>How often each method's interval holds the true ratio, and how wide it is, over a grid of settings.</summary>
public sealed class CoverageStudy
{
    private const int MostSettings = 10_000, MostPairs = 1_000_000, MostReplicates = 1_000_000;

    private CoverageStudy(CoverageOptions options, CoverageSetting[] settings)
    {
        (Options, Settings) = (options, settings);
        int sparse = settings.Count(setting => setting.BothPositive < 0.95);
        Findings = sparse == 0 ? [] :
        [
            Found.Model(
                "no-events",
                Invariant($"At {sparse} of the {settings.Length} settings, more than 5% of studies have a group with no event. ")
                + "Coverage and widths leave those studies out; the overall coverage counts them."),
        ];
    }

    /// <summary>The options, with the seed of a simulation filled in.</summary>
    public CoverageOptions Options { get; }

    /// <summary>The result at each setting.</summary>
    public IReadOnlyList<CoverageSetting> Settings { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Reasons to read the result with care.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>Runs the study.</summary>
    public static CoverageStudy Run(CoverageOptions? options = null)
    {
        options ??= new CoverageOptions();
        options = options with { Seed = options.Replicates is null ? null : options.Seed ?? Random.Shared.Next(1, 1_000_000_000) };
        var odds = new OddsIntervals(options.Level);
        CoverageSetting[] settings = Grid(options);
        var known = new ConcurrentDictionary<(long, long), RatioInterval?[]>();
        var threads = new ParallelOptions { MaxDegreeOfParallelism = options.Threads ?? Environment.ProcessorCount };
        foreach (ref CoverageSetting setting in settings.AsSpan())
        {
            Outcome[] outcomes = options.Replicates is { } replicates
                ? Outcomes.Simulated(setting, replicates, new RandomStream(options.Seed!.Value, 0, StreamName(setting)))
                : Outcomes.All(setting);
            var intervals = new RatioInterval?[outcomes.Length][];
            Parallel.For(0, outcomes.Length, threads, i => intervals[i] = known.GetOrAdd(
                (outcomes[i].Exposed, outcomes[i].Unexposed),
                pair => Array.ConvertAll(OddsIntervals.Methods, method => odds.Of(method, pair.Item1, pair.Item2))));
            setting = Tally(setting, outcomes, intervals, options.Replicates, odds);
            if (known.Count > MostPairs)
            {
                known.Clear();
            }
        }

        return new CoverageStudy(options, settings);
    }

    // A setting keeps its draws when the grid around it changes.
    private static string StreamName(CoverageSetting setting) =>
        Invariant($"coverage {setting.ExposedTime} {setting.UnexposedTime} {setting.Rate} {setting.Ratio}");

    private static CoverageSetting[] Grid(CoverageOptions options)
    {
        Require.That(options.Replicates is null or (>= 1 and <= MostReplicates), options.Replicates ?? 0, "The number of replicates",
            "from 1 to 1000000");
        Require.That(options.Threads is null or >= 1, options.Threads ?? 0, "The number of threads", "at least 1");
        double count = Size(options.Times, "A person-time") * Size(options.UnexposedTimes ?? [1], "A person-time of the unexposed")
            * Size(options.Rates, "A rate") * Size(options.Ratios, "A ratio");
        Require.That(count is >= 1 and <= MostSettings, count, "The number of settings", Invariant($"from 1 to {MostSettings}"));
        CoverageSetting[] settings =
        [
            .. from time in options.Times
               from unexposedTime in options.UnexposedTimes ?? [time]
               from rate in options.Rates
               from ratio in options.Ratios
               select new CoverageSetting(time, unexposedTime, rate, ratio),
        ];
        foreach (CoverageSetting setting in settings)
        {
            foreach (double mean in new[] { setting.ExposedMean, setting.UnexposedMean })
            {
                Require.That(mean is >= 1e-30 and <= 1e11, mean, "The expected number of events in a group", "from 1e-30 to 1e11");
            }

            if (options.Replicates is null && Outcomes.CountOfAll(setting) > MostPairs)
            {
                throw new InputException(Invariant($"With {setting.ExposedMean:G6} and {setting.UnexposedMean:G6} expected events, ")
                    + "an exact sum has over a million terms. Simulate instead, by giving a number of replicates (--replicates).");
            }
        }

        return settings;

        static double Size(IReadOnlyList<double> values, string what)
        {
            values.ToList().ForEach(value => Require.Positive(value, what));
            return values.Count;
        }
    }

    private static CoverageSetting Tally(
        CoverageSetting setting, Outcome[] outcomes, RatioInterval?[][] intervals, int? replicates, OddsIntervals odds)
    {
        double bothPositive = outcomes.Where(IsPositive).Sum(outcome => outcome.Chance), scale =
            setting.UnexposedTime / setting.ExposedTime;
        return setting with { BothPositive = bothPositive, Methods = OddsIntervals.Methods.ToDictionary(method => method, For) };

        static bool IsPositive(Outcome outcome) => outcome.Exposed > 0 && outcome.Unexposed > 0;

        MethodCoverage For(IntervalMethod method)
        {
            double covered = 0, overall = 0, missing = 0, unbounded = 0, bounded = 0, totalWidth = 0;
            List<(double Width, double Chance)> widths = [];
            foreach ((int i, Outcome outcome) in outcomes.Index())
            {
                if (intervals[i][(int)method]?.Times(scale) is not { } interval)
                {
                    missing += outcome.Chance;
                    continue;
                }

                double width = interval.Upper - interval.Lower;
                double hit = interval.Lower <= setting.Ratio && setting.Ratio <= interval.Upper ? outcome.Chance : 0;
                overall += hit;
                unbounded += double.IsFinite(width) ? 0 : outcome.Chance;
                if (IsPositive(outcome))
                {
                    covered += hit;
                    widths.Add((width, outcome.Chance));
                    (bounded, totalWidth) = double.IsFinite(width)
                        ? (bounded + outcome.Chance, totalWidth + (outcome.Chance * width))
                        : (bounded, totalWidth);
                }
            }

            // One unexposed event always has some chance, even where that is too small to be in the sum.
            bool mayBeUnbounded = replicates is null
                ? odds.Of(method, 1, 1)?.Upper == double.PositiveInfinity
                : widths.Exists(outcome => double.IsInfinity(outcome.Width));
            double coverage = Math.Min(covered / bothPositive, 1);
            return new MethodCoverage
            {
                Coverage = coverage,
                CoverageError = replicates is null ? 0 : Math.Sqrt(coverage * (1 - coverage) / (replicates.Value * bothPositive)),
                MeanWidth = mayBeUnbounded ? double.PositiveInfinity : totalWidth / bounded,
                MeanBoundedWidth = totalWidth / bounded,
                MedianWidth = Median(widths, bothPositive),
                OverallCoverage = Math.Min(overall, 1),
                Missing = Math.Min(missing, 1),
                Unbounded = Math.Min(unbounded, 1),
            };
        }
    }

    private static double Median(List<(double Width, double Chance)> outcomes, double total)
    {
        double[] widths = [.. outcomes.Select(outcome => outcome.Width)], chances = [.. outcomes.Select(outcome => outcome.Chance)];
        Array.Sort(widths, chances);
        double below = 0;
        int middle = Array.FindIndex(chances, chance => (below += chance) >= total / 2);
        return middle < 0 ? double.NaN : widths[middle];
    }
}
