using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>
/// A fit that is yet to run. Making the plan checks every prior, so that no mistake shows only after minutes of sampling.
/// </summary>
internal sealed record PlannedFit(Exposure Exposure, string Analysis, string Folder, Func<SamplerKind, Model> Build)
{
    public PriorRange? Sensitivity { get; private init; }

    public PriorRange? Specificity { get; private init; }

    /// <summary>For each exposure: the crude fit, the informed fit and the adjusted ones.</summary>
    public static PlannedFit[][] For(IReadOnlyList<Exposure> exposures, CaseControlOptions options)
    {
        if (exposures.Count == 0)
        {
            throw new InputException("There is no exposure to analyse.");
        }

        if (exposures.CountBy(exposure => exposure.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new InputException($"The exposure '{twice}' is given twice. Give each exposure once, under a name of its own.");
        }

        (Accuracy Sensitivity, Accuracy Specificity)[] grid = Accuracy.Grid(options);
        return [.. exposures.Select((exposure, index) =>
            Plan(exposure with { OddsRatioPrior = options.OddsRatioPrior ?? exposure.OddsRatioPrior }, index, grid).ToArray())];
    }

    private static IEnumerable<PlannedFit> Plan(Exposure exposure, int index, (Accuracy Sensitivity, Accuracy Specificity)[] grid)
    {
        BetaPrior prior = BetaPrior.OfOddsRatio(exposure.OddsRatioPrior, $"The odds-ratio prior of '{exposure.Name}'");

        // The number keeps apart names that differ only in what a file name cannot hold.
        PlannedFit Named(string analysis, Func<SamplerKind, Model> build) =>
            new(exposure, analysis, Invariant($"{index + 1}-{SafeText.ForFileName(exposure.Name)}/{analysis}"), build);

        yield return Named("crude", _ => MatchedSetsModel.WithoutErrors(exposure, BetaPrior.Uniform));
        yield return Named("informed", _ => MatchedSetsModel.WithoutErrors(exposure, prior));
        foreach ((Accuracy sensitivity, Accuracy specificity) in grid)
        {
            string analysis = grid.Length == 1
                ? "adjusted"
                : Invariant($"adjusted-sn{sensitivity.Range.Lower}-sp{specificity.Range.Lower}");
            PlannedFit fit = Named(analysis, sampler =>
                MatchedSetsModel.WithErrors(exposure, prior, sensitivity.Beta, specificity.Beta, setBySet: sampler == SamplerKind.Gibbs));
            yield return fit with { Sensitivity = sensitivity.Range, Specificity = specificity.Range };
        }
    }
}
