using System.Globalization;
using Inference.Reports.AnyModel;
using Inference.Reports.NetCdf;
using Inference.Reports.Pages;
using static System.FormattableString;
using Dimension = Inference.Reports.NetCdf.NetCdfGroup.Dimension;

namespace Inference.Reports;

/// <summary>Writes draws as ArviZ's InferenceData: a NetCDF-4 file that <c>arviz.from_netcdf</c> and xarray open.</summary>
public sealed class InferenceData
{
    // 160 MB. Beyond that, the file holds the log likelihood only if the caller has added it.
    private const long MostLikelihoods = 20_000_000;

    private readonly Posterior _posterior;
    private readonly IReadOnlyDictionary<string, double[]> _observed;
    private readonly List<NetCdfGroup> _groups = [];
    private readonly string _created = DateTime.UtcNow.ToString("O", CultureInfo.InvariantCulture);

    // NetCDF arrays are rectangular. Padding would pass for draws, so empty chains are left out and the rest cut to the shortest.
    private readonly (PosteriorChain Chain, int Start)[] _chains;
    private readonly int _length;

    private InferenceData(Posterior posterior)
    {
        _observed = posterior.Model?.Observed ?? new Dictionary<string, double[]>();
        long likelihoods = posterior.DrawCount * _observed.Sum(data => (long)data.Value.Length);
        _posterior = (!posterior.IsPrior && likelihoods is > 0 and <= MostLikelihoods
            ? PriorDraws.IfPossible(posterior.WithLogLikelihood)
            : null) ?? posterior;
        _chains =
        [
            .. posterior.Chains.Select((chain, c) => (chain, posterior.Chains.Take(c).Sum(before => before.Length)))
                .Where(c => c.chain.Length > 0),
        ];
        _length = _chains.Length > 0 ? _chains.Min(c => c.Chain.Length) : throw new InputException("The posterior has no draws to save.");
    }

    /// <summary>Writes the draws, the sampler's statistics, the log likelihood and the observed data, as far as they are known.</summary>
    /// <param name="posterior">The draws. Chains of different lengths are cut to the shortest.</param>
    /// <param name="path">The file, which is replaced if it exists.</param>
    public static void Save(Posterior posterior, string path)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        var data = new InferenceData(posterior);
        data.AddVariables(posterior.IsPrior ? "prior" : "posterior", VariableKind.Parameter, VariableKind.Discrete, VariableKind.Tracked);
        data.AddStatistics();
        data.AddVariables("log_likelihood", VariableKind.LogLikelihood);
        data.AddVariables(posterior.IsPrior ? "prior_predictive" : "posterior_predictive", VariableKind.Predictive);
        data.AddObservations();
        OutputFile.Write(path, stream => NetCdfGroup.Write(stream, [.. data._groups.Where(group => !group.IsEmpty)]));
    }

    private static Dimension[] AddAxes(NetCdfGroup group, string name, IReadOnlyList<int> shape, IReadOnlyList<string>? labels) =>
        [.. shape.Select((length, axis) => group.AddDimension(Invariant($"{name}_dim_{axis}"), length, shape.Count == 1 ? labels : null))];

    private NetCdfGroup AddGroup(string name)
    {
        var group = new NetCdfGroup(name);
        group.Attributes["created_at"] = _created;
        group.Attributes["inference_library"] = "Inference";
        group.Attributes["inference_library_version"] = Provenance.Version;
        _groups.Add(group);
        return group;
    }

    private (NetCdfGroup Group, Dimension[] Axes) AddSampledGroup(string name)
    {
        NetCdfGroup group = AddGroup(name);
        group.Attributes["complete"] = _posterior.IsComplete ? 1 : 0;
        group.Attributes["chain_lengths"] = _posterior.Chains.Select(chain => chain.Length).ToArray();
        if (!_posterior.IsChain && !_posterior.IsPrior)
        {
            group.Attributes["independent_draws"] = 1;
        }

        if (_posterior.Options is { Seed: long seed, Warmup: int warmup })
        {
            group.Attributes["seed"] = seed;
            group.Attributes["tuning_steps"] = warmup;
        }

        return (group, [group.AddDimension("chain", _chains.Length), group.AddDimension("draw", _length)]);
    }

    private void AddVariables(string groupName, params VariableKind[] kinds)
    {
        PosteriorVariable[] variables = [.. _posterior.Variables.Where(variable => variable.Length > 0 && kinds.Contains(variable.Kind))];
        if (variables.Length == 0)
        {
            return;
        }

        (NetCdfGroup group, Dimension[] sample) = AddSampledGroup(groupName);
        foreach (PosteriorVariable variable in variables)
        {
            string name = NameOf(variable);
            Dimension[] axes = [.. sample, .. AddAxes(group, name, variable.Shape, variable.Labels)];
            double[] Read(int chain, int draw) => _posterior.Values(variable.Name, _chains[chain].Start + draw);
            if (variable.Kind == VariableKind.Discrete)
            {
                group.AddDraws(name, axes, (chain, draw) => Array.ConvertAll(Read(chain, draw), value => (long)value));
            }
            else
            {
                group.AddDraws(name, axes, Read);
            }
        }
    }

    private void AddObservations()
    {
        NetCdfGroup group = AddGroup("observed_data");
        foreach ((string name, double[] values) in _observed.Where(data => data.Value.Length > 0))
        {
            // The model gives its data flat. Their shape is that of the log likelihood, with one more axis if they are multivariate.
            PosteriorVariable? twin = _posterior.Variables.LastOrDefault(
                variable => NameOf(variable) == name && variable is { Labels: null, Length: > 1 });
            int width = values.Length / (twin?.Length ?? 1);
            int[] shape = twin is null || width * twin.Length != values.Length ? [values.Length]
                : width == 1 ? [.. twin.Shape]
                : [.. twin.Shape, width];
            group.AddVariable(name, AddAxes(group, name, shape, labels: null), values);
        }
    }

    // ArviZ pairs an observation with its log likelihood and its simulated copies by giving all three one name.
    private string NameOf(PosteriorVariable variable)
    {
        string suffix = variable.Kind switch { VariableKind.LogLikelihood => "_log_lik", VariableKind.Predictive => "_rep", _ => "" };
        return variable.Name.EndsWith(suffix, StringComparison.Ordinal) && _observed.ContainsKey(variable.Name[..^suffix.Length])
            ? variable.Name[..^suffix.Length]
            : variable.Name;
    }

    private void AddStatistics()
    {
        (NetCdfGroup group, Dimension[] axes) = AddSampledGroup("sample_stats");
        Add("lp", chain => chain.LogDensity);
        Add("acceptance_rate", chain => chain.Acceptance);
        Add("step_size", chain => chain.StepSize);
        Add("tree_depth", chain => chain.TreeDepth);
        Add("n_steps", chain => chain.Leapfrogs);
        Add("energy", chain => chain.Energy);

        // NetCDF has no booleans; this is how xarray stores them.
        Add("diverging", chain => chain.Divergent.Select(divergent => divergent ? (sbyte)1 : (sbyte)0))?.Attributes.Add("dtype", "bool");

        PureHDF.H5Dataset? Add<T>(string name, Func<PosteriorChain, IEnumerable<T>> statistic)
        {
            T[] values = [.. _chains.SelectMany(c => statistic(c.Chain).Take(_length))];
            return values.Length == _chains.Length * _length ? group.AddVariable(name, axes, values) : null;
        }
    }
}
