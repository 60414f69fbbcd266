namespace Inference;

// Distributions that are made from another one.
public abstract partial class Distribution
{
    /// <summary>The distribution given that the value is from lower to upper, both included. It is normalised again.</summary>
    /// <remarks>Either bound may be left out, may be an array with infinite elements, and may depend on unknowns.</remarks>
    public Distribution Truncated(Expr? lower = null, Expr? upper = null) =>
        OfNumbers(nameof(Truncated)).Holding(lower, upper).Truncate(lower, upper);

    /// <summary>
    /// A prior restricted to the values from lower to upper, and not normalised again, like bounds in a Stan declaration.
    /// </summary>
    /// <remarks>
    /// Where arguments or bounds depend on other unknowns, the restriction acts on those too. <see cref="Truncated"/> leaves them alone.
    /// </remarks>
    public Distribution Bounded(Expr? lower = null, Expr? upper = null) =>
        new TruncatedDistribution(OfNumbers(nameof(Bounded)).Holding(lower, upper), lower, upper, isNormalised: false);

    /// <summary>The distribution of a measurement that records any value beyond a limit as that limit.</summary>
    /// <remarks>
    /// An observation equal to its limit counts as censored. Limits may be arrays, with an infinity for a value that has none.
    /// </remarks>
    public Distribution Censored(Expr? lower = null, Expr? upper = null) =>
        new CensoredDistribution(OfNumbers(nameof(Censored)), lower, upper);

    /// <summary>The distribution of a value that is 0 with probability p, and otherwise comes from this one.</summary>
    public Distribution ZeroInflated(Expr p) => new ZeroInflatedDistribution(OfNumbers(nameof(ZeroInflated)), Argument.Probability("p", p));

    /// <summary>The prior of a vector whose elements increase. With a prior on positive values, it is positive and ordered.</summary>
    /// <remarks>
    /// Elements with one prior are its sorted draws. With arguments that differ by element, the density is not normalised again.
    /// </remarks>
    public Distribution Ordered() => new OrderedDistribution(OfNumbers(nameof(Ordered)), VectorLength);

    /// <summary>The prior of a vector, given that its elements sum to 0.</summary>
    /// <remarks>
    /// A normal with scalar arguments is normalised again, so its sd may be unknown. Any other prior needs arguments that are data.
    /// </remarks>
    public Distribution SumToZero() => new SumToZeroDistribution(OfNumbers(nameof(SumToZero)), VectorLength);

    /// <summary>
    /// The same prior, sampled through its standardised value. It removes the funnel of a hierarchy whose groups have few data.
    /// </summary>
    public Distribution NonCentered() => this is IAffineFamily
        ? new NonCenteredDistribution(this)
        : throw new ModelException($"NonCentered needs a distribution with a location and a scale, such as Normal, but got {this}.");

    /// <summary>The length of a vector of values, or null if the arguments leave it open.</summary>
    private int? VectorLength => Batch.Rank == 0 ? null : Batch.Rank == 1 ? Batch.Length
        : throw new ModelException($"Only a vector can be ordered or sum to zero, but {this} gives {Batch}.");

    /// <summary>A distribution of angles, with its values in the turn that starts at an origin.</summary>
    internal virtual Distribution OnTurnFrom(Expr origin) => new TurnedDistribution(this, origin);

    /// <summary>The same draws, with a density that is 0 beyond them and does not repeat.</summary>
    internal virtual Distribution Unrolled() => IsCircular ? Truncate(null, null) : this;

    private protected virtual Distribution Truncate(Expr? lower, Expr? upper) =>
        new TruncatedDistribution(this, lower, upper, isNormalised: true);

    /// <summary>This distribution; for angles, on a turn that holds the whole arc between the limits.</summary>
    private Distribution Holding(Expr? lower, Expr? upper) =>
        IsCircular && new Support(lower, upper) is var arc && TurnedDistribution.MayCrossSeam(this, arc) ? OnTurnFrom(arc.Lower!) : this;

    private Distribution OfNumbers(string combinator)
    {
        if (Event.Rank > 0 || this is VectorPrior)
        {
            throw new ModelException($"{combinator} needs a distribution of single numbers, but {this} is not one.");
        }

        return IsRestriction && combinator != nameof(Ordered)
            ? throw new ModelException($"{combinator} needs a normalised distribution, but got {this}. Use Truncated in place of Bounded.")
            : IsCircular || combinator == nameof(ZeroInflated) ? this : Unrolled();
    }
}
