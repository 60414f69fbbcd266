using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>
/// A fit that is yet to run. Making the plan checks every prior, so that no mistake shows only after minutes of sampling.
/// </summary>
internal sealed record PlannedFit(Exposure Exposure, string Analysis, string Folder, Func<SamplerKind, Model> Build)
{
    // With these, each of the lung cancer study's 81 fits keeps R-hat below 1.01 and all but never diverges.
    private const int DrawsOfCounts = 2000;
    private const double AcceptanceOfCounts = 0.92;

    // A draw of people costs far more, and their model is smoother.
    private const int DrawsOfPeople = 1000;
    private const double AcceptanceOfPeople = 0.8;

    /// <summary>The priors of accuracy; null where reports are taken as true.</summary>
    public AccuracyPriors? Priors { get; private init; }

    /// <summary>For each exposure: the crude fit, the informed fit and the corrected ones.</summary>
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

        AccuracyPriors[] grid = AccuracyPriors.Grid(options);
        return [.. exposures.Select((exposure, index) =>
            Plan(exposure with { OddsRatioPrior = options.OddsRatioPrior ?? exposure.OddsRatioPrior }, index, grid).ToArray())];
    }

    public SampleOptions WithDefaults(SampleOptions sampling) => Exposure.IsByPerson
        ? sampling.WithDefaultDraws(DrawsOfPeople).WithDefaultTargetAcceptance(AcceptanceOfPeople)
        : sampling.WithDefaultDraws(DrawsOfCounts).WithDefaultTargetAcceptance(AcceptanceOfCounts);

    private static IEnumerable<PlannedFit> Plan(Exposure exposure, int index, AccuracyPriors[] grid)
    {
        BetaPrior prior = BetaPrior.OfOddsRatio(exposure.OddsRatioPrior, $"The odds-ratio prior of '{exposure.Name}'");

        // The number keeps apart names that differ only in what a file name cannot hold.
        PlannedFit Named(string analysis, Func<SamplerKind, Model> build) =>
            new(exposure, analysis, Invariant($"{index + 1}-{SafeText.ForFileName(exposure.Name)}/{analysis}"), build);

        Model AsReported(BetaPrior? given) => exposure.People is { } people
            ? PeopleModel.WithoutErrors(people, given)
            : MatchedSetsModel.WithoutErrors(exposure, given ?? BetaPrior.Uniform);

        yield return Named("crude", _ => AsReported(null));
        if (exposure.OddsRatioPrior is not null || !exposure.IsByPerson)
        {
            yield return Named("informed", _ => AsReported(prior));
        }

        PeopleChecks.CheckPossible(exposure, grid[0]);
        foreach (AccuracyPriors priors in exposure.IsGraded ? [] : grid)
        {
            string analysis = grid.Length == 1
                ? "adjusted"
                : Invariant($"adjusted-sn{priors.Sensitivity.Range.Lower}-sp{priors.Specificity.Range.Lower}");
            yield return Named(analysis, sampler => Corrected(exposure, prior, priors, sampler)) with { Priors = priors };
        }
    }

    private static Model Corrected(Exposure exposure, BetaPrior oddsRatio, AccuracyPriors priors, SamplerKind sampler) => priors switch
    {
        _ when exposure.People is { } people => PeopleModel.WithErrors(people, oddsRatio, priors),
        { Sensitivity.Beta: { } sensitivity, Specificity.Beta: { } specificity, CaseSensitivity: null, CaseSpecificity: null } =>
            MatchedSetsModel.WithErrors(exposure, oddsRatio, sensitivity, specificity, setBySet: sampler == SamplerKind.Gibbs),
        _ => RecallModel.Create(exposure, oddsRatio, priors),
    };
}
