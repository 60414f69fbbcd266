using System.Text.Json;
using Inference.Models.CaseControl;

namespace Inference.Models.Tests.CaseControl;

public class ClassicalEstimatesTests
{
    [Theory]
    [InlineData("smoking")]
    [InlineData("cotton_dust")]
    [InlineData("heavy_metals")]
    public void BothAgreeWithR(string name)
    {
        Matches("conditional_logistic", ClassicalEstimates.ConditionalLogistic(Oracle.Exposure(name)));
        Matches("mantel_haenszel", ClassicalEstimates.MantelHaenszel(Oracle.Exposure(name)));

        void Matches(string method, IntervalEstimate actual)
        {
            JsonElement expected = Oracle.Reference.GetProperty(name).GetProperty(method);
            Near.Equal(expected.Number("estimate"), actual.Estimate, 1e-4);
            Near.Equal(expected.Number("lower"), actual.Lower, 1e-4);
            Near.Equal(expected.Number("upper"), actual.Upper, 1e-4);
        }
    }

    [Theory]
    [InlineData(8, 22)]
    [InlineData(1, 2_000_000_000)]
    [InlineData(2_000_000_000, 1)]
    public void ForPairsBothAreTheRatioOfDiscordantPairs(int controlOnly, int caseOnly)
    {
        var pairs = new Exposure("x", [5, controlOnly, caseOnly, 7]);
        double ratio = (double)caseOnly / controlOnly, error = Math.Sqrt((1.0 / caseOnly) + (1.0 / controlOnly));
        foreach (IntervalEstimate estimate in new[] { ClassicalEstimates.ConditionalLogistic(pairs),
        ClassicalEstimates.MantelHaenszel(pairs) })
        {
            Near.Equal(ratio, estimate.Estimate, 1e-6);
            Near.Equal(ratio * Math.Exp(1.959964 * error), estimate.Upper, 1e-5);
        }
    }

    [Theory]
    [InlineData(new[] { 9, 0, 0, 4, 2, 1 }, double.PositiveInfinity)]
    [InlineData(new[] { 9, 3, 1, 0, 0, 5 }, 0)]
    [InlineData(new[] { 9, 0, 0, 0, 0, 5 }, double.NaN)]
    public void WithNoDiscordantSetOnOneSideThereIsNoInterval(int[] counts, double expected)
    {
        var exposure = new Exposure("x", counts);
        IntervalEstimate[] both = [ClassicalEstimates.ConditionalLogistic(exposure), ClassicalEstimates.MantelHaenszel(exposure)];
        Assert.All(both, estimate => Assert.Equal((expected, double.NaN, double.NaN), (estimate.Estimate, estimate.Lower, estimate.Upper)));
    }
}
