using static Inference.Fn;

namespace Inference;

/// <summary>The distributions of the model language.</summary>
public static partial class Dist
{
    /// <summary>The normal distribution, by its mean and standard deviation.</summary>
    public static Distribution Normal(Expr mean, Expr sd) => new NormalDistribution(mean, sd);

    /// <summary>An improper prior that is flat over the real numbers.</summary>
    public static Distribution Flat() => new FlatDistribution();

    private sealed class NormalDistribution(Expr mean, Expr sd) : Distribution(mean, sd)
    {
        internal override Expr LogDensityInSupport(Expr x) => (-0.5 * Square((x - mean) / sd)) - Log(sd) - (0.5 * Math.Log(2 * Math.PI));
    }

    private sealed class FlatDistribution : Distribution
    {
        internal override Expr LogDensityInSupport(Expr x) => new(Graph.Nodes.Broadcast(0, x.Shape));
    }
}
