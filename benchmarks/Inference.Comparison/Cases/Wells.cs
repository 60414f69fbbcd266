using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>Whether households switch wells: a logistic regression with interactions.</summary>
internal sealed class Wells : Case
{
    public override string Name => "wells";

    public override void Define(Model model, CaseData data)
    {
        static Expr Centred(Expr x) => x - Mean(x);
        Expr d = Centred(data["dist"]) / 100, a = Centred(data["arsenic"]), e = Centred(data["educ"]) / 4;
        Expr alpha = model.Parameter("alpha", Flat());
        Expr beta = model.Parameter("beta", Flat(), length: 6);
        model.Observe("switched", BernoulliLogit(alpha + MatMul(beta, [d, a, e, d * a, d * e, a * e])), data["switched"]);
    }
}
