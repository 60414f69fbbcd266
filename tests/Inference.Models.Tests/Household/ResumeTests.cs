using Inference.Models.Household;

namespace Inference.Models.Tests.Household;

public class ResumeTests
{
    [Fact]
    public void AFitWhoseDaysDependOnASeedThatWasNotGivenResumes()
    {
        using var folder = new TemporaryFolder();
        var options = new HouseholdOptions
        {
            Simulation = new() { Households = 10, TestInterval = 7 },
            Fit = new() { Convention = HouseholdConvention.Hhbayes },
        };
        HouseholdTests tests = HouseholdTransmission.Simulate(options, seed: 1).Tests;
        var sampling = new SampleOptions { Chains = 2, Draws = 50, OutputFolder = folder.Path };
        HouseholdFit stopped = HouseholdTransmission.Fit(tests, options, sampling with { CancellationToken = new(canceled: true) });

        HouseholdFit resumed = HouseholdTransmission.Fit(tests, options, sampling with { Resume = true });

        HouseholdFit whole =
            HouseholdTransmission.Fit(tests, options, sampling with { Seed = stopped.Posterior.Seed, OutputFolder = null });
        Assert.Equal(whole.Posterior.Draws("alpha"), resumed.Posterior.Draws("alpha"));
    }
}
