using static Inference.Dist;

namespace Inference.Comparison.Cases;

/// <summary>Children's test scores against their mothers' IQ: a line with an uncentred predictor.</summary>
internal sealed class KidIq : Case
{
    public override string Name => "kidiq";

    public override void Define(Model model, CaseData data)
    {
        Expr beta = model.Parameter("beta", Flat(), length: 2);
        Expr sigma = model.Parameter("sigma", HalfCauchy(2.5));
        model.Observe("kid_score", Normal(beta[0] + (beta[1] * data["mom_iq"]), sigma), data["kid_score"]);
    }
}
