using static System.FormattableString;

namespace Inference;

/// <summary>Estimates and diagnostics for one value. A figure that is undefined is NaN, which passes no comparison.</summary>
public sealed record ParameterSummary
{
    /// <summary>The value's name, such as <c>theta[0]</c>.</summary>
    public string Name { get; init; } = "";

    /// <summary>The part that its variable plays.</summary>
    public VariableKind Kind { get; init; }

    /// <summary>The mean of the draws.</summary>
    public double Mean { get; init; } = double.NaN;

    /// <summary>Their standard deviation.</summary>
    public double Sd { get; init; } = double.NaN;

    /// <summary>The 2.5% point.</summary>
    public double Lower { get; init; } = double.NaN;

    /// <summary>The 50% point.</summary>
    public double Median { get; init; } = double.NaN;

    /// <summary>The 97.5% point.</summary>
    public double Upper { get; init; } = double.NaN;

    /// <summary>Rank-normalised, folded, split R-hat. Above 1.01, the chains disagree.</summary>
    public double RHat { get; init; } = double.NaN;

    /// <summary>The effective sample size for the centre of the distribution.</summary>
    public double EssBulk { get; init; } = double.NaN;

    /// <summary>The lesser of the effective sample sizes for the 5% and 95% points.</summary>
    public double EssTail { get; init; } = double.NaN;

    /// <summary>The Monte Carlo standard error of the mean.</summary>
    public double McseMean { get; init; } = double.NaN;

    /// <summary>Whether all draws are equal, so that R-hat and the effective sample sizes are undefined.</summary>
    public bool IsConstant { get; init; }

    /// <summary>Pareto k of its longer tail; NaN where that is plainly light. From 1/2 on there is no sd, and from 1 no mean.</summary>
    internal double TailShape { get; init; } = double.NaN;

    /// <summary>Whether a draw is NaN or infinite.</summary>
    internal bool HasNonFinite { get; init; }

    /// <summary>Whether the bulk ESS was held down to S log10 S, for S draws.</summary>
    internal bool IsEssCapped { get; init; }

    /// <summary>A chain in which this continuous parameter never moved although it varies elsewhere; -1 if none.</summary>
    internal int StuckChain { get; init; } = -1;

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"{Name}: mean {Mean:G4}, sd {Sd:G4}, 95% interval {Lower:G4} to {Upper:G4}, R-hat {RHat:F3}, bulk ESS {EssBulk:F0}");
}
