using MathNet.Numerics;

namespace Inference.Models.CaseControl;

/// <summary>The prior of a sensitivity or a specificity: the range as it is used, and its beta distribution unless it is fixed.</summary>
internal sealed record Accuracy(PriorRange Range, BetaPrior? Beta)
{
    public static Accuracy? Of(PriorRange? range, string name) => range switch
    {
        null => null,
        { Counts: var (correct, total) } => new(range, BetaPrior.OfCounts(correct, total)),
        { IsFixed: true, Lower: > 0 and <= 1 } => new(range, null),
        { IsFixed: true } => throw new InputException($"The {name} is {range}, but it must be above 0 and at most 1. Write 80% as 0.8."),
        _ => new(BetaPrior.AsUsed(range), BetaPrior.OfAccuracy(range, name)),
    };

    public double Draw(RandomStream random) =>
        Beta is null ? Range.Lower : SpecialFunctions.Logistic(Beta.LogitOfQuantile(random.NextDouble()));
}

/// <summary>The priors of one corrected fit. Where the cases have none of their own, they share the controls' unknown.</summary>
internal sealed record AccuracyPriors(Accuracy Sensitivity, Accuracy Specificity, Accuracy? CaseSensitivity, Accuracy? CaseSpecificity)
{
    private static readonly double[] GridLowerEnds = [0.5, 0.6, 0.7, 0.8, 0.9];

    /// <summary>The one choice of priors that the options give, or else the paper's 25.</summary>
    public static AccuracyPriors[] Grid(CaseControlOptions options)
    {
        if (options is not { Sensitivity: null, Specificity: null })
        {
            return [Of(options)];
        }

        Accuracy?[] axis = [.. GridLowerEnds.Select(lower => Accuracy.Of(new PriorRange(lower, BetaPrior.HighestAccuracy), "accuracy"))];
        return [.. axis.SelectMany(_ => axis, (sensitivity, specificity) => WithCases(sensitivity!, specificity!, options))];
    }

    public static AccuracyPriors Of(CaseControlOptions options) =>
        (Accuracy.Of(options.Sensitivity, "sensitivity"), Accuracy.Of(options.Specificity, "specificity")) is ({ } first, { } second)
            ? WithCases(first, second, options)
            : throw new InputException(
                "Only one of sensitivity and specificity has a range. Give both for one corrected fit, or neither for the 5 x 5 grid.");

    /// <summary>A draw from the priors, as they are restricted to reports that are better than guesses in each group.</summary>
    public (double Sensitivity, double Specificity, double CaseSensitivity, double CaseSpecificity) Draw(RandomStream random)
    {
        while (true)
        {
            (double sn, double sp) = (Sensitivity.Draw(random), Specificity.Draw(random));
            (double caseSn, double caseSp) = (CaseSensitivity?.Draw(random) ?? sn, CaseSpecificity?.Draw(random) ?? sp);
            if (sn + sp > 1 && caseSn + caseSp > 1)
            {
                return (sn, sp, caseSn, caseSp);
            }
        }
    }

    private static AccuracyPriors WithCases(Accuracy sensitivity, Accuracy specificity, CaseControlOptions options)
    {
        var priors = new AccuracyPriors(
            sensitivity,
            specificity,
            Accuracy.Of(options.CaseSensitivity, "case sensitivity"),
            Accuracy.Of(options.CaseSpecificity, "case specificity"));
        CheckBetterThanGuesses("reports", sensitivity, specificity);
        CheckBetterThanGuesses("the cases' reports", priors.CaseSensitivity ?? sensitivity, priors.CaseSpecificity ?? specificity);
        return priors;
    }

    private static void CheckBetterThanGuesses(string whose, Accuracy sensitivity, Accuracy specificity) => Require.That(
        sensitivity.Range.Upper + specificity.Range.Upper > 1,
        $"With a sensitivity of {sensitivity.Range} and a specificity of {specificity.Range}, {whose} would be no better than guesses: "
        + "the two must be able to add up to more than 1. Check that they are not error rates.");
}
