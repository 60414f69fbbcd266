using Inference.Graph;

namespace Inference;

// Declaring unknowns and data.
public sealed partial class Model
{
    /// <summary>Declares an unknown. The prior's support sets its constraint.</summary>
    /// <param name="name">Its name in the posterior.</param>
    /// <param name="prior">Its prior. A discrete one makes a discrete unknown.</param>
    /// <param name="length">The length of a vector, or of each row of a matrix. Arguments that are arrays give it too.</param>
    /// <param name="labels">A label for each element, to stand in place of its index. It also gives the length.</param>
    /// <param name="initial">Where chains start, as a scalar or a value of the unknown's shape.</param>
    /// <param name="keep">Whether its draws are kept in the posterior.</param>
    /// <param name="rows">Makes a matrix with so many rows, which are independent under the prior.</param>
    public Expr Parameter(
        string name,
        Distribution prior,
        int? length = null,
        IReadOnlyList<string>? labels = null,
        Expr? initial = null,
        bool keep = true,
        int? rows = null)
    {
        CheckName(name);
        ArgumentNullException.ThrowIfNull(prior);
        if (prior.IsPartlyDiscrete || (prior.IsDiscrete && prior.Event.Rank > 0))
        {
            throw new ModelException(
                $"{name} cannot have the prior {prior}, which is for data. Declare its parts as unknowns, and combine them.");
        }

        Shape shape = ShapeOf(name, prior, length ?? labels?.Count, rows);
        prior = prior.Sized(shape);
        prior.BatchOf(name, shape);
        Constraint constraint = prior.IsDiscrete ? Constraint.None : prior.Constraint;
        var input = new Expr(
            NextInput(name, constraint.FreeShape(shape), prior.IsDiscrete, prior.IsDiscrete ? prior.Support.Hull : Interval.Real));
        Expr value = constraint.Constrain(input, shape).Value;
        Expr logPrior = prior.IsDiscrete ? prior.LogDensityOfChecked(value) : prior.LogPrior(input, value);
        AddUnknown(new Unknown(name, prior, input.Node, constraint, value, logPrior)
        {
            Initial = InitialValues(name, initial, shape),
            Labels = CheckLabels(name, shape, labels),
            IsKept = keep,
        });
        return value;
    }

    /// <summary>Declares an array of any rank whose items are independent unknowns with one prior: numbers, vectors or matrices.</summary>
    /// <param name="name">Its name in the posterior.</param>
    /// <param name="prior">The prior of each item, which also gives the item's shape.</param>
    /// <param name="sizes">The sizes of the axes that come before an item's own.</param>
    public Expr ParameterArray(string name, Distribution prior, params ReadOnlySpan<int> sizes)
    {
        ArgumentNullException.ThrowIfNull(prior);
        (Shape shape, int count) = (Shape.Of([.. sizes, .. prior.Shape.Sizes]), Shape.Of(sizes).Length);
        Expr flat = (prior.Event.Rank, prior.Batch.Rank) switch
        {
            _ when sizes.IsEmpty => Parameter(name, prior),
            (0, 0) => Parameter(name, prior, length: count),
            (1, 0) => Parameter(name, prior, rows: count),
            _ => Parameter(name, new Copies(name, prior, count)),
        };
        var shaped = new Expr(Nodes.Reshape(flat.Node, shape));
        _declarations[^1] = (Unknown)_declarations[^1] with { Shaped = shaped };
        return shaped;
    }

    /// <summary>Declares one observed value.</summary>
    public void Observe(string name, Distribution distribution, double values) => ObserveData(name, distribution, values);

    /// <summary>Declares observed values.</summary>
    public void Observe(string name, Distribution distribution, double[] values) => ObserveData(name, distribution, values);

    /// <summary>Declares observed counts or categories.</summary>
    public void Observe(string name, Distribution distribution, int[] values) => ObserveData(name, distribution, values);

    /// <summary>Declares a matrix of observed values.</summary>
    public void Observe(string name, Distribution distribution, double[,] values) => ObserveData(name, distribution, values);

    private static Shape ShapeOf(string name, Distribution prior, int? length, int? rows)
    {
        if (length < 0 || rows < 0)
        {
            throw new ModelException(
                FormattableString.Invariant($"{name} cannot have {Math.Min(length ?? 0, rows ?? 0)} elements or rows."));
        }

        if (rows is null)
        {
            return length is { } count ? Shape.Vector(count) : prior.Shape;
        }

        return length is null && prior.Shape.Rank == 0 ? throw new ModelException($"{name} has rows, so it needs a length for them too.")
            : Shape.Matrix(rows.Value, length ?? Rows.Width(prior.Shape));
    }

    private static double[]? InitialValues(string name, Expr? initial, Shape shape) => initial is null ? null
        : initial.Rank == 0 || initial.Shape == shape ? new Expr(Nodes.Broadcast(initial.Node, shape)).Evaluate()
        : throw new ModelException($"{name} is {shape}, but its initial value is {initial.Shape}.");

    /// <summary>Checks data against their distribution, and returns that distribution made to fit them.</summary>
    /// <param name="name">The data's name.</param>
    /// <param name="distribution">What they came from.</param>
    /// <param name="values">The data, with NaN for any that are missing.</param>
    private Distribution CheckData(string name, Distribution distribution, Expr values)
    {
        CheckName(name);
        ArgumentNullException.ThrowIfNull(distribution);
        if (distribution.IsRestriction && !distribution.IsFixed)
        {
            throw new ModelException(
                $"{name} cannot be observed under {distribution}, which is not normalised. For data within limits, use Truncated.");
        }

        distribution.Sized(values.Shape).BatchOf(name, values.Shape);
        distribution = distribution.For(values);
        distribution.CheckData(name, values);
        return distribution;
    }

    internal void ObserveData(string name, Distribution distribution, Expr values)
    {
        if (values.Node.Range.MayBeNaN)
        {
            string place = values.Shape.Subscript(Array.FindIndex(values.Node.Values!, double.IsNaN));
            throw new ModelException($"{name}{place} is NaN, but data must be numbers. If it is missing, give it as null in a double?[].");
        }

        distribution = CheckData(name, distribution, values);
        AddObservation(new Observation(name, distribution, values, distribution.LogDensityOfChecked(values)));
    }
}
