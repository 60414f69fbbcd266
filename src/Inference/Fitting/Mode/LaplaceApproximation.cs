using Inference.Optimisation;
using Inference.Results;
using MathNet.Numerics.LinearAlgebra;

namespace Inference;

/// <summary>Draws from the normal distribution with a posterior's peak and curvature, and says how far off it is.</summary>
internal static class LaplaceApproximation
{
    // Below this share of effective draws under importance weights, the approximation is visibly off.
    private const double LeastEfficiency = 0.8;

    public static Posterior Sample(Model model, int draws, long? seed, IReadOnlyDictionary<string, double[]>? initialValues)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(draws);
        if (model.ContinuousLength > Peak.MostDimensions)
        {
            throw new ModelException(
                $"A Laplace approximation takes at most {Peak.MostDimensions} dimensions, and this model has {model.ContinuousLength}. "
                + "Sample it instead.");
        }

        long chosen = seed ?? Random.Shared.Next();
        var search = new ModeSearch(model, withJacobian: true, chosen, initialValues);
        if (!search.IsProper || search.Peak.Curvature is not { } curvature)
        {
            throw new ModelException($"There is no Laplace approximation. {search.Findings[0]}");
        }

        // With minus the Hessian L L', solving for L z gives a covariance of its inverse.
        var random = new RandomStream(chosen, 0, "Laplace");
        (Vector<double> top, double[] gradient, List<double> logWeights) =
            (Vector<double>.Build.Dense(search.Peak.Position), new double[search.Dimension], []);
        Posterior posterior = search.ValuesAt(draws, Draw, chosen);
        double greatest = logWeights.Max();
        double efficiency =
            Math.Pow(logWeights.Sum(log => Math.Exp(log - greatest)), 2) / logWeights.Sum(log => Math.Exp(2 * (log - greatest))) / draws;
        if (!(efficiency >= LeastEfficiency))
        {
            search.Findings.Add(Found.Sampling(
                "poor-approximation",
                "The posterior is far from normal: weighted by the true density, these draws are worth "
                + FormattableString.Invariant($"{100 * efficiency:F0}% of their number."),
                "Use Sample instead."));
        }

        return model.Finish(posterior.AsIndependentDraws().WithFindings(search.Findings));

        double[] Draw()
        {
            Vector<double> z = Vector<double>.Build.Dense(search.Dimension, _ => random.NextNormal());
            double[] position = (top + curvature.Solve(curvature.Factor * z)).ToArray();
            double logDensity = search.Evaluate(position, gradient);
            logWeights.Add(double.IsNaN(logDensity) ? double.NegativeInfinity : logDensity + (z * z / 2));
            return position;
        }
    }
}
