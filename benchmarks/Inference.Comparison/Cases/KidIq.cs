using static Inference.Dist;

namespace Inference.Comparison.Cases;

/// <summary>Children's test scores against their mothers' IQ: a line with an uncentred predictor.</summary>
internal sealed class KidIq : Case
{
    public override string Name => "kidiq";

    public override IReadOnlyList<string> Variables => ["beta", "sigma"];

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr beta = model.Parameter("beta", Flat(), length: 2);
        Expr sigma = model.Parameter("sigma", HalfCauchy(2.5));
        model.Observe("kid_score", Normal(beta[0] + (beta[1] * data["mom_iq"]), sigma), data["kid_score"]);
        return model;
    }

    public override object Simulate(RandomStream random)
    {
        double[] iq = Repeated(434, _ => 100 + (15 * random.NextNormal()));
        return new { N = iq.Length, mom_iq = iq, kid_score = Repeated(iq.Length, i => 26 + (0.6 * iq[i]) + (18 * random.NextNormal())) };
    }
}
