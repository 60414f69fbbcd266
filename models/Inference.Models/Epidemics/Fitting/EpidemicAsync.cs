namespace Inference.Models.Epidemics;

/// <summary>The fit as a task.</summary>
public static class EpidemicAsync
{
    extension(Epidemic)
    {
        /// <summary>Runs <see cref="Epidemic.Fit(EpidemicCounts, EpidemicOptions?, SampleOptions?)"/> on other threads.</summary>
        /// <remarks>Cancelling and progress are as for <see cref="Model.SampleAsync"/>.</remarks>
        public static Task<EpidemicFit> FitAsync(
            EpidemicCounts counts, EpidemicOptions? options = null, SampleOptions? sampling = null,
            CancellationToken cancellationToken = default) =>
            (sampling ?? new SampleOptions()).RunAsync(linked => Epidemic.Fit(counts, options, linked), cancellationToken);
    }
}
