using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>A hidden Markov model of two states, which are summed out.</summary>
internal sealed class TwoStateChain : Case
{
    public override string Name => "hmm";

    public override IReadOnlyList<string> Variables => ["theta1", "theta2", "mu"];

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr theta1 = model.Parameter("theta1", Dirichlet([1, 1]));
        Expr theta2 = model.Parameter("theta2", Dirichlet([1, 1]));
        Expr mu = model.Parameter("mu", Normal([3, 10], 1).Bounded(lower: 0).Ordered());
        model.AddLogDensity(
            HiddenMarkov([Normal(mu[0], 1).LogDensity(data["y"]), Normal(mu[1], 1).LogDensity(data["y"])], [theta1, theta2]));
        return model;
    }

    public override object Simulate(RandomStream random)
    {
        bool high = false;
        double Next(int _)
        {
            high = random.NextDouble() < (high ? 0.93 : 0.33);
            return (high ? 9 : 3) + random.NextNormal();
        }

        return new { N = 100, y = Repeated(100, Next) };
    }
}
