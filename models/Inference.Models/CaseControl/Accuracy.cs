namespace Inference.Models.CaseControl;

/// <summary>The prior of a sensitivity or a specificity: the range as it is used, and its beta distribution.</summary>
internal sealed record Accuracy(PriorRange Range, BetaPrior Beta)
{
    private static readonly double[] GridLowerEnds = [0.5, 0.6, 0.7, 0.8, 0.9];

    /// <summary>The one pair of priors that the options give, or else the paper's 25.</summary>
    public static (Accuracy Sensitivity, Accuracy Specificity)[] Grid(CaseControlOptions options)
    {
        if (options is not { Sensitivity: null, Specificity: null })
        {
            return [Pair(options.Sensitivity, options.Specificity)];
        }

        Accuracy?[] axis = [.. GridLowerEnds.Select(lower => Of(new PriorRange(lower, BetaPrior.HighestAccuracy), "accuracy"))];
        return [.. axis.SelectMany(_ => axis, (sensitivity, specificity) => (sensitivity!, specificity!))];
    }

    public static (Accuracy Sensitivity, Accuracy Specificity) Pair(PriorRange? sensitivity, PriorRange? specificity)
    {
        if ((Of(sensitivity, "sensitivity"), Of(specificity, "specificity")) is not ({ } first, { } second))
        {
            throw new InputException(
                "Only one of sensitivity and specificity has a range. Give both for one adjusted fit, or neither for the 5 x 5 grid.");
        }

        return first.Range.Upper + second.Range.Upper > 1
            ? (first, second)
            : throw new InputException(
                $"With a sensitivity of {sensitivity} and a specificity of {specificity}, reports would be no better than guesses: " +
                "the two must be able to add up to more than 1. Check that they are not error rates.");
    }

    private static Accuracy? Of(PriorRange? range, string name) =>
        range is null ? null : new(BetaPrior.AsUsed(range), BetaPrior.OfAccuracy(range, name));
}
