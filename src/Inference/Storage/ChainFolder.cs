using System.Text;
using Inference.Common;
using Inference.Results;

namespace Inference.Storage;

/// <summary>A posterior as Stan CSV files, one for each chain.</summary>
internal sealed class ChainFolder(Posterior posterior)
{
    public static Posterior Read(IReadOnlyList<string> paths)
    {
        ArgumentNullException.ThrowIfNull(paths);
        if (paths.Count == 0 || paths.Any(string.IsNullOrWhiteSpace))
        {
            throw new InputException("No Stan CSV file is named. Give one for each chain.");
        }

        if (paths.GroupBy(Path.GetFullPath).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new InputException($"{twice.First()} is named twice, which would count its draws twice.");
        }

        StanCsvFile first = StanCsvFile.Read(paths[0]);
        var layout = new ColumnLayout(first.Names, first.Variables);
        var chains = new PosteriorChain[paths.Count];
        bool isComplete = true;
        for (int c = 0; c < chains.Length; c++)
        {
            StanCsvFile file = c == 0 ? first : StanCsvFile.Read(paths[c]);
            ILookup<string, int> places = file.Names.Index().ToLookup(column => column.Item, column => column.Index);
            string? odd = first.Names.FirstOrDefault(name => places[name].Count() != 1) ?? file.Names.Except(first.Names).FirstOrDefault();
            if (odd is not null)
            {
                throw new InputException($"{paths[0]} and {paths[c]} differ in the column {odd}, so they are not chains of one model.");
            }

            double[][] columns =
                [.. first.Names.Select(name => places[name].First()).Select(place => file.Rows.Select(row => row[place]).ToArray())];
            chains[c] =
                layout.ToChain(columns, file.MaxDepth) with { AdaptedStepSize = file.StepSize, MetricDiagonal = file.MetricDiagonal };
            chains[c] = file.Text(StanCsvWriter.LogDensityKey) == "absent" ? chains[c] with { LogDensity = [] } : chains[c];
            isComplete &= !(file.Rows.Count < file.ExpectedDraws);
        }

        string? kind = first.Text(StanCsvWriter.DrawsKey);
        return Approximation.Mark(
            new Posterior(layout.Variables, chains) { IsComplete = isComplete, IsPrior = kind == "prior", IsChain = kind != "independent" },
            Approximation.Of(first.Names, first.Method));
    }

    /// <param name="folder">Where to write.</param>
    /// <param name="isStale">Whether the files that the run streamed there must be replaced although they have every variable.</param>
    public IReadOnlyList<string> Write(string folder, bool isStale = false)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(folder);
        Directory.CreateDirectory(folder);
        string[] paths =
            [.. Enumerable.Range(0, posterior.Chains.Count).Select(chain => Path.Combine(folder, StanCsvWriter.FileName(chain)))];

        bool hasCheckpoint = RunFolder.HasCheckpoint(folder);
        if (hasCheckpoint && !(posterior.Options?.OutputFolder is { } own && Path.GetRelativePath(own, folder) == "."))
        {
            throw new InputException($"{folder} holds the chains and checkpoints of another run. Choose a different folder.");
        }

        if (hasCheckpoint && !posterior.HasAddedVariables && !isStale)
        {
            return paths;
        }

        for (int c = 0; c < paths.Length; c++)
        {
            AtomicFile.Replace(paths[c], temporary: paths[c] + ".tmp", write: temporary =>
            {
                using var file = new StreamWriter(temporary);
                WriteChain(file, c);
                file.Flush();

                // A checkpoint vouches for the exact bytes that were streamed, so those are kept for resuming.
                string streamed = ChainFiles.SetAsidePath(folder, c);
                if (hasCheckpoint && File.Exists(paths[c]) && !File.Exists(streamed))
                {
                    File.Move(paths[c], streamed);
                }
            });
        }

        return paths;
    }

    private void WriteChain(TextWriter file, int index)
    {
        PosteriorChain chain = posterior.Chains[index], longest = posterior.Chains.MaxBy(other => other.Length)!;
        double[][] statistics = StatisticsOf(chain), present = StatisticsOf(longest);
        bool Has(Statistic statistic) => present[(int)statistic].Length == longest.Length;

        // Other readers need lp__, so where there is none it is 0, as in Stan's own simulations.
        statistics[(int)Statistic.LogDensity] = Has(Statistic.LogDensity)
            ? statistics[(int)Statistic.LogDensity]
            : new double[chain.Length];
        var writer = new StanCsvWriter(
            posterior.Variables, statistic => statistic == Statistic.LogDensity || Has(statistic), posterior.Options)
        {
            HasMetric = longest.MetricDiagonal.Length > 0,
            Settings = [.. SettingsOf(Has(Statistic.LogDensity))],
        };

        // An incomplete posterior from elsewhere must still read as incomplete, though its intended length is not known.
        int draws = (posterior.Options is { TargetEss: null } fixedLength ? fixedLength.Draws : (int?)null)
            ?? (posterior.IsComplete ? chain.Length : longest.Length + 1);
        var text = new StringBuilder();
        writer.AppendHeader(text, index, draws);
        StanCsvWriter.AppendAdaptation(text, chain);
        for (int draw = 0; draw < chain.Length; draw++)
        {
            writer.AppendDraw(
                text,
                column => column < statistics.Length ? statistics[column][draw] : chain.Columns[column - statistics.Length].Span[draw]);
            file.Write(text);
            text.Clear();
        }

        StanCsvWriter.AppendFooter(text, chain, draws);
        file.Write(text);
    }

    private IEnumerable<(string Key, string Value)> SettingsOf(bool hasLogDensity)
    {
        if (!hasLogDensity)
        {
            yield return (StanCsvWriter.LogDensityKey, "absent");
        }

        if (posterior.IsPrior || !posterior.IsChain)
        {
            yield return (StanCsvWriter.DrawsKey, posterior.IsPrior ? "prior" : "independent");
        }

        // For chains from elsewhere, a limit that gives the same number of draws at it.
        int deepest = posterior.Chains.SelectMany(chain => chain.TreeDepth).DefaultIfEmpty(-1).Max();
        if (posterior.Options is null && deepest >= 0)
        {
            int limit = posterior.Chains.Any(chain => chain.TreeDepthHits > 0) ? deepest : Math.Max(10, deepest + 1);
            yield return ("max_depth", limit.ToString(System.Globalization.CultureInfo.InvariantCulture));
        }
    }

    private static double[][] StatisticsOf(PosteriorChain chain) =>
    [
        [.. chain.LogDensity], [.. chain.Acceptance], [.. chain.StepSize], [.. chain.TreeDepth], [.. chain.Leapfrogs],
        [.. chain.Divergent.Select(diverged => diverged ? 1 : 0)], [.. chain.Energy],
    ];
}
