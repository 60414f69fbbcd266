using Inference.Optimisation;
using MathNet.Numerics.LinearAlgebra;

namespace Inference;

// The posterior's peak, and the normal approximation around it.
public sealed partial class Model
{
    // Below this share of effective draws under importance weights, the approximation is visibly off.
    private const double LeastLaplaceEfficiency = 0.8;

    /// <summary>Finds the posterior mode, on the parameters' own scale. With flat priors it is the maximum likelihood estimate.</summary>
    /// <param name="seed">Seeds the four random starts.</param>
    /// <param name="initialValues">Where to start, by name; the rest start at random.</param>
    public PosteriorMode FindMode(long seed = 0, IReadOnlyDictionary<string, double[]>? initialValues = null)
    {
        var search = new ModeSearch(this, withJacobian: false, seed, initialValues);
        return new PosteriorMode(search.ValuesAt(1, () => search.Peak.Position, seed), search.Peak.Value, search.IsProper, search.Warnings);
    }

    /// <summary>Draws from the Laplace approximation: the normal distribution with the posterior's peak and curvature on the unconstrained scale.</summary>
    /// <remarks>The draws are compared with the true density, and the posterior has a warning if they differ much.</remarks>
    /// <param name="draws">How many independent draws to make.</param>
    /// <param name="seed">Seeds the search and the draws; chosen and recorded if left out.</param>
    /// <param name="initialValues">Where the search starts, by name; the rest start at random.</param>
    public Posterior SampleLaplace(int draws = 4000, long? seed = null, IReadOnlyDictionary<string, double[]>? initialValues = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(draws);
        if (ContinuousLength > Peak.MostDimensions)
        {
            throw new ModelException($"A Laplace approximation takes at most {Peak.MostDimensions} dimensions, and this model has {ContinuousLength}. Sample it instead.");
        }

        long chosen = seed ?? Random.Shared.Next();
        var search = new ModeSearch(this, withJacobian: true, chosen, initialValues);
        if (!search.IsProper || search.Peak.Curvature is not { } curvature)
        {
            throw new ModelException($"There is no Laplace approximation. {search.Warnings[0]}");
        }

        // With minus the Hessian L L', solving for L z gives a covariance of its inverse.
        var random = new RandomStream(chosen, 0, "Laplace");
        (Vector<double> top, double[] gradient, List<double> logWeights) = (Vector<double>.Build.Dense(search.Peak.Position), new double[search.Dimension], []);
        Posterior posterior = search.ValuesAt(draws, Draw, chosen);
        double greatest = logWeights.Max(), efficiency = Math.Pow(logWeights.Sum(log => Math.Exp(log - greatest)), 2) / logWeights.Sum(log => Math.Exp(2 * (log - greatest))) / draws;
        if (!(efficiency >= LeastLaplaceEfficiency))
        {
            search.Warnings.Add(FormattableString.Invariant(
                $"The posterior is far from normal: weighted by the true density, these draws are worth {100 * efficiency:F0}% of their number. Use Sample instead."));
        }

        return posterior.WithWarnings(search.Warnings);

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
