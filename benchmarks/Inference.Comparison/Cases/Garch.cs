using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>A GARCH(1, 1) series, whose variance follows its own past.</summary>
internal sealed class Garch : Case
{
    public override string Name => "garch";

    public override void Define(Model model, CaseData data)
    {
        Expr y = data["y"], first = Square(data.Number("sigma1"));
        Expr mu = model.Parameter("mu", Flat());
        Expr alpha0 = model.Parameter("alpha0", Flat().Bounded(lower: 0));
        Expr alpha1 = model.Parameter("alpha1", Flat().Bounded(0, 1));
        Expr beta1 = model.Parameter("beta1", Flat().Bounded(0, 1 - alpha1));
        Expr later = Scan(first, y[..^1], (variance, previous) => alpha0 + (alpha1 * Square(previous - mu)) + (beta1 * variance));
        model.Observe("y", Normal(mu, Sqrt(Concat(first, later))), data["y"]);
    }
}
