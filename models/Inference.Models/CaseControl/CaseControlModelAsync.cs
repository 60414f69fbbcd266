namespace Inference.Models.CaseControl;

/// <summary>The fit as a task.</summary>
public static class CaseControlModelAsync
{
    extension(CaseControlModel)
    {
        /// <summary>
        /// Runs <see cref="CaseControlModel.Fit(IReadOnlyList{Exposure}, CaseControlOptions?, SampleOptions?)"/> on other threads.
        /// </summary>
        /// <remarks>Cancelling and progress are as for <see cref="Model.SampleAsync"/>.</remarks>
        public static Task<CaseControlFit> FitAsync(
            IReadOnlyList<Exposure> exposures, CaseControlOptions? options = null, SampleOptions? sampling = null,
            CancellationToken cancellationToken = default) =>
            (sampling ?? new SampleOptions()).RunAsync(linked => CaseControlModel.Fit(exposures, options, linked), cancellationToken);
    }
}
