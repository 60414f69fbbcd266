using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>Whether households switch wells: a logistic regression with interactions.</summary>
internal sealed class Wells : Case
{
    public override string Name => "wells";

    public override IReadOnlyList<string> Variables => ["alpha", "beta"];

    protected override double ReferenceEss => OneRunEss;

    public override Model Build(CaseData data)
    {
        var model = new Model();
        static Expr Centred(Expr x) => x - Mean(x);
        Expr d = Centred(data["dist"]) / 100, a = Centred(data["arsenic"]), e = Centred(data["educ"]) / 4;
        Expr alpha = model.Parameter("alpha", Flat());
        Expr beta = model.Parameter("beta", Flat(), length: 6);
        model.Observe("switched", BernoulliLogit(alpha + MatMul(beta, [d, a, e, d * a, d * e, a * e])), data["switched"]);
        return model;
    }

    public override object Simulate(RandomStream random)
    {
        const int N = 3020;
        double[] dist = Repeated(N, _ => 38 * Math.Exp(0.7 * random.NextNormal()));
        double[] arsenic = Repeated(N, _ => 0.5 - (1.1 * Math.Log(random.NextDouble())));
        int[] educ = Repeated(N, _ => random.NextInt(13));
        double Chance(int i) => 1 / (1 + Math.Exp(0.25 + (0.009 * dist[i]) - (0.5 * arsenic[i]) - (0.045 * educ[i])));
        return new { N, dist, arsenic, educ, switched = Repeated(N, i => random.NextDouble() < Chance(i) ? 1 : 0) };
    }
}
