using Inference.Graph;

namespace Inference;

/// <summary>A probability distribution whose arguments are expressions. Make one with <see cref="Dist"/>.</summary>
public abstract class Distribution
{
    private protected Distribution(params ReadOnlySpan<Expr> arguments) => Shape = Expr.CommonShape(arguments);

    /// <summary>The shape that the arguments give a value. If it is a scalar, values of any shape are independent copies.</summary>
    internal Shape Shape { get; }

    internal virtual bool IsDiscrete => false;

    /// <summary>The constraint of a parameter that has this prior.</summary>
    internal virtual Constraint Constraint => Constraint.None;

    /// <summary>The log density at each element, with all constants.</summary>
    public Expr LogDensity(Expr x) => LogDensityInSupport(x);

    /// <summary>The log density at a value that is known to lie in the support.</summary>
    internal abstract Expr LogDensityInSupport(Expr x);
}
