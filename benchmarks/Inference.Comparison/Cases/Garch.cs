using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>A GARCH(1, 1) series, whose variance follows its own past.</summary>
internal sealed class Garch : Case
{
    public override string Name => "garch";

    public override IReadOnlyList<string> Variables => ["mu", "alpha0", "alpha1", "beta1"];

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr y = data["y"], first = Square(data.Number("sigma1"));
        Expr mu = model.Parameter("mu", Flat());
        Expr alpha0 = model.Parameter("alpha0", Flat().Bounded(lower: 0));
        Expr alpha1 = model.Parameter("alpha1", Flat().Bounded(0, 1));
        Expr beta1 = model.Parameter("beta1", Flat().Bounded(0, 1 - alpha1));
        Expr later = Scan(first, y[..^1], (variance, previous) => alpha0 + (alpha1 * Square(previous - mu)) + (beta1 * variance));
        model.Observe("y", Normal(mu, Sqrt(Concat(first, later))), data["y"]);
        return model;
    }

    public override object Simulate(RandomStream random)
    {
        double[] y = new double[200];
        double variance = 0.25;
        for (int t = 0; t < y.Length; t++)
        {
            double shock = Math.Sqrt(variance) * random.NextNormal();
            (y[t], variance) = (5 + shock, 1.5 + (0.55 * shock * shock) + (0.3 * variance));
        }

        return new { T = y.Length, y, sigma1 = 0.5 };
    }
}
