using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Comparison.Cases;

/// <summary>Counts whose log rate is a Gaussian process.</summary>
internal sealed class GpPoisson : Case
{
    public override string Name => "gp_poisson";

    public override IReadOnlyList<string> Variables => ["rho", "alpha", "z", "f"];

    public override Model Build(CaseData data)
    {
        var model = new Model();
        Expr rho = model.Parameter("rho", Gamma(25, 4));
        Expr alpha = model.Parameter("alpha", HalfNormal(2));
        Expr z = model.Parameter("z", Normal(0, 1), length: data.Count("N"));
        Expr covariance = AddDiagonal(SquaredExponentialKernel(data["x"], alpha, rho), 1e-10);
        Expr f = model.Track("f", MatMul(Cholesky(covariance), z));
        model.Observe("k", Poisson(Exp(f)), data["k"]);
        return model;
    }

    public override object Simulate(RandomStream random)
    {
        // Counts about a smooth curve, with a Poisson's variance.
        double[] x = Repeated(11, i => (2.0 * i) - 10), rate = Repeated(11, i => Math.Exp(3 + (1.4 * Math.Sin((x[i] - 3) / 2.6))));
        return new { N = 11, x, k = Repeated(11, i => (int)Math.Max(0, Math.Round(rate[i] + (Math.Sqrt(rate[i]) * random.NextNormal())))) };
    }
}
