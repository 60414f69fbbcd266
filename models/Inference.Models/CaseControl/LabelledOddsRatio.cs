namespace Inference.Models.CaseControl;

/// <summary>How an odds ratio was estimated.</summary>
public enum OddsRatioMethod
{
    /// <summary>From the reports as they are, with a confidence interval.</summary>
    Classical,

    /// <summary>From the reports as they are, as a posterior.</summary>
    Bayesian,

    /// <summary>As a posterior that allows for misreporting.</summary>
    Corrected,
}

/// <summary>One analysis of an exposure, under the plain label that the terminal and the report give it.</summary>
public sealed record LabelledOddsRatio
{
    internal LabelledOddsRatio(string label, IntervalEstimate found) =>
        (Label, Method, Estimate, Lower, Upper) = (label, OddsRatioMethod.Classical, found.Estimate, found.Lower, found.Upper);

    internal LabelledOddsRatio(string label, OddsRatioMethod method, ParameterSummary found) =>
        (Label, Method, Estimate, Lower, Upper, Summary) = (label, method, found.Median, found.Lower, found.Upper, found);

    /// <summary>Such as "as reported, conditional logistic" or "corrected for misreporting".</summary>
    public string Label { get; }

    /// <summary>The kind of analysis.</summary>
    public OddsRatioMethod Method { get; }

    /// <summary>The estimate, which for a posterior is its median.</summary>
    public double Estimate { get; }

    /// <summary>The lower end of the 95% interval.</summary>
    public double Lower { get; }

    /// <summary>Its upper end.</summary>
    public double Upper { get; }

    /// <summary>The whole summary of a posterior; null for a classical estimate.</summary>
    public ParameterSummary? Summary { get; }
}
