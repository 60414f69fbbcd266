using static Inference.Dist;

namespace Inference.Comparison.Cases;

/// <summary>Radon in homes: an intercept for each of several hundred counties.</summary>
internal sealed class Radon : Case
{
    public override string Name => "radon";

    public override IReadOnlyList<string> Variables => ["z", "mu_alpha", "beta", "sigma_alpha", "sigma_y", "alpha"];

    protected override double ReferenceEss => OneRunEss;

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr z = model.Parameter("z", Normal(0, 1), length: data.Count("J"));
        Expr mu = model.Parameter("mu_alpha", Normal(0, 10));
        Expr beta = model.Parameter("beta", Normal(0, 10));
        Expr spread = model.Parameter("sigma_alpha", HalfNormal(1));
        Expr sigma = model.Parameter("sigma_y", HalfNormal(1));
        Expr alpha = model.Track("alpha", mu + (spread * z));
        model.Observe("log_radon", Normal(alpha[data.Indices("county_idx")] + (beta * data["floor_measure"]), sigma), data["log_radon"]);
        return model;
    }

    public override object Simulate(RandomStream random) => Simulate(random, 12_573, 386);

    /// <summary>Counties of very different sizes, none of them empty.</summary>
    public static object Simulate(RandomStream random, int homes, int counties)
    {
        double[] alpha = Repeated(counties, _ => 1 + (0.55 * random.NextNormal()));
        int[] county = Repeated(homes, i => i < counties ? i : (int)(counties * Math.Pow(random.NextDouble(), 2)));
        int[] floor = Repeated(homes, _ => random.NextDouble() < 0.35 ? 1 : 0);
        double[] radon = Repeated(homes, i => alpha[county[i]] - (0.08 * floor[i]) + (0.9 * random.NextNormal()));
        return new { N = homes, J = counties, county_idx = Repeated(homes, i => county[i] + 1), floor_measure = floor, log_radon = radon };
    }
}
