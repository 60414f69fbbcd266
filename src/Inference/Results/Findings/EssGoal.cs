using static System.FormattableString;

namespace Inference.Results;

/// <summary>Holds a summary against <see cref="SampleOptions.TargetEss"/>, and says how many more draws it would take.</summary>
internal sealed class EssGoal
{
    // An ESS is itself an estimate, so a round aims beyond the target. One from few effective draws is too rough to leap on.
    private const double Margin = 1.25, LeastGrowthForRHat = 1.5, MostGrowth = 4;

    private readonly int _target;
    private readonly ParameterSummary[] _short, _unmixed;

    public EssGoal(int target, ParameterSummary[] rows)
    {
        double limit = PosteriorChecks.RHatLimit(rows);

        // No number of draws gives an ESS to what is constant or not a number.
        rows = Array.FindAll(rows, row => !row.IsConstant && !double.IsNaN(row.Median));
        _target = target;
        _short = [.. rows.Where(row => LeastEss(row) < target).OrderBy(LeastEss)];
        _unmixed = Array.FindAll(rows, row => !(row.RHat <= limit));
    }

    public bool IsMet => _short.Length + _unmixed.Length == 0;

    /// <summary>The factor by which the chains should grow next.</summary>
    public double Growth => Math.Clamp(
        _short.Length > 0 ? Margin * _target / LeastEss(_short[0]) : 1, _unmixed.Length > 0 ? LeastGrowthForRHat : Margin, MostGrowth);

    /// <summary>The warning that a finished run fell short, if it had a target and did.</summary>
    public static IEnumerable<Finding> Check(Posterior posterior, ParameterSummary[] rows)
    {
        if (posterior is not { IsComplete: true, IsChain: true, Options.TargetEss: { } target }
            || new EssGoal(target, rows) is not { IsMet: false } goal)
        {
            yield break;
        }

        ParameterSummary[] worst = goal._short.Length > 0 ? goal._short : goal._unmixed;
        string fault = goal._short.Length > 0
            ? Invariant($"the ESS of {PosteriorChecks.Names(worst)} is as low as {Math.Floor(LeastEss(worst[0])):N0}")
            : $"R-hat does not pass for {PosteriorChecks.Names(worst)}";
        Finding finding = Found.Sampling(
            "ess-not-reached",
            Invariant($"An ESS of {target:N0} was asked for, but after {posterior.Chains[0].Length:N0} draws a chain {fault}."))
            .About(PosteriorChecks.NamesOf(worst));
        yield return posterior.Chains[0].Length >= MostDraws(posterior.Options, posterior.Chains[0].RecordedWidth)
            ? finding.Advising("--max-draws", "SampleOptions.MaxDraws", setting =>
                $"That is the cap. Deal with any other warning first, and then raise it ({setting}).")
            : finding.Advising("--ess", "SampleOptions.TargetEss", setting =>
                $"The run could not watch values that were added after it. Ask for a higher ESS ({setting}).");
    }

    /// <summary>The cap on a chain's draws. One that the user did not set leaves room to summarise them.</summary>
    /// <param name="options">The run's options.</param>
    /// <param name="width">The numbers in one draw.</param>
    public static int MostDraws(SampleOptions options, int width) => options.MaxDraws
        ?? (int)Math.Clamp(DrawTable.MostValues / 4 / options.Chains / Math.Max(1, width), options.Draws, options.MaxDrawsOrDefault);

    // The tail ESS is rightly undefined where the top value is common, as in a 0/1 variable.
    private static double LeastEss(ParameterSummary row) =>
        double.IsNaN(row.EssBulk) ? 0 : Math.Min(row.EssBulk, double.IsNaN(row.EssTail) ? row.EssBulk : row.EssTail);
}
