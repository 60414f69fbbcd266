using static Inference.Dist;

namespace Inference.Comparison.Cases;

/// <summary>The effects of coaching in eight schools: a small hierarchy.</summary>
internal sealed class EightSchools : Case
{
    public override string Name => "eight_schools";

    public override void Define(Model model, CaseData data)
    {
        Expr mu = model.Parameter("mu", Normal(0, 5));
        Expr tau = model.Parameter("tau", HalfCauchy(5));
        Expr z = model.Parameter("z", Normal(0, 1), length: data.Count("J"));
        Expr theta = model.Track("theta", mu + (tau * z));
        model.Observe("y", Normal(theta, data["sigma"]), data["y"]);
    }
}
