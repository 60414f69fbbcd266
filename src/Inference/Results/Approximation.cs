namespace Inference.Results;

/// <summary>Recognises the draws of Stan's approximations by the columns that those methods write.</summary>
internal static class Approximation
{
    /// <summary>The columns that describe the approximation and not the model.</summary>
    public static readonly string[] Columns = ["lp_approx__", "path__", "log_p__", "log_g__", "log_q__"];

    /// <param name="names">The columns.</param>
    /// <param name="method">The method that the file names, if it does.</param>
    /// <returns>The approximation in words, or null for Markov chains.</returns>
    public static string? Of(IReadOnlyList<string> names, string? method = null) => method switch
    {
        _ when method == "pathfinder" || names.Contains("lp_approx__") => "Pathfinder",
        _ when method == "laplace" || names.Contains("log_q__") => "Laplace's approximation",
        _ when method == "variational" || names.Contains("log_g__") => "variational inference",
        _ => null,
    };

    public static Posterior Mark(Posterior posterior, string? approximation) => approximation is null
        ? posterior
        : posterior.AsIndependentDraws().WithFindings(Found.Sampling(
            "approximate-draws",
            $"These draws are approximate: they come from {approximation}, and are no Markov chain, so they have no R-hat or ESS.",
            "Their spread is often too small. Check what matters against a run of NUTS."));
}
