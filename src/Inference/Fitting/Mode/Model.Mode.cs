namespace Inference;

// The posterior's peak, and the normal approximation around it.
public sealed partial class Model
{
    /// <summary>Finds the posterior mode, on the parameters' own scale. With flat priors it is the maximum likelihood estimate.</summary>
    /// <param name="seed">Seeds the four random starts.</param>
    /// <param name="initialValues">Where to start, by name; the rest start at random.</param>
    public PosteriorMode FindMode(long seed = 0, IReadOnlyDictionary<string, double[]>? initialValues = null) =>
        new ModeSearch(this, withJacobian: false, seed, initialValues).ToMode(seed);

    /// <summary>
    /// Draws from the Laplace approximation: the normal distribution with the posterior's peak and curvature on the unconstrained scale.
    /// </summary>
    /// <remarks>The draws are compared with the true density, and the posterior has a warning if they differ much.</remarks>
    /// <param name="draws">How many independent draws to make.</param>
    /// <param name="seed">Seeds the search and the draws; chosen and recorded if left out.</param>
    /// <param name="initialValues">Where the search starts, by name; the rest start at random.</param>
    public Posterior SampleLaplace(int draws = 4000, long? seed = null, IReadOnlyDictionary<string, double[]>? initialValues = null) =>
        LaplaceApproximation.Sample(this, draws, seed, initialValues);
}
