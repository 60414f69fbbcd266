using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>A probability distribution whose arguments are expressions. Make one with <see cref="Dist"/>.</summary>
/// <remarks>
/// A distribution of single numbers applies element by element, and its scalar arguments broadcast. One of vectors applies to a
/// vector, or to each row of a matrix.
/// </remarks>
public abstract partial class Distribution
{
    private readonly Argument[] _checked;
    private readonly Distribution[] _parts;

    private protected Distribution(string name, params Argument[] arguments)
        : this(name, Shape.Scalar, [], arguments)
    {
    }

    private protected Distribution(string name, Shape single, Distribution[] parts, params Argument[] arguments)
    {
        (Name, Event, _parts, _checked, Batch) = (name, single, parts, arguments, Shape.Scalar);
        foreach (Distribution part in parts)
        {
            Batch = Join(Batch, part.Batch);
        }

        foreach (Argument argument in arguments)
        {
            Batch = Join(Batch, argument.Batch);
            if (argument.Value.IsData)
            {
                argument.Allowed.Check(argument.Name, name, argument.Value, skipNaN: false);
            }
        }

        if (Batch.Rank + Event.Rank > 2 || (Event.Rank == 2 && Batch.Rank > 0))
        {
            throw new ModelException($"One value of {name} is {Event}, so it cannot take {Batch} in place of a scalar argument.");
        }
    }

    /// <summary>The name of the function that made it.</summary>
    internal string Name { get; }

    /// <summary>
    /// That name if the function is one of ours, so that its formula is known; null for a user's own, whatever it is called.
    /// </summary>
    internal virtual string? Family => Name;

    /// <summary>The arguments, in the order of that function's signature.</summary>
    internal Argument[] Arguments => Array.FindAll(_checked, argument => !argument.IsCondition);

    /// <summary>The shape of one value.</summary>
    internal Shape Event { get; }

    /// <summary>The arrangement of the independent values that the arguments describe. A scalar stands for any number of copies.</summary>
    internal Shape Batch { get; }

    /// <summary>The shape that the arguments give the values.</summary>
    internal Shape Shape => Event.Rank == 0 ? Batch : Batch.Rank == 0 ? Event : Shape.Matrix(Batch.Length, Event.Length);

    /// <summary>What each element of a value may be.</summary>
    internal virtual Support Support => Support.Real;

    /// <summary>Where a parameter or a draw lies. It is less than the support only for a density that repeats.</summary>
    internal virtual Support Extent => Support;

    internal bool IsDiscrete => Support.IsDiscrete;

    /// <summary>Whether it has a density for some values and a probability for others.</summary>
    internal virtual bool IsPartlyDiscrete => false;

    /// <summary>Whether its values are angles, with a density that repeats every 2π.</summary>
    internal virtual bool IsCircular => false;

    /// <summary>Whether some of its density repeats, so that it has mass outside its <see cref="Extent"/>.</summary>
    internal virtual bool Repeats => IsCircular;

    /// <summary>Whether its mass may lie in parts with next to none between them, as a mixture's does.</summary>
    internal virtual bool MayHaveGaps => Array.Exists(_parts, part => part.MayHaveGaps);

    /// <summary>Whether it is made of our own families alone, so that its draws surely follow its density.</summary>
    internal virtual bool IsBuiltIn => Family is not null && Array.TrueForAll(_parts, part => part.IsBuiltIn);

    /// <summary>Whether it is a restriction that is not normalised again, and so serves only as a prior.</summary>
    internal virtual bool IsRestriction => false;

    /// <summary>The constraint of a continuous parameter that has this prior.</summary>
    internal virtual Constraint Constraint => Constraint.Between(Extent.Lower, Extent.Upper);

    /// <summary>For each value, 0 if the arguments are allowed and -∞ if not. Null where they always are.</summary>
    internal virtual Expr? Validity =>
        Terms.Total([.. _parts.Select(part => part.Validity), .. _checked.Select(argument => argument.Requirement)]);

    /// <summary>Whether every argument is data.</summary>
    internal virtual bool IsFixed =>
        Array.TrueForAll(_checked, argument => argument.Value.IsData) && Array.TrueForAll(_parts, part => part.IsFixed);

    /// <summary>The log density or log probability of each value, with all constants; -∞ outside the support.</summary>
    public Expr LogDensity(Expr x)
    {
        ArgumentNullException.ThrowIfNull(x);
        Distribution sized = For(x);
        return sized.Finish(sized.LogDensityAnywhere(x), sized.BatchAt(x));
    }

    /// <summary>The log of the probability of a value of at most x.</summary>
    public Expr LogCdf(Expr x) => Finish(LogTailAnywhere(x, upper: false), BatchAt(x));

    /// <summary>The log of the probability of a value above x.</summary>
    public Expr LogSurvival(Expr x) => Finish(LogTailAnywhere(x, upper: true), BatchAt(x));

    /// <summary>
    /// The log of the probability of a value from lower to upper, both included: the likelihood of interval-censored data.
    /// </summary>
    public Expr LogProbability(Expr lower, Expr upper) =>
        Finish(Where(lower > upper, double.NegativeInfinity, LogMass(lower, upper)), BatchAt(lower + upper));

    /// <summary>
    /// The distribution as it would be written, such as <c>Normal(0, 5)</c>. An argument that is not a few numbers goes by its name.
    /// </summary>
    public override string ToString() => $"{Name}({string.Join(", ", Arguments.AsEnumerable())})";

    /// <summary>The log density of values that lie in the support, for arguments that are allowed.</summary>
    internal abstract Expr LogDensityInSupport(Expr x);

    /// <summary>The log density of any values, for arguments that are allowed.</summary>
    internal virtual Expr LogDensityAnywhere(Expr x)
    {
        (Support support, Expr density) = (Support, LogDensityInSupport(x));
        if (Event.Rank > 0)
        {
            return Where(Event.Rank == 1 ? Rows.Sums(support.Excludes(x)) : Sum(support.Excludes(x)), double.NegativeInfinity, density);
        }

        density = support is { IsOpen: true, Lower: { } lower } ? Where(Equal(x, lower), AtBound(x - lower, false), density) : density;
        density = support is { IsOpen: true, Upper: { } upper } ? Where(Equal(x, upper), AtBound(x - upper, true), density) : density;
        return Where(support.Excludes(x), double.NegativeInfinity, density);

        Expr AtBound(Expr zero, bool upper) =>
            Terms.Total(LogDensityAtBound(upper), SlopeAtBound(upper) is { } slope ? slope * zero : null)!;
    }

    /// <summary>1 where the log density of x is that of a probability, and 0 where it is that of a density.</summary>
    internal virtual Expr HasAtomAt(Expr x) => IsDiscrete ? 1 : 0;

    /// <summary>The log density that <see cref="DrawInto"/> follows, up to a constant.</summary>
    internal virtual Expr LogDensityOfDraws(Expr x) => LogDensity(x);

    /// <summary>
    /// The model's term for data that <see cref="CheckData"/> has passed, or for a discrete unknown within the support's hull.
    /// </summary>
    internal Expr LogDensityOfChecked(Expr x) =>
        Finish(Support.HasUnknownBound || !x.IsData ? LogDensityAnywhere(x) : LogDensityInSupport(x), BatchAt(x));

    /// <summary>The model's term for a continuous parameter.</summary>
    internal Expr LogPrior(Expr free, Expr value) => Finish(LogDensityOfParameter(free, value), BatchAt(value));

    /// <summary>The log of the probability above x, or of that at most x.</summary>
    internal Expr LogTailAnywhere(Expr x, bool upper)
    {
        ArgumentNullException.ThrowIfNull(x);
        Expr lowest = Support.Lower ?? double.NegativeInfinity, at = IsDiscrete ? Floor(x) : x;
        Expr noneBelow = IsDiscrete || IsPartlyDiscrete ? (at < lowest) | Equal(at, double.NegativeInfinity) : at <= lowest;
        Expr allBelow = at >= (Support.Upper ?? double.PositiveInfinity);
        Expr inside = Where(allBelow, upper ? double.NegativeInfinity : 0, LogTail(at, upper));
        return Where(noneBelow, upper ? 0 : double.NegativeInfinity, inside);
    }

    /// <summary>The log of the probability from lower to upper, both included. Either may be absent.</summary>
    internal Expr LogMass(Expr? lower, Expr? upper)
    {
        Expr? before = lower is null ? null : JustBefore(lower);
        if (before is null || upper is null)
        {
            return before is not null ? LogTailAnywhere(before, upper: true) : upper is not null ? LogTailAnywhere(upper, upper: false) : 0;
        }

        // A difference is taken in whichever tail is the smaller, where no digits have been lost to a probability near 1.
        Expr below = LogTailAnywhere(before, upper: false);
        return Where(
            Terms.Seam(below < -Numerics.Special.LogTwo),
            Terms.LogDifference(LogTailAnywhere(upper, upper: false), below),
            Terms.LogDifference(LogTailAnywhere(before, upper: true), LogTailAnywhere(upper, upper: true)));
    }

    /// <summary>The point whose CDF is the probability of a value below x.</summary>
    internal Expr JustBefore(Expr x) => IsDiscrete ? Ceiling(x) - 1
        : IsPartlyDiscrete
            ? throw new ModelException($"{this} is only partly continuous, so it cannot be cut off. Truncate or censor its parts instead.")
        : x;

    /// <summary>The distribution with any length that it leaves open taken from a variable's shape.</summary>
    internal virtual Distribution Sized(Shape shape) => this;

    /// <summary>The distribution with whatever it leaves open, a length or a total, taken from the values.</summary>
    internal virtual Distribution For(Expr values) => Sized(values.Shape);

    /// <summary>
    /// Throws a sentence about the first of the data that this distribution cannot give. NaN marks elements to pass over.
    /// </summary>
    internal virtual void CheckData(string name, Expr values) => Support.Check(name, Name, values, skipNaN: true);

    /// <summary>The arrangement of the independent values in a variable of this shape.</summary>
    internal Shape BatchOf(string name, Shape shape)
    {
        Shape? batch = Event.Rank switch
        {
            0 => shape,
            _ when shape == Event => Shape.Scalar,
            1 when shape.Rank == 2 && shape.Columns == Event.Length => Shape.Vector(shape.Rows),
            _ => null,
        };
        return batch is { } found && (Batch.Rank == 0 || Batch == found) ? found
            : throw new ModelException(
                $"{name} is {shape}, but the arguments of {Name} make it {Shape}. Only scalars broadcast; make the shapes equal.");
    }

    /// <summary>The log density of a parameter, for a prior that can tell it better from the free numbers behind the value.</summary>
    private protected virtual Expr LogDensityOfParameter(Expr free, Expr value) => LogDensityInSupport(value);

    /// <summary>The limit of the log density at a bound that the support leaves out.</summary>
    private protected virtual Expr LogDensityAtBound(bool upper) => double.NegativeInfinity;

    /// <summary>The slope of the log density at such a bound, where the limit is finite.</summary>
    private protected virtual Expr? SlopeAtBound(bool upper) => null;

    /// <summary>The log tail at a point that has probability on both sides, and is a whole number for a discrete distribution.</summary>
    private protected virtual Expr LogTail(Expr x, bool upper) =>
        throw new ModelException($"{Name} has no CDF, which truncation and censoring need too. To restrict a parameter, use Bounded.");

    private Shape Join(Shape a, Shape b) => a.Rank == 0 ? b : b.Rank == 0 || a == b ? a
        : throw new ModelException(
            $"The arguments of {Name} differ in shape: {a} and {b}. Only scalars broadcast; make the shapes equal, or gather by an index.");

    private Shape BatchAt(Expr x) => x.Shape == Event ? Batch : BatchOf("The value", x.Shape);

    private Expr Finish(Expr logProbability, Shape batch) => new(Nodes.Broadcast(Terms.Total(logProbability, Validity)!.Node, batch));
}
