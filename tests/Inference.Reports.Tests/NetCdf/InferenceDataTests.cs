using System.Text.Json;
using PureHDF;

namespace Inference.Reports.Tests.NetCdf;

public sealed class InferenceDataTests : IDisposable
{
    // Prints every group as JSON, with doubles as their bits.
    private const string Reader = """
        import json, sys, netCDF4, xarray
        def show(v):
            values = v.values.view("int64") if v.dtype == "float64" else v.values
            return {"dims": list(v.dims), "type": str(v.dtype), "values": values.ravel().tolist()}
        with netCDF4.Dataset(sys.argv[1]) as file:
            names = list(file.groups)
        groups = {}
        for name in names:
            with xarray.open_dataset(sys.argv[1], group=name, engine=sys.argv[2]) as data:
                groups[name] = {key: show(v) for key, v in data.variables.items()} | {"@" + key: str(v) for key, v in data.attrs.items()}
        print(json.dumps(groups))
        """;

    private readonly TemporaryFolder _folder = new();

    private string File => _folder.PathOf("posterior.nc");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AMatrixIsStoredRowByRowAndAFlagAsAByte()
    {
        InferenceData.Save(Matrix(), File);

        using var file = H5File.OpenRead(File);
        Assert.Equal([1UL, 2, 2, 3], file.Dataset("/posterior/m").Space.Dimensions);
        Assert.Equal([1, 2, 3, 4, 5, 6, 10, 20, 30, 40, 50, 60], file.Dataset("/posterior/m").Read<double[]>());
        Assert.Equal([0, 1], file.Dataset("/sample_stats/diverging").Read<sbyte[]>());
        Assert.Equal("bool", file.Dataset("/sample_stats/diverging").Attribute("dtype").Read<string>());
        Assert.Equal("DIMENSION_SCALE", file.Dataset("/posterior/chain").Attribute("CLASS").Read<string>());
    }

    [Fact]
    public void ObservedDataKeepTheirShapes()
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Dist.Normal(0, 1));
        model.Observe("one", Dist.Normal(mu, 1), 0.5);
        model.Observe("grid", Dist.Normal(mu, 1), new double[,] { { 1, 2, 3 }, { 4, 5, 6 } });
        InferenceData.Save(model.Sample(new SampleOptions { Seed = 1, Draws = 10, Chains = 1 }), File);

        using var file = H5File.OpenRead(File);
        Assert.Equal([2UL, 3], file.Dataset("/observed_data/grid").Space.Dimensions);
        Assert.Equal([1UL, 10, 2, 3], file.Dataset("/log_likelihood/grid").Space.Dimensions);
        Assert.Equal([0.5], file.Dataset("/observed_data/one").Read<double[]>());
    }

    [Fact]
    public void ChainsOfDifferentLengthsAreCutAndNeverPadded()
    {
        InferenceData.Save(Posterior.FromChains(["x"], [[[1.0, 2, 3]], [[]], [[4.0, 5]]]), File);

        using var file = H5File.OpenRead(File);
        Assert.Equal([1, 2, 4, 5], file.Dataset("/posterior/x").Read<double[]>());
        Assert.Equal([3, 0, 2], file.Group("posterior").Attribute("chain_lengths").Read<int[]>());
        Assert.Throws<InputException>(() => InferenceData.Save(Examples.Independent(["x"], 0), File));
    }

    [Fact]
    public void AVariableTooLargeForOnePieceKeepsItsOrder()
    {
        const int Length = 3000, Draws = 750;
        Posterior posterior = Posterior.FromChains(["x"], [[new double[Draws]]])
            .With(new PosteriorVariable("big", [Length]), (draw, values) =>
        {
            for (int i = 0; i < Length; i++)
            {
                values[i] = (draw * Length) + i;
            }
        });
        InferenceData.Save(posterior, File);

        using var file = H5File.OpenRead(File);
        Assert.True(
            file.Dataset("/posterior/big").Read<double[]>().SequenceEqual(Enumerable.Range(0, Length * Draws).Select(i => (double)i)));
    }

    [SkippableTheory]
    [Trait("Category", "Slow")]
    [InlineData("netcdf4", "netCDF4")]
    [InlineData("h5netcdf", "h5netcdf")]
    public void XarrayGetsOurNumbers(string engine, string module)
    {
        Posterior posterior = Examples.Funnel.WithPredictive();
        JsonElement groups = ReadWithXarray(posterior, engine, module);
        JsonElement draws = groups.GetProperty("posterior"), statistics = groups.GetProperty("sample_stats");

        Assert.Equal(posterior.Draws("mu"), Doubles(draws, "mu"));
        Assert.Equal(Enumerable.Range(0, posterior.DrawCount).SelectMany(draw => posterior.Values("theta", draw)), Doubles(draws, "theta"));
        Assert.Equal(["chain", "draw", "theta_dim_0"], Field<string>(draws, "theta", "dims"));
        Assert.Equal(posterior.Chains.SelectMany(chain => chain.Divergent), Field<bool>(statistics, "diverging"));
        Assert.Equal(posterior.Chains.SelectMany(chain => chain.Energy), Doubles(statistics, "energy"));
        Assert.Equal(posterior.Chains.SelectMany(chain => chain.LogDensity), Doubles(statistics, "lp"));
        Assert.Equal(posterior.Chains.SelectMany(chain => chain.Leapfrogs), Field<int>(statistics, "n_steps"));
        Assert.Equal(Examples.Effects, Doubles(groups.GetProperty("observed_data"), "effect"));
        Assert.Equal(posterior.Values("effect_rep", 0), Doubles(groups.GetProperty("posterior_predictive"), "effect")[..8]);
        Near.Equal(
            MathNet.Numerics.Distributions.Normal.PDFLn(posterior.Draws("theta[1]")[2], 10, Examples.Effects[1]),
            Doubles(groups.GetProperty("log_likelihood"), "effect")[(2 * 8) + 1],
            1e-12);
        Assert.All(groups.EnumerateObject(), group => Assert.Equal("Inference", group.Value.GetProperty("@inference_library").GetString()));
    }

    [SkippableFact]
    [Trait("Category", "Slow")]
    public void XarrayGetsMatricesLabelsAndAnyName()
    {
        Posterior posterior = Matrix()
            .With(new PosteriorVariable("phi", [3], labels: [Examples.Persian, Examples.Chinese, "../../x"]), [[1, 2], [3, 4], [5, 6]])
            .With(new PosteriorVariable("k", kind: VariableKind.Discrete), [[3, 4e9]])
            .With("draw", [double.NegativeInfinity, double.NaN]);
        posterior = Examples.HostileNames.Aggregate(posterior, (sum, name) => sum.With(name, [7, 8]));

        JsonElement draws = ReadWithXarray(posterior, "netcdf4", "netCDF4").GetProperty("posterior");

        Assert.Equal([1, 2, 3, 4, 5, 6, 10, 20, 30, 40, 50, 60], Doubles(draws, "m"));
        Assert.Equal(["chain", "draw", "m_dim_0", "m_dim_1"], Field<string>(draws, "m", "dims"));
        Assert.Equal([Examples.Persian, Examples.Chinese, "../../x"], Field<string>(draws, "phi_dim_0"));
        Assert.Equal([3, 4_000_000_000], Field<long>(draws, "k"));
        Assert.Equal([double.NegativeInfinity, double.NaN], Doubles(draws, "draw_2"));
        Assert.All([Examples.Chinese, Examples.Persian, "_._.._x", "_1+1"], name => Assert.Equal([7, 8], Doubles(draws, name)));
    }

    // m is [[1, 2, 3], [4, 5, 6]] and then ten times that, given in Stan's column-major order.
    private static Posterior Matrix() => Posterior.FromChains(
        ["divergent__", "m.1.1", "m.2.1", "m.1.2", "m.2.2", "m.1.3", "m.2.3"],
        [[[0, 1], [1, 10], [4, 40], [2, 20], [5, 50], [3, 30], [6, 60]]]);

    private static T[] Field<T>(JsonElement group, string variable, string field = "values") =>
        group.GetProperty(variable).GetProperty(field).Deserialize<T[]>();

    private static double[] Doubles(JsonElement group, string variable) =>
        Array.ConvertAll(Field<long>(group, variable), BitConverter.Int64BitsToDouble);

    private JsonElement ReadWithXarray(Posterior posterior, string engine, string module)
    {
        string probe = $"import importlib.util as u; assert all(map(u.find_spec, ['xarray', 'netCDF4', '{module}']))";
        string python =
            OutsideProgram.Find("python3", "python").FirstOrDefault(path => OutsideProgram.Run(path, "-c", probe).ExitCode == 0);
        Skip.If(python is null, $"needs Python with xarray and {module}");
        InferenceData.Save(posterior, File);
        (int exitCode, string output, string errors) = OutsideProgram.Run(python, "-c", Reader, File, engine);
        Assert.True(exitCode == 0, errors);
        return JsonElement.Parse(output);
    }
}
