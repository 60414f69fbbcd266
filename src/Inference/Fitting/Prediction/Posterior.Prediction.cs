namespace Inference;

// What is computed from the draws after a fit.
public sealed partial class Posterior
{
    /// <summary>This posterior with the log likelihood of each observed value, as <c>y_log_lik</c> for the observation <c>y</c>.</summary>
    /// <remarks>
    /// A multivariate value has one term. Where values are missing, the terms of the others are labelled with their indices.
    /// </remarks>
    public Posterior WithLogLikelihood() =>
        new Predictions(this).WithLogLikelihood();

    /// <summary>
    /// This posterior with data simulated from each draw, as <c>y_rep</c> for the observation <c>y</c>. Missing values are filled in.
    /// </summary>
    /// <param name="seed">The seed of the simulation; that of the run if left out.</param>
    public Posterior WithPredictive(long? seed = null) =>
        new Predictions(this).WithPredictive(seed);

    /// <summary>
    /// A few simulated copies of one observation, from draws spread evenly over all chains. It suits data too large to keep for every
    /// draw.
    /// </summary>
    /// <param name="observation">The name that was given to Observe.</param>
    /// <param name="count">How many copies. There is at most one for each draw.</param>
    /// <param name="seed">The seed of the simulation; that of the run if left out.</param>
    public double[][] Replicates(string observation, int count, long? seed = null) =>
        new Predictions(this).Replicates(observation, count, seed);

    /// <summary>
    /// This posterior with an expression of the model's unknowns evaluated at each draw, such as a regression line at new inputs.
    /// </summary>
    /// <param name="name">The new variable's name.</param>
    /// <param name="expr">The expression.</param>
    /// <param name="labels">A label for each element, to stand in place of its index.</param>
    public Posterior WithPrediction(string name, Expr expr, IReadOnlyList<string>? labels = null) =>
        new Predictions(this).WithPrediction(name, expr, labels);

    /// <summary>
    /// This posterior with new values simulated at each draw, such as observations at new inputs. They are in the summary.
    /// </summary>
    /// <param name="name">The new variable's name.</param>
    /// <param name="distribution">Their distribution, in terms of the model's unknowns.</param>
    /// <param name="length">How many independent values, where the arguments are scalars.</param>
    /// <param name="seed">The seed of the simulation; that of the run if left out.</param>
    public Posterior WithPrediction(string name, Distribution distribution, int? length = null, long? seed = null) =>
        new Predictions(this).WithPrediction(name, distribution, length, seed);

    /// <summary>
    /// An expression that stands for one of this posterior's variables, draw by draw, so that a prediction can build on an earlier one.
    /// </summary>
    /// <param name="name">The variable's name, without an index.</param>
    public Expr Drawn(string name) => new Predictions(this).Drawn(name);
}
