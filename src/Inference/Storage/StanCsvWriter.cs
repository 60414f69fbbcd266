using System.Globalization;
using System.Text;
using Inference.Results;

namespace Inference.Storage;

/// <summary>
/// The text of a chain in CmdStan's CSV layout, piece by piece, so that a running chain and a finished posterior write the same file.
/// Numbers have as many digits as it takes to read them back exactly.
/// </summary>
internal sealed class StanCsvWriter
{
    /// <summary>The version of our own comments, which carry what Stan's column names cannot.</summary>
    public const int Version = 1;

    public const string VersionKey = "inference_format";
    /// <summary>
    /// "lp = absent" says that the column lp__ only fills its place. "draws" is prior or independent where they are no chain.
    /// </summary>
    public const string LogDensityKey = "lp", DrawsKey = "draws";

    public const string VariableComment = "# variable ";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private readonly IReadOnlyList<PosteriorVariable> _variables;
    private readonly SampleOptions? _options;
    private readonly List<string> _names = [];

    /// <param name="variables">The variables, whose elements follow the statistics in a row of draws.</param>
    /// <param name="hasStatistic">Which of the sampler's statistics there are.</param>
    /// <param name="options">The options of the run, if they are known.</param>
    public StanCsvWriter(IReadOnlyList<PosteriorVariable> variables, Func<Statistic, bool> hasStatistic, SampleOptions? options)
    {
        (_variables, _options) = (variables, options);
        List<int> columns = [.. Enumerable.Range(0, DrawTable.StatisticCount).Where(column => hasStatistic((Statistic)column))];
        _names.AddRange(columns.Select(column => ColumnLayout.StatisticNames[column]));
        int start = DrawTable.StatisticCount;
        foreach ((PosteriorVariable variable, string stem) in variables.Zip(StanNames.Stems(variables)))
        {
            foreach ((int element, string name) in StanNames.ColumnsOf(variable, stem))
            {
                columns.Add(start + element);
                _names.Add(name);
            }

            start += variable.Length;
        }

        (Columns, Width) = ([.. columns], start);
    }

    /// <summary>For each column of the file, its place in a row of draws.</summary>
    public int[] Columns { get; }

    /// <summary>The length of a row of draws.</summary>
    public int Width { get; }

    /// <summary>Further settings for the header, where the draws come from no run of ours.</summary>
    public IReadOnlyList<(string Key, string Value)> Settings { get; init; } = [];

    /// <summary>False where the metric is not known, so that readers must not look for its diagonal.</summary>
    public bool HasMetric { get; init; } = true;

    public IReadOnlyList<PosteriorVariable> Variables => _variables;

    public IReadOnlyList<string> Names => _names;

    public static string FileName(int chain) => string.Create(Invariant, $"chain-{chain + 1}.csv");

    /// <summary>A variable as our comment gives it: name, kind, shape and any labels.</summary>
    public static string Describe(PosteriorVariable variable) => string.Join('|', [
        Uri.EscapeDataString(variable.Name),
        variable.Kind.ToString(),
        variable.Shape.Count == 0 ? "scalar" : string.Join('x', variable.Shape),
        .. (variable.Labels ?? []).Select(Uri.EscapeDataString)]);

    /// <param name="text">Where to write.</param>
    /// <param name="chain">The chain's index, from 0.</param>
    /// <param name="draws">The number of draws that the chain has when it is complete.</param>
    public void AppendHeader(StringBuilder text, int chain, int draws)
    {
        int thin = _options?.Thin ?? 1;
        bool hasTrajectories = Columns.Contains((int)Statistic.StepSize);
        text.Append(Invariant, $"# {VersionKey} = {Version}\n# model = inference\n# method = sample\n");
        text.Append(Invariant, $"#   num_samples = {(long)draws * thin}\n#   num_warmup = {_options?.Warmup ?? 0}\n");
        text.Append(Invariant, $"#   save_warmup = 0\n#   thin = {thin}\n#   algorithm = {(hasTrajectories ? "hmc" : "gibbs")}\n");
        if (hasTrajectories)
        {
            text.Append(Invariant, $"#   engine = {(_options?.Sampler == SamplerKind.Hmc ? "static" : "nuts")}\n");
        }

        // Only the metric's diagonal is written, so that is what readers are told to expect. CmdStanPy wants a metric of any sampler.
        text.Append(Invariant, $"#   metric = {(hasTrajectories && HasMetric ? "diag_e" : "unit_e")}\n");
        foreach ((string key, string value) in Settings)
        {
            text.Append(Invariant, $"#   {key} = {value}\n");
        }

        if (_options is not null)
        {
            text.Append(
                Invariant, $"#   max_depth = {_options.MaxTreeDepth}\n#   delta = {_options.TargetAcceptance}\n# seed = {_options.Seed}\n");
        }

        text.Append(Invariant, $"# id = {chain + 1}\n");
        foreach (PosteriorVariable variable in _variables)
        {
            text.Append(VariableComment).Append(Describe(variable)).Append('\n');
        }

        text.AppendJoin(',', _names).Append('\n');
    }

    /// <summary>What warm-up arrived at, if there are trajectories to tune. It goes before the first draw.</summary>
    public static void AppendAdaptation(StringBuilder text, PosteriorChain chain)
    {
        double stepSize = double.IsNaN(chain.AdaptedStepSize) ? chain.StepSize.DefaultIfEmpty(double.NaN).Average() : chain.AdaptedStepSize;
        if (double.IsNaN(stepSize))
        {
            return;
        }

        text.Append(Invariant, $"# Adaptation terminated\n# Step size = {stepSize}\n");
        if (chain.MetricDiagonal.Length > 0)
        {
            text.Append("# Diagonal elements of inverse mass matrix:\n# ");
            text.AppendJoin(", ", chain.MetricDiagonal.Select(value => value.ToString(Invariant))).Append('\n');
        }
    }

    /// <param name="text">Where to write.</param>
    /// <param name="valueAt">Gives the draw's value at a place in a row of draws.</param>
    public void AppendDraw(StringBuilder text, Func<int, double> valueAt)
    {
        foreach (int column in Columns)
        {
            double value = valueAt(column);
            if (double.IsFinite(value))
            {
                text.Append(Invariant, $"{value},");
            }
            else
            {
                text.Append(double.IsNaN(value) ? "nan," : value > 0 ? "inf," : "-inf,");
            }
        }

        text[^1] = '\n';
    }

    /// <param name="text">Where to write.</param>
    /// <param name="chain">The chain's length and timings.</param>
    /// <param name="draws">The number of draws that it has when it is complete.</param>
    public static void AppendFooter(StringBuilder text, PosteriorChain chain, int draws)
    {
        if (chain.Length < draws)
        {
            text.Append(Invariant, $"# Incomplete: the chain was stopped after {chain.Length} of {draws} draws\n");
        }

        double warmup = chain.WarmupTime.TotalSeconds, sampling = chain.SamplingTime.TotalSeconds;
        text.Append(Invariant, $"# \n#  Elapsed Time: {warmup:F6} seconds (Warm-up)\n");
        text.Append(
            Invariant, $"#                {sampling:F6} seconds (Sampling)\n#                {warmup + sampling:F6} seconds (Total)\n# \n");
    }
}
