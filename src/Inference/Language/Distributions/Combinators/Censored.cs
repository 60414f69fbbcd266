using static Inference.Fn;

namespace Inference;

/// <summary>A value that is recorded as a limit whenever it is beyond that limit.</summary>
internal sealed class CensoredDistribution(Distribution inner, Expr? lower, Expr? upper)
    : LimitedDistribution(nameof(Censored), inner, lower, upper)
{
    internal override bool IsPartlyDiscrete => !IsDiscrete;

    internal override bool MayHaveGaps => true;

    internal override bool HasQuantile => Inner.HasQuantile;

    internal override Argument[] DrawInputs => InputsWithLimits;

    internal override Expr LogDensityInSupport(Expr x) => AtLimits(x, Inner.LogDensityInSupport(x));

    internal override Expr LogDensityAnywhere(Expr x) =>
        Where(Support.Excludes(x), double.NegativeInfinity, AtLimits(x, Inner.LogDensityAnywhere(x)));

    internal override Expr HasAtomAt(Expr x) =>
        Inner.HasAtomAt(x) | (Lower is null ? 0 : x <= Lower) | (Upper is null ? 0 : x >= Upper);

    internal override void CheckData(string name, Expr values)
    {
        base.CheckData(name, values);
        Expr atLimit = (Lower is { IsData: true } ? Equal(values, Lower) : 0) | (Upper is { IsData: true } ? Equal(values, Upper) : 0);
        Inner.CheckData(name, Where(atLimit, double.NaN, values));
    }

    internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
        Math.Clamp(Inner.QuantileAt(inputs[..^2], logit), inputs[^2], inputs[^1]);

    internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
        Math.Clamp(Inner.DrawNumber(random, inputs[..^2]), inputs[^2], inputs[^1]);

    private protected override Expr LogTail(Expr x, bool upper) => Inner.LogTailAnywhere(x, upper);

    private Expr AtLimits(Expr x, Expr logDensity)
    {
        logDensity = Upper is null
            ? logDensity
            : Where(x >= Upper, Inner.LogMass(OnlyWhere(x >= Upper, Upper, double.PositiveInfinity), null), logDensity);
        logDensity = Lower is null
            ? logDensity
            : Where(x <= Lower, Inner.LogMass(null, OnlyWhere(x <= Lower, Lower, double.NegativeInfinity)), logDensity);

        // Limits that meet leave only one value.
        return Lower is null || Upper is null ? logDensity : Where(Equal(Lower, Upper), 0, logDensity);
    }

    // Where each element has a tail of its own, one that is not needed is asked for at infinity, which takes no series.
    private Expr OnlyWhere(Expr isNeeded, Expr limit, double otherwise) => Batch.Rank == 0 ? limit : Where(isNeeded, limit, otherwise);
}
