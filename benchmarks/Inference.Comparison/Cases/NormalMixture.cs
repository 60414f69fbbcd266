using static Inference.Dist;

namespace Inference.Comparison.Cases;

/// <summary>A mixture of two normal distributions.</summary>
internal sealed class NormalMixture : Case
{
    public override string Name => "mixture";

    public override void Define(Model model, CaseData data)
    {
        Expr mu = model.Parameter("mu", Normal(0, 2).Ordered(), length: 2);
        Expr sigma = model.Parameter("sigma", HalfNormal(2), length: 2);
        Expr theta = model.Parameter("theta", Beta(5, 5));
        model.Observe("y", Mixture([theta, 1 - theta], Normal(mu[0], sigma[0]), Normal(mu[1], sigma[1])), data["y"]);
    }
}
