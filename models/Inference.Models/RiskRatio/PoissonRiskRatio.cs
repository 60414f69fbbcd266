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
