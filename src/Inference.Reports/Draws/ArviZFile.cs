using System.Globalization;
using Inference.Models.Tables;
using Inference.Results;
using PureHDF;
using PureHDF.VOL.Native;

namespace Inference.Reports;

/// <summary>Reads ArviZ's InferenceData from NetCDF-4, as PyMC, NumPyro and we write it.</summary>
internal sealed class ArviZFile
{
    private static readonly (string ArviZ, string Stan)[] Statistics =
    [
        ("lp", "lp__"), ("acceptance_rate", "accept_stat__"), ("step_size", "stepsize__"), ("tree_depth", "treedepth__"),
        ("n_steps", "n_leapfrog__"), ("diverging", "divergent__"), ("energy", "energy__"),
    ];

    private readonly NativeFile _file;
    private readonly string _name;
    private readonly List<PosteriorVariable> _variables = [];
    private readonly List<Finding> _findings = [];
    private readonly List<List<double[]>> _chains = [];
    private readonly List<Dictionary<string, double[]>> _statistics = [];
    private readonly bool _isPrior, _isComplete, _isChain;
    private int _draws;
    private double _cells;

    private ArviZFile(NativeFile file, string name)
    {
        (_file, _name, _isPrior) = (file, name, !file.LinkExists("posterior") && file.LinkExists("prior"));

        // A plain xarray dataset has its variables at the top.
        IH5Group main = file.LinkExists("posterior") || _isPrior ? file.Group(_isPrior ? "prior" : "posterior") : file;
        AddVariables(main, VariableKind.Parameter);
        if (_variables.Count == 0)
        {
            throw new InputException(
                $"{name} is a NetCDF file with no group 'posterior' of variables by chain and draw, as ArviZ writes it.");
        }

        _isComplete = !main.AttributeExists("chain_lengths") || main.Attribute("complete").Read<int>() != 0;
        _isChain = !main.AttributeExists("independent_draws");
        if (!_isPrior && file.LinkExists("log_likelihood"))
        {
            AddVariables(file.Group("log_likelihood"), VariableKind.LogLikelihood);
        }

        foreach ((string arviZ, string stan) in _isPrior
            ? []
            : Statistics.Where(each => file.LinkExists("sample_stats") && file.Group("sample_stats").LinkExists(each.ArviZ)))
        {
            if (Split(file.Dataset($"sample_stats/{arviZ}")) is { } values && values.All(chain => chain.Length == 1))
            {
                _statistics.Zip(values).ToList().ForEach(chain => chain.First[stan] = chain.Second[0]);
            }
        }
    }

    public static Posterior Read(DrawFile[] files)
    {
        ArviZFile[] runs = Array.ConvertAll(files, Open);
        IEnumerable<string> Names(ArviZFile run) =>
            run._variables.SelectMany(each => Enumerable.Range(0, each.Length).Select(each.ElementName));
        if (Array.Find(runs, run => !Names(run).SequenceEqual(Names(runs[0]))) is { } odd)
        {
            throw new InputException($"{runs[0]._name} and {odd._name} differ in their variables, so they are not chains of one model.");
        }

        Posterior posterior = Posterior.FromVariables(
            runs[0]._variables, [.. runs.SelectMany(run => run._chains)], [.. runs.SelectMany(run => run._statistics)])
            .WithFindings(runs.SelectMany(run => run._findings).Distinct());
        posterior = runs.All(run => run._isComplete) ? posterior : posterior.AsIncomplete();
        posterior = runs.All(run => run._isChain) ? posterior : posterior.AsIndependentDraws();
        return runs[0]._isPrior
            ? posterior.WithFindings(Found.Input("prior-draws", $"{runs[0]._name} has no posterior. These are its draws from the prior."))
            : posterior;
    }

    private static ArviZFile Open(DrawFile source)
    {
        using FileStream stream = source.OpenRead();
        try
        {
            using NativeFile file = H5File.Open(stream, leaveOpen: true);
            return new ArviZFile(file, source.Name);
        }
        catch (Exception error) when (error is not InputException)
        {
            // On damaged bytes the library throws whatever it runs into.
            throw new InputException(
                $"{source.Name} is a NetCDF file that is damaged, "
                + $"or packed in a way that cannot be read ({SafeText.ForTerminal(error.Message)}). "
                + "Save it again with ArviZ's to_netcdf.",
                error);
        }
    }

    private static double[]? Numbers(IH5Dataset dataset) => (dataset.Type.Class, dataset.Type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 8) => dataset.Read<double[]>(),
        (H5DataTypeClass.FloatingPoint, 4) => Array.ConvertAll(dataset.Read<float[]>(), value => (double)value),
        (H5DataTypeClass.FixedPoint or H5DataTypeClass.Enumerated, <= 8 and var size) =>
            [.. dataset.Read<byte[]>().Chunk(size).Select(bytes =>
            (double)new System.Numerics.BigInteger(
                bytes, isUnsigned: dataset.Type.Class == H5DataTypeClass.FixedPoint && !dataset.Type.FixedPoint.IsSigned))],
        _ => null,
    };

    private static string[]? Labels(IH5Dataset axis)
    {
        // An axis without coordinates is a dataset that was never written, and says so in its name.
        if (axis.AttributeExists("NAME")
            && axis.Attribute("NAME").Read<string>().StartsWith("This is a netCDF dimension", StringComparison.Ordinal))
        {
            return null;
        }

        return axis.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength
            ? axis.Read<string[]>()
            : Numbers(axis)?.Select(value => value.ToString(CultureInfo.InvariantCulture)).ToArray();
    }

    private IH5Dataset[] Axes(IH5Dataset dataset) => !dataset.AttributeExists("DIMENSION_LIST") ? [] :
        [.. dataset.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>().Select(scales => (IH5Dataset)_file.Get(scales[0]))];

    private void AddVariables(IH5Group group, VariableKind kind)
    {
        foreach (IH5Dataset dataset in group.Children().OfType<IH5Dataset>().Where(each => each.Space.Rank >= 2))
        {
            string name = dataset.AttributeExists("long_name") && group.AttributeExists("chain_lengths")
                ? dataset.Attribute("long_name").Read<string>()
                : dataset.Name;
            if (Split(dataset) is not { } values)
            {
                _findings.Add(Found.Input(
                    "unused-column",
                    $"{SafeText.Quote(name)} of {_name} has no number for each chain and draw, and was left out.").AsNote());
                continue;
            }

            // An observation and its log likelihood share their name in the file.
            bool isLikelihood = kind == VariableKind.LogLikelihood || name == "log_lik";
            name = isLikelihood && !name.Contains("log_lik", StringComparison.Ordinal) ? $"{name}_log_lik" : name;
            if (_variables.TrueForAll(other => other.Name != name))
            {
                _variables.Add(Describe(dataset, name, isLikelihood ? VariableKind.LogLikelihood : kind));
                _chains.Zip(values).ToList().ForEach(chain => chain.First.AddRange(chain.Second));
            }
        }
    }

    private PosteriorVariable Describe(IH5Dataset dataset, string name, VariableKind kind)
    {
        IH5Dataset[] axes = [.. Axes(dataset).Where(axis => axis.Name is not ("chain" or "draw"))];
        int[] shape = [.. axes.Select(axis => (int)axis.Space.Dimensions[0])];
        string[] numbered = Combine(shape.Select(Count));
        string[] labels = Combine(axes.Select((axis, i) => Labels(axis) ?? Count(shape[i])));
        return new PosteriorVariable(
            name, shape, kind, labels.SequenceEqual(numbered) || labels.Distinct().Count() < labels.Length ? null : labels);

        static string[] Count(int length) => [.. Enumerable.Range(0, length).Select(index => index.ToString(CultureInfo.InvariantCulture))];
        static string[] Combine(IEnumerable<string[]> parts) =>
            parts.DefaultIfEmpty([]).Aggregate((outer, inner) => [.. outer.SelectMany(_ => inner, (a, b) => $"{a},{b}")]);
    }

    /// <summary>
    /// The draws of each element in each chain, whatever the order of the axes; null if the dataset holds no such numbers.
    /// </summary>
    private double[][][]? Split(IH5Dataset dataset)
    {
        ulong[] lengths = dataset.Space.Dimensions;
        if ((_cells += lengths.Aggregate(1.0, (product, length) => product * length)) > Limits.Cells.Maximum)
        {
            throw new InputException($"{_name} is past the limit of {Limits.Cells}. Save it with fewer draws or variables.");
        }

        string[] axes = [.. Axes(dataset).Select(axis => axis.Name)];
        (int chainAxis, int drawAxis) = (Array.IndexOf(axes, "chain"), Array.IndexOf(axes, "draw"));
        if (chainAxis < 0 || drawAxis < 0 || lengths.Contains(0UL) || Numbers(dataset) is not { } values)
        {
            return null;
        }

        (int chains, int draws) = ((int)lengths[chainAxis], (int)lengths[drawAxis]);
        if (_chains.Count == 0)
        {
            _draws = draws;
            _chains.AddRange(Enumerable.Range(0, chains).Select(_ => new List<double[]>()));
            _statistics.AddRange(Enumerable.Range(0, chains).Select(_ => new Dictionary<string, double[]>()));
        }

        int Stride(int axis) => (int)lengths[(axis + 1)..].Aggregate(1UL, (product, length) => product * length);
        (int byChain, int byDraw) = (Stride(chainAxis), Stride(drawAxis));
        int[] starts = [.. Enumerable.Range(0, values.Length).Where(place => place / byChain % chains == 0 && place / byDraw % draws == 0)];
        return (chains, draws) != (_chains.Count, _draws) ? null :
        [
            .. Enumerable.Range(0, chains).Select(chain => Array.ConvertAll(
                starts, start => Enumerable.Range(0, draws).Select(draw => values[start + (chain * byChain) + (draw * byDraw)]).ToArray())),
        ];
    }
}
