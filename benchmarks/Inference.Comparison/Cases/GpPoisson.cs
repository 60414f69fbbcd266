using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>Counts whose log rate is a Gaussian process.</summary>
internal sealed class GpPoisson : Case
{
    public override string Name => "gp_poisson";

    public override void Define(Model model, CaseData data)
    {
        Expr rho = model.Parameter("rho", Gamma(25, 4));
        Expr alpha = model.Parameter("alpha", HalfNormal(2));
        Expr z = model.Parameter("z", Normal(0, 1), length: data.Count("N"));
        Expr covariance = AddDiagonal(SquaredExponentialKernel(data["x"], alpha, rho), 1e-10);
        Expr f = model.Track("f", MatMul(Cholesky(covariance), z));
        model.Observe("k", Poisson(Exp(f)), data["k"]);
    }
}
