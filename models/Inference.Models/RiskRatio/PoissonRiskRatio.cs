namespace Inference.Models.RiskRatio;

/// <summary>
/// The ratio R of two rates, from x1 ~ Poisson(n1 R λ0) events among the exposed and x0 ~ Poisson(n0 λ0) among the others.
/// </summary>
public static class PoissonRiskRatio
{
    /// <summary>The estimate, with an interval by each method.</summary>
    public static RiskRatioEstimate Estimate(EventCounts counts, double level = 0.95)
    {
        ArgumentNullException.ThrowIfNull(counts);
        return new RiskRatioEstimate(counts, level);
    }

    /// <summary>
    /// The ratio that is common to some strata, by Mantel and Haenszel's method and exactly, with a test that it is common.
    /// </summary>
    public static PooledRiskRatio Pool(IReadOnlyList<EventCounts> strata, double level = 0.95)
    {
        ArgumentNullException.ThrowIfNull(strata);
        Require.That(strata.Count > 0, "There are no strata to pool.");
        return new PooledRiskRatio([.. strata], level);
    }

    /// <summary>Samples the model behind <see cref="IntervalMethod.Bayes"/>. The draws of R are named <c>ratio</c>.</summary>
    public static Posterior Sample(EventCounts counts, SampleOptions? sampling = null)
    {
        ArgumentNullException.ThrowIfNull(counts);
        var model = new Model();
        Expr share = model.Parameter("exposed_share", Dist.Beta(0.5, 0.5));
        model.Observe("exposed_events", Dist.Binomial(counts.ExposedEvents + counts.UnexposedEvents, share), counts.ExposedEvents);
        model.Track("ratio", counts.UnexposedTime / counts.ExposedTime * Fn.Exp(Fn.Logit(share)));
        return model.Sample(sampling);
    }
}
