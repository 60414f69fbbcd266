using static Inference.Dist;

namespace Inference.Comparison.Cases;

/// <summary>The effects of coaching in eight schools: a small hierarchy.</summary>
internal sealed class EightSchools : Case
{
    public override string Name => "eight_schools";

    public override IReadOnlyList<string> Variables => ["mu", "tau", "z", "theta"];

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr mu = model.Parameter("mu", Normal(0, 5));
        Expr tau = model.Parameter("tau", HalfCauchy(5));
        Expr z = model.Parameter("z", Normal(0, 1), length: data.Count("J"));
        Expr theta = model.Track("theta", mu + (tau * z));
        model.Observe("y", Normal(theta, data["sigma"]), data["y"]);
        return model;
    }

    public override object Simulate(RandomStream random)
    {
        double[] sigma = Repeated(8, _ => 9 + (9 * random.NextDouble()));
        return new { J = 8, sigma, y = Repeated(8, j => 5 + (4 * random.NextNormal()) + (sigma[j] * random.NextNormal())) };
    }
}
