using static Inference.Fn;

namespace Inference;

/// <summary>A mixture of the number 0 and another distribution. With a continuous one, a 0 can only be of the first kind.</summary>
internal sealed class ZeroInflatedDistribution(Distribution inner, Argument p)
    : MixtureDistribution($"zero-inflated {inner.Name}", [p.Value, 1 - p.Value], [s_zero, inner], [p])
{
    private static readonly Distribution s_zero = Dist.DiscreteUniform(0, 0);

    internal override bool IsPartlyDiscrete => !IsDiscrete;

    public override string ToString() => $"{inner}.{nameof(ZeroInflated)}({Arguments[0]})";

    internal override Expr LogDensityAnywhere(Expr x) =>
        IsDiscrete || inner.IsPartlyDiscrete ? base.LogDensityAnywhere(x)
            : Where(Equal(x, 0), Log(Arguments[0].Value), Log1m(Arguments[0].Value) + inner.LogDensityAnywhere(x));

    internal override Distribution Unrolled() => Repeats ? inner.Unrolled().ZeroInflated(Arguments[0].Value) : this;

    internal override void CheckData(string name, Expr values) => inner.CheckData(name, Where(Equal(values, 0), double.NaN, values));
}
