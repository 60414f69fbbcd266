using System.Text.Json;
using Inference.Models.CaseControl;
using MathNet.Numerics;

namespace Inference.Models.Tests.CaseControl;

public class BetaPriorTests
{
    [Fact]
    public void RangesGiveTheReferenceShapes()
    {
        foreach (JsonElement row in Oracle.Reference.GetProperty("beta_from_quantiles").EnumerateArray())
        {
            Matches(row.GetProperty("beta"), BetaPrior.OfAccuracy(new(row.Number("lower"), row.Number("upper")), "sensitivity"));
        }

        foreach (string name in new[] { "smoking", "cotton_dust", "heavy_metals" })
        {
            Matches(Oracle.Reference.GetProperty(name).GetProperty("or_prior_beta"),
            BetaPrior.OfOddsRatio(Oracle.Exposure(name).OddsRatioPrior));
        }

        static void Matches(JsonElement shapes, BetaPrior prior)
        {
            Near.Equal(shapes[0].GetDouble(), prior.A, 1e-5);
            Near.Equal(shapes[1].GetDouble(), prior.B, 1e-5);
        }
    }

    [Theory]
    [InlineData(1e-6, 1e6)]
    [InlineData(0.001, 0.002)]
    [InlineData(500, 900)]
    [InlineData(0.99, 1.01)]
    [InlineData(2, 2.01)]
    [InlineData(1, 1e5)]
    [InlineData(1e-5, 1)]
    public void WideNarrowAndLopsidedRangesAreMet(double lower, double upper)
    {
        BetaPrior prior = BetaPrior.OfOddsRatio(new(lower, upper));
        Near.Equal(0.025, SpecialFunctions.BetaRegularized(prior.A, prior.B, lower / (1 + lower)), 1e-4);
        Near.Equal(upper, Math.Exp(prior.LogitOfQuantile(0.975)), 1e-4);
    }

    [Theory]
    [InlineData(0.999, 0.9999)]
    [InlineData(0.9999, 0.99999)]
    [InlineData(0.01, 0.999999)]
    [InlineData(0.899, 0.901)]
    public void NearlyPerfectAndNearlyKnownAccuraciesAreMet(double lower, double upper)
    {
        BetaPrior prior = BetaPrior.OfAccuracy(new(lower, upper), "specificity");
        Near.Equal(0.025, SpecialFunctions.BetaRegularized(prior.A, prior.B, lower), 1e-4);
        Near.Equal(0.975, SpecialFunctions.BetaRegularized(prior.A, prior.B, upper), 1e-5);
    }

    [Fact]
    public void AnUpperEndOfOneIsReadAsNinetyNinePercent() =>
        Assert.Equal(BetaPrior.OfAccuracy(new(0.8, 0.99), "sensitivity"), BetaPrior.OfAccuracy(new(0.8, 1), "sensitivity"));

    [Theory]
    [InlineData(0.99, 0.8, "lower end must come first")]
    [InlineData(0.9, 0.9, "lower end must come first")]
    [InlineData(double.NaN, 0.9, "lower end must come first")]
    [InlineData(80, 99, "Write 80% as 0.8")]
    [InlineData(0, 0.9, "above 0")]
    [InlineData(0.995, 1, "just below 1")]
    [InlineData(0.9, 0.9000000001, "too narrow")]
    public void ImpossibleAccuraciesAreRefused(double lower, double upper, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<InputException>(() => BetaPrior.OfAccuracy(new(lower, upper), "sensitivity")).Message);
}
