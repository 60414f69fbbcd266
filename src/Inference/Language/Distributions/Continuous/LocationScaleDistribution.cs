using Inference.Numerics;
using static Inference.Fn;

namespace Inference;

/// <summary>The distribution of location + scale z, for a standard z that may have a shape of its own.</summary>
internal abstract class LocationScaleDistribution(string name, Argument location, Argument scale, Argument? shape, Argument[] signature)
    : Distribution(name, signature), IAffineFamily
{
    protected LocationScaleDistribution(string name, Argument location, Argument scale)
        : this(name, location, scale, null, [location, scale])
    {
    }

    public Constraint Standardising => new AffineConstraint(Location, Scale, isFactor: false);

    internal override Argument[] DrawInputs => shape is null ? [location, scale] : [location, scale, shape];

    internal override bool HasQuantile => true;

    protected Expr Location => location.Value;

    protected Expr Scale => scale.Value;

    /// <summary>The shape of the standard form, where it has one.</summary>
    protected Expr Form => shape!.Value;

    public virtual Expr LogDensityFromStandard(Expr z) => StandardLogDensity(z) - Log(Scale);

    internal override Expr LogDensityInSupport(Expr x) => LogDensityFromStandard((x - Location) / Scale);

    internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) =>
        inputs[0] + inputs[1] * StandardQuantile(inputs[^1], logit);

    internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) =>
        inputs[0] + inputs[1] * StandardDraw(random, inputs[^1]);

    protected abstract Expr StandardLogDensity(Expr z);

    protected abstract Expr StandardLogTail(Expr z, bool upper);

    protected abstract double StandardQuantile(double form, double logit);

    protected virtual double StandardDraw(RandomStream random, double form) => StandardQuantile(form, random.NextLogit());

    private protected override Expr LogTail(Expr x, bool upper) => StandardLogTail((x - Location) / Scale, upper);
}
