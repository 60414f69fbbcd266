using static Inference.Dist;

namespace Inference.Comparison.Cases;

/// <summary>Radon in homes: an intercept for each of several hundred counties.</summary>
internal sealed class Radon : Case
{
    public override string Name => "radon";

    public override void Define(Model model, CaseData data)
    {
        Expr z = model.Parameter("z", Normal(0, 1), length: data.Count("J"));
        Expr mu = model.Parameter("mu_alpha", Normal(0, 10));
        Expr beta = model.Parameter("beta", Normal(0, 10));
        Expr spread = model.Parameter("sigma_alpha", HalfNormal(1));
        Expr sigma = model.Parameter("sigma_y", HalfNormal(1));
        Expr alpha = model.Track("alpha", mu + (spread * z));
        model.Observe("log_radon", Normal(alpha[data.Indices("county_idx")] + (beta * data["floor_measure"]), sigma), data["log_radon"]);
    }
}
