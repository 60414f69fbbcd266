using Inference.Results;

namespace Inference.Reports.Pages;

internal enum Trust
{
    /// <summary>Every check passed.</summary>
    Sound,

    /// <summary>The numbers are right, but something limits what they mean.</summary>
    Caution,

    /// <summary>The numbers may be wrong.</summary>
    Unsound,
}

/// <summary>Whether to trust a result: a headline, and its reasons.</summary>
/// <param name="Trust">How far to trust it.</param>
/// <param name="Headline">The same in a sentence.</param>
/// <param name="Findings">The result's findings, whose warnings are the first reasons.</param>
/// <param name="Remarks">Sentences that follow them.</param>
internal sealed record Verdict(Trust Trust, string Headline, IReadOnlyList<Finding> Findings, params IReadOnlyList<string> Remarks)
{
    public IReadOnlyList<string> Reasons => [.. Findings.Warnings(), .. Remarks];

    /// <summary>The verdict on a result that was computed, not sampled.</summary>
    /// <param name="basis">A sentence on how it was computed, and so how exact it is.</param>
    /// <param name="findings">The result's findings.</param>
    public static Verdict OfCalculation(string basis, IReadOnlyList<Finding> findings) => findings.Any(IsWarning)
        ? new(Trust.Caution, "Read these notes before you use the result.", findings, basis)
        : new(Trust.Sound, "The calculation raised no warning.", findings, basis);

    /// <summary>The verdict on a sampled result, by its own findings and any others of its draws.</summary>
    public static Verdict Of(Posterior posterior, params IReadOnlyList<Finding> findings) =>
        Of([posterior], [.. findings, .. posterior.Findings.Where(own => findings.All(given => given.Kind != own.Kind))]);

    /// <summary>The verdict on a result of several fits, by its findings. A fit's grave fault counts even if they leave it out.</summary>
    public static Verdict Of(IReadOnlyList<Posterior> fits, IReadOnlyList<Finding> findings)
    {
        IEnumerable<Finding> grave = fits.SelectMany(fit => fit.Findings).Where(own => own.IsGrave);
        findings = [.. findings, .. grave.ExceptBy(findings.Select(given => given.Kind), own => own.Kind)];
        Finding[] warnings = [.. findings.Where(IsWarning)];
        Finding[] ofSampling = [.. warnings.Where(each => each.Subject == FindingSubject.Sampling)];
        if (ofSampling.Length > 0)
        {
            string[] remarks = fits.Count == 1 ? [] : [Figures(fits)];
            return ofSampling.Any(finding => finding.IsGrave)
                ? new(Trust.Unsound, "Do not use these estimates yet: the sampling failed its checks.", findings, remarks)
                : new(Trust.Caution, "Treat these estimates with care: the sampling did not pass every check.", findings, remarks);
        }

        string figures = Figures(fits) + (fits.Any(fit => fit.Divergences > 0) ? " That is too few to move any figure." : "");
        return warnings switch
        {
            [] => new(
                Trust.Sound,
                "The computation can be trusted: the sampling passed every check.",
                findings,
                figures,
                "These checks are of the computation. Whether the model and its priors suit the study is for you to judge."),
            _ when warnings.Any(finding => finding.IsGrave) =>
                new(Trust.Unsound, "Do not use these estimates yet: the model or its data have a serious problem.", findings, figures),
            _ => new(Trust.Caution, "The sampling passed every check, but read these notes first.", findings, figures),
        };
    }

    /// <summary>This verdict with advice that names the tool's flags.</summary>
    public Verdict ForTool() => this with { Findings = [.. Findings.Select(finding => finding.ForTool())] };

    private static bool IsWarning(Finding finding) => finding.Severity == FindingSeverity.Warning;

    private static string Figures(IReadOnlyList<Posterior> fits)
    {
        Summary[] all = [.. fits.Select(fit => fit.Summary())];
        double rHat = all.Select(summary => summary.MaxRHat).Aggregate(Math.Max);
        double ess = all.Select(each => each.MinEssTail < each.MinEssBulk ? each.MinEssTail : each.MinEssBulk).Aggregate(Math.Min);
        (long divergences, long draws) = (fits.Sum(fit => (long)fit.Divergences), fits.Sum(fit => (long)fit.DrawCount));
        string diverged = $" {(divergences == 0 ? "None" : Format.Count(divergences))} of the {Format.Count(draws)} draws diverged.";
        return (fits.Count > 1 ? $"Over {Format.Count(fits.Count)} fits, the" : "The")
            + $" largest R-hat is {Figure(rHat, 3)} (chains that agree give at most {Figure(all.Max(each => each.RHatLimit), 3)})"
            + $" and the least effective sample size is {Figure(Math.Floor(ess), 0)} (100 a chain are enough)."
            + (fits.Any(fit => fit.Chains.Any(chain => chain.Divergent.Count > 0)) ? diverged : "");

        static string Figure(double value, int decimals) => double.IsNaN(value) ? "undefined" : Format.Fixed(value, decimals);
    }
}
