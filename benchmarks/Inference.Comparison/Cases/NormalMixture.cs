using static Inference.Dist;

namespace Inference.Comparison.Cases;

/// <summary>A mixture of two normal distributions.</summary>
internal sealed class NormalMixture : Case
{
    public override string Name => "mixture";

    public override IReadOnlyList<string> Variables => ["mu", "sigma", "theta"];

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Normal(0, 2).Ordered(), length: 2);
        Expr sigma = model.Parameter("sigma", HalfNormal(2), length: 2);
        Expr theta = model.Parameter("theta", Beta(5, 5));
        model.Observe("y", Mixture([theta, 1 - theta], Normal(mu[0], sigma[0]), Normal(mu[1], sigma[1])), data["y"]);
        return model;
    }

    public override object Simulate(RandomStream random) =>
        new { N = 1000, y = Repeated(1000, _ => (random.NextDouble() < 0.6 ? -2.75 : 2.75) + random.NextNormal()) };
}
