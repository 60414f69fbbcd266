using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>Pelts of hare and lynx, under the Lotka-Volterra equations.</summary>
internal sealed class LynxHare : Case
{
    public override string Name => "lynx_hare";

    public override IReadOnlyList<string> Variables => ["theta", "z_init", "sigma"];

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr theta = model.Parameter("theta", Normal([1, 0.05, 1, 0.05], [0.5, 0.05, 0.5, 0.05]).Bounded(lower: 0));
        Expr start = model.Parameter("z_init", LogNormal(Math.Log(10), 1), length: 2);
        Expr sigma = model.Parameter("sigma", LogNormal(-1, 1), length: 2);
        Expr z = SolveOde((_, y) => [(theta[0] - (theta[1] * y[1])) * y[0], ((theta[3] * y[0]) - theta[2]) * y[1]], start, data["ts"],
            options: new OdeOptions { RelativeTolerance = 1e-5, AbsoluteTolerance = 1e-3 });
        model.Observe("y_init", LogNormal(Log(start), sigma), data["y_init"]);
        model.Observe("y", LogNormal(Log(z), Repeat(sigma, z.Rows)), data.Matrix("y"));
        return model;
    }

    public override object Simulate(RandomStream random)
    {
        double[] ts = Repeated(20, i => i + 1.0), start = [34, 6];
        double[,] z = Ode.Solve(
            (_, y, rate) => (rate[0], rate[1]) = ((0.55 - (0.028 * y[1])) * y[0], ((0.024 * y[0]) - 0.8) * y[1]), start, ts);
        double Noisy(double pelts) => pelts * Math.Exp(0.25 * random.NextNormal());
        return new { N = 20, ts, y_init = Repeated(2, k => Noisy(start[k])), y = Repeated(20, i => Repeated(2, k => Noisy(z[i, k]))) };
    }
}
