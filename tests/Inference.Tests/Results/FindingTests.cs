using Inference.Tests.Sampling;

namespace Inference.Tests.Results;

public class FindingTests
{
    [Fact]
    public void WarningsAreTheTextsOfFindingsWhoseAdviceSuitsItsReader()
    {
        var plain = new SampleOptions { Seed = 1, TargetAcceptance = 0.3, Sampler = SamplerKind.Nuts, Reparameterize = false };
        Posterior posterior = Sampler.Sample(TestDensity.Funnel(10), plain);
        Finding divergences = posterior.Findings.Single(finding => finding.Kind == "divergences");

        Assert.Equal(
            posterior.Findings.Where(each => each.Severity == FindingSeverity.Warning).Select(each => each.Text), posterior.Warnings);
        Assert.Equal(FindingSubject.Sampling, divergences.Subject);
        Assert.Matches(@"SampleOptions\.TargetAcceptance.*non-centred", divergences.Advice);
        Assert.Matches("--target-acceptance.*non-centred", divergences.ForTool().Advice);
        Assert.Contains("--target-acceptance", divergences.ForReadyMadeModel().ForTool().Advice);
        Assert.DoesNotContain("non-centred", divergences.ForReadyMadeModel().ForTool().Advice);
        Assert.Contains("x[0]", posterior.Findings.Single(finding => finding.Kind == "low-ess").Variables);
    }
}
