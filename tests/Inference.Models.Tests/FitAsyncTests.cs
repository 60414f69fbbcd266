using Inference.Models.CaseControl;
using Inference.Models.Epidemics;
using Inference.Models.Household;

namespace Inference.Models.Tests;

public class FitAsyncTests
{
    [Theory]
    [InlineData("case-control")]
    [InlineData("epidemic")]
    [InlineData("household")]
    public async Task EachFamilyReportsItsChainsAndEndsAsCancelled(string family)
    {
        using var source = new CancellationTokenSource();
        var sampling = new SampleOptions { Seed = 1, Chains = 1, Threads = 1, Progress = new CancelAtOnce(source) };
        Task task = family switch
        {
            "case-control" => CaseControlModel.FitAsync([new Exposure("smoke", [10, 20, 8, 30])], null, sampling, source.Token),
            "epidemic" => Epidemic.FitAsync(new EpidemicCounts([1, 3, 8, 20, 31, 25, 12, 5, 2]), null, sampling, source.Token),
            _ => HouseholdTransmission.FitAsync(HouseholdTransmission.Simulate(new(), seed: 1).Tests, null, sampling, source.Token),
        };
        await Assert.ThrowsAsync<FitCanceledException>(() => task);
        Assert.True(task.IsCanceled);
    }

    private sealed class CancelAtOnce(CancellationTokenSource source) : IProgress<SampleProgress>
    {
        public void Report(SampleProgress value) => source.Cancel();
    }
}
