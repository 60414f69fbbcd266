namespace Inference.Models.Household;

/// <summary>The fit as a task.</summary>
public static class HouseholdTransmissionAsync
{
    extension(HouseholdTransmission)
    {
        /// <summary>
        /// Runs <see cref="HouseholdTransmission.Fit(HouseholdTests, HouseholdOptions?, SampleOptions?)"/> on other threads.
        /// </summary>
        /// <remarks>Cancelling and progress are as for <see cref="Model.SampleAsync"/>.</remarks>
        public static Task<HouseholdFit> FitAsync(
            HouseholdTests tests, HouseholdOptions? options = null, SampleOptions? sampling = null,
            CancellationToken cancellationToken = default) =>
            (sampling ?? new SampleOptions()).RunAsync(linked => HouseholdTransmission.Fit(tests, options, linked), cancellationToken);
    }
}
