using MathNet.Numerics;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>
/// A prior, given by the range that holds the true value with probability 95%: its 2.5% and 97.5% points. That of a sensitivity or a
/// specificity can also come from <see cref="FromCounts"/> or <see cref="Exactly"/>.
/// </summary>
public sealed record PriorRange
{
    private const int MostValidated = 1_000_000;

    /// <summary>Creates the range. What makes a range valid depends on its use, so it is checked there.</summary>
    public PriorRange(double lower, double upper) => (Lower, Upper) = (lower, upper);

    /// <summary>The 2.5% point.</summary>
    public double Lower { get; }

    /// <summary>The 97.5% point.</summary>
    public double Upper { get; }

    /// <summary>Whether it is one known number.</summary>
    public bool IsFixed { get; private init; }

    /// <summary>The counts of the validation study that it comes from, if it does.</summary>
    public (int Correct, int Total)? Counts { get; private init; }

    /// <summary>An accuracy that is known without error.</summary>
    public static PriorRange Exactly(double value) => new(value, value) { IsFixed = true };

    /// <summary>An accuracy from a validation study: 45 correct reports of 50 give Beta(46, 6), and 0 of 0 a uniform prior.</summary>
    public static PriorRange FromCounts(int correct, int total)
    {
        if (correct < 0 || correct > total || total > MostValidated)
        {
            throw new InputException(Invariant($"A validation study cannot have {correct} correct reports of {total}. ")
                + Invariant($"Give the number correct and then the total, which is at most {MostValidated:N0}."));
        }

        BetaPrior beta = BetaPrior.OfCounts(correct, total);
        double Quantile(double probability) => SpecialFunctions.Logistic(beta.LogitOfQuantile(probability));
        return new(Quantile(0.025), Quantile(0.975)) { Counts = (correct, total) };
    }

    /// <summary>The prior as "0.8 to 0.99", "45/50" or "exactly 0.9".</summary>
    public override string ToString() => this switch
    {
        { Counts: var (correct, total) } => Invariant($"{correct}/{total}"),
        { IsFixed: true } => Invariant($"exactly {Lower}"),
        _ => Invariant($"{Lower} to {Upper}"),
    };
}
