namespace Inference;

/// <summary>A distribution whose value is a location plus a scale times a standard value.</summary>
internal interface IAffineFamily
{
    /// <summary>The map from the standard value to the value.</summary>
    Constraint Standardising { get; }

    /// <summary>The log density of the value that a standard value stands for.</summary>
    Expr LogDensityFromStandard(Expr z);
}

/// <summary>The same distribution, for a parameter whose free numbers are its standard value.</summary>
internal sealed class NonCenteredDistribution(Distribution inner) : Distribution(inner.Name + " (non-centred)", inner.Event, [inner])
{
    internal override Constraint Constraint => ((IAffineFamily)inner).Standardising;

    internal override Argument[] DrawInputs => inner.DrawInputs;

    internal override bool HasQuantile => inner.HasQuantile;

    public override string ToString() => $"{inner}.{nameof(NonCentered)}()";

    internal override Expr LogDensityInSupport(Expr x) => inner.LogDensityInSupport(x);

    internal override double QuantileAt(ReadOnlySpan<double> inputs, double logit) => inner.QuantileAt(inputs, logit);

    internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => inner.DrawNumber(random, inputs);

    internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value) =>
        inner.DrawInto(random, inputs, value);

    private protected override Expr LogDensityOfParameter(Expr free, Expr value) => ((IAffineFamily)inner).LogDensityFromStandard(free);

    private protected override Expr LogTail(Expr x, bool upper) => inner.LogTailAnywhere(x, upper);
}
