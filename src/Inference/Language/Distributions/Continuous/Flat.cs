namespace Inference;

/// <summary>The distributions of the model language. Every argument is an expression, and numbers and arrays convert to one.</summary>
public static partial class Dist
{
    /// <summary>An improper prior that is flat over the real numbers. <see cref="Distribution.Bounded"/> restricts it.</summary>
    public static Distribution Flat() => new FlatDistribution();

    private sealed class FlatDistribution() : Distribution(nameof(Flat))
    {
        internal override string WhyNoDraws => "a flat prior is improper. Give the parameter a proper one";

        internal override Expr LogDensityInSupport(Expr x) => 0;

        private protected override Distribution Truncate(Expr? lower, Expr? upper) =>
            new Support(lower, upper) is { Lower: { } from, Upper: { } to } ? Uniform(from, to) : Bounded(lower, upper);
    }
}
