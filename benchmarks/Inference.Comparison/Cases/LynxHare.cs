using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>Pelts of hare and lynx, under the Lotka-Volterra equations.</summary>
internal sealed class LynxHare : Case
{
    public override string Name => "lynx_hare";

    public override void Define(Model model, CaseData data)
    {
        Expr theta = model.Parameter("theta", Normal([1, 0.05, 1, 0.05], [0.5, 0.05, 0.5, 0.05]).Bounded(lower: 0));
        Expr start = model.Parameter("z_init", LogNormal(Math.Log(10), 1), length: 2);
        Expr sigma = model.Parameter("sigma", LogNormal(-1, 1), length: 2);
        Expr z = SolveOde((_, y) => [(theta[0] - (theta[1] * y[1])) * y[0], ((theta[3] * y[0]) - theta[2]) * y[1]], start, data["ts"],
            options: new OdeOptions { RelativeTolerance = 1e-5, AbsoluteTolerance = 1e-3 });
        model.Observe("y_init", LogNormal(Log(start), sigma), data["y_init"]);
        model.Observe("y", LogNormal(Log(z), Repeat(sigma, z.Rows)), data.Matrix("y"));
    }
}
