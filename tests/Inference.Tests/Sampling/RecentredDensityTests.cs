using Inference.Benchmarks.Trust;
using Inference.Sampling.Recentring;
using MathNet.Numerics.LinearAlgebra;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Sampling;

public class RecentredDensityTests
{
    public static TheoryData<string> Names => [.. HierarchicalModels.All.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void TheMapHasItsInverseItsJacobianAndItsGradient(string name)
    {
        CompiledModel model = Compile(HierarchicalModels.All[name]);
        RecentredDensity density = Fit(model);
        double[] scores = Gradients.RandomPosition(model.Dimension, 2), back = new double[scores.Length];
        double[] position = density.ToModel(scores, out double logJacobian).ToArray();
        density.FromModel(position, back);

        Assert.True(density.Normal.Links().Count() >= 10);
        Assert.All(scores.Zip(back), pair => Near.Equal(pair.First, pair.Second, 1e-8, 1e-8));
        double determinant = Matrix<double>.Build.DenseOfRowArrays(scores.Select((_, j) => Slopes(j))).Determinant();
        Near.Equal(Math.Log(determinant), logJacobian, 1e-6, 1e-5);
        Near.Equal(Gradients.At(model, position).Value + logJacobian, Gradients.At(density, scores).Value, 1e-12);
        Gradients.MatchDifferences(density, scores);

        double[] Slopes(int j) => [.. Moved(j, 1e-5).Zip(Moved(j, -1e-5), (high, low) => (high - low) / 2e-5)];

        double[] Moved(int j, double step) => density.ToModel([.. scores.Select((z, i) => i == j ? z + step : z)], out _).ToArray();
    }

    // With a normal likelihood the scores are exactly standard normal, at scales far from those at which the fit was made.
    [Theory]
    [InlineData("log sd")]
    [InlineData("variance")]
    [InlineData("precision")]
    [InlineData("bounded sd")]
    [InlineData("multiplied")]
    [InlineData("nested")]
    [InlineData("crossed")]
    [InlineData("walk as a term")]
    [InlineData("horseshoe")]
    [InlineData("correlated effects")]
    public void NormalEffectsBecomeStandardNormalAtAnyScale(string form)
    {
        CompiledModel model = Compile(HierarchicalModels.All.GetValueOrDefault(form) ?? (model => Declare(model, form)));
        RecentredDensity density = Fit(model);
        int[] effects = density.Normal.Effects;

        Assert.True(effects.Length >= 8);
        for (int seed = 1; seed <= 5; seed++)
        {
            var random = new RandomStream(seed);
            double[] scores = [.. Enumerable.Range(0, model.Dimension).Select(_ => 1.5 * random.NextNormal())];
            double[] gradient = Gradients.At(density, scores).Gradient;
            Assert.All(effects, j => Near.Equal(-scores[j], gradient[j], 0, 1e-3));
        }
    }

    [Fact]
    public void LocationsAndLogLinksAreNoScales()
    {
        CompiledModel model = Compile(model =>
        {
            Expr a = model.Parameter("a", Normal(0, 2)), b = model.Parameter("b", Normal(model.Parameter("mu", Normal(0, 1)), 2), 4);
            model.Observe("y", PoissonLog(a + b), [3, 0, 7, 2]);
        });

        Assert.Empty(Scales(ProbeOf(model)));
    }

    internal static RecentredDensity Fit(ILogDensity model)
    {
        Probe probe = ProbeOf(model);
        return new RecentredDensity(model, new ConditionalFit(probe, Scales(probe)).Build(0, 1e9));
    }

    private static Probe ProbeOf(ILogDensity model) =>
        new(model, [.. Gradients.RandomPosition(model.Dimension).Select(x => x / 2)], [.. Enumerable.Repeat(0.5, model.Dimension)]);

    private static List<Scale> Scales(Probe probe)
    {
        var search = new ScaleSearch(probe);
        return [.. Enumerable.Range(0, probe.Dimension).Select(k => search.Classify(k, mayHaveHeavyTails: true)).OfType<Scale>()];
    }

    private static CompiledModel Compile(Action<Model> declare) => new Problem("", declare, () => []).Compile();

    private static void Declare(Model model, string form)
    {
        Expr mu = model.Parameter("mu", Normal(1, 5));
        Expr scale = model.Parameter("scale", form == "bounded sd" ? Uniform(0, 4) : HalfNormal(1));
        int[] pairs = [0, 0, 1, 1, 2, 2, 3, 3], across = [0, 1, 2, 3, 0, 1, 2, 3];
        Expr mean = form switch
        {
            "variance" => model.Parameter("b", Normal(mu, Sqrt(scale)), 8),
            "precision" => model.Parameter("b", Normal(mu, 1 / Sqrt(scale)), 8),
            "multiplied" => mu + (scale * model.Parameter("b", Normal(0, 1), 8)),
            "nested" => model.Parameter(
                "b", Normal(model.Parameter("c", Normal(mu, model.Parameter("outer", HalfNormal(1))), 4)[pairs], scale), 8),
            "crossed" => mu + model.Parameter("b", Normal(0, scale), 4)[pairs]
                + model.Parameter("c", Normal(0, model.Parameter("other", HalfNormal(1))), 4)[across],
            "walk as a term" => mu + Walk(model.Parameter("b", Normal(0, 10), 8)),
            _ => model.Parameter("b", Normal(mu, scale), 8),
        };
        model.Observe("y", Normal(mean, Exact.Series(8, k => Math.Pow(2, 2 - k))), Exact.Series(8, _ => 1, 1));

        Expr Walk(Expr b)
        {
            model.AddLogDensity(Normal(b[..^1], scale).LogDensity(b[1..]));
            return b;
        }
    }
}
