using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>A prior, given by the range that holds the true value with probability 95%: its 2.5% and 97.5% points.</summary>
public sealed record PriorRange
{
    /// <summary>Creates the range. What makes a range valid depends on its use, so it is checked there.</summary>
    public PriorRange(double lower, double upper) => (Lower, Upper) = (lower, upper);

    /// <summary>The 2.5% point.</summary>
    public double Lower { get; }

    /// <summary>The 97.5% point.</summary>
    public double Upper { get; }

    /// <summary>The range as "0.8 to 0.99".</summary>
    public override string ToString() => Invariant($"{Lower} to {Upper}");
}
