using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

/// <summary>
/// A distribution restricted to a range: normalised again for <see cref="Distribution.Truncated"/>, and not for <see
/// cref="Distribution.Bounded"/>.
/// </summary>
internal sealed class TruncatedDistribution : LimitedDistribution
{
    /// <summary>How often a draw outside the range is tried again, for a distribution that has no quantile function.</summary>
    private const int Attempts = 1_000_000;

    private readonly Expr? _logMass;

    public TruncatedDistribution(Distribution inner, Expr? lower, Expr? upper, bool isNormalised)
        : base(isNormalised ? nameof(Truncated) : nameof(Bounded), inner, lower, upper)
    {
        _logMass = isNormalised ? inner.LogMass(Lower, Upper) : null;
        if (_logMass is { IsData: true } && Array.FindIndex(_logMass.Evaluate(), mass => !double.IsFinite(mass)) is >= 0 and var empty)
        {
            throw new ModelException($"{this}{_logMass.Shape.Subscript(empty)} has no probability within its limits. Widen them.");
        }
    }

    internal override bool HasQuantile => Inner.HasQuantile;

    internal override bool IsPartlyDiscrete => Inner.IsPartlyDiscrete;

    internal override bool IsRestriction => _logMass is null;

    internal override string? WhyNoDraws => IsFlatRange && IsFixed ? null : base.WhyNoDraws;

    internal override Expr? LogWeight => IsRestriction && !IsFixed ? Inner.LogMass(Lower, Upper) : null;

    internal override Argument[] DrawInputs => HasQuantile ? [.. InputsWithLimits, .. Masses] : InputsWithLimits;

    private Argument[] Masses =>
    [
        Argument.Extended("below", Lower is null ? double.NegativeInfinity : Inner.LogTailAnywhere(Inner.JustBefore(Lower), upper: false)),
        Argument.Extended("within", Inner.LogMass(Lower, Upper)),
        Argument.Extended("above", Upper is null ? double.NegativeInfinity : Inner.LogTailAnywhere(Upper, upper: true)),
    ];

    private bool IsFlatRange => Inner.Family == nameof(Dist.Flat) && Support is { Lower: not null, Upper: not null };

    internal override Expr LogDensityInSupport(Expr x) => Normalise(Inner.LogDensityInSupport(x));

    internal override Expr LogDensityAnywhere(Expr x) =>
        Where(Support.Excludes(x), double.NegativeInfinity, Normalise(Inner.LogDensityAnywhere(x)));

    internal override Expr HasAtomAt(Expr x) => Inner.HasAtomAt(x);

    internal override void CheckData(string name, Expr values)
    {
        base.CheckData(name, values);
        Inner.CheckData(name, values);
    }

    internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit)
    {
        (double lower, double upper, double below, double within, double above) =
            (inputs[^5], inputs[^4], inputs[^3], inputs[^2], inputs[^1]);
        double before = Special.LogAddExp(below, within - Special.Log1pExp(-logit));
        double after = Special.LogAddExp(above, within - Special.Log1pExp(logit));
        return Math.Min(Math.Max(Inner.QuantileAt(inputs[..^5], before - after), lower), upper);
    }

    internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs)
    {
        ReadOnlySpan<double> own = HasQuantile ? inputs[..^3] : inputs;
        if (IsFlatRange)
        {
            return double.Lerp(own[^2], own[^1], random.NextDouble());
        }

        // Trying again is quicker than a quantile while most of the probability is within the limits.
        if (HasQuantile && inputs[^2] < -2)
        {
            return base.DrawNumber(random, inputs);
        }

        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            double value = Inner.DrawNumber(random, own[..^2]);
            if (!(value < own[^2] || value > own[^1]))
            {
                return value;
            }
        }

        throw new ModelException(
            $"A million draws for {this} all fell outside its limits. Truncate the parts of a mixture, not the whole, "
            + "or widen the limits.");
    }

    private protected override Expr LogTail(Expr x, bool upper)
    {
        Expr whole = _logMass ?? Inner.LogMass(Lower, Upper);
        Expr below = Inner.LogMass(Lower, x) - whole, above = Inner.LogMass(IsDiscrete ? x + 1 : x, Upper) - whole;
        (Expr tail, Expr rest) = upper ? (above, below) : (below, above);
        return Where(Terms.Seam(tail < -1e-3), tail, Log1mExp(rest));
    }

    private Expr Normalise(Expr logDensity) => _logMass is null ? logDensity : logDensity - _logMass;
}
