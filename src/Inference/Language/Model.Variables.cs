using Inference.Graph;

namespace Inference;

// Declaring unknowns and data.
public sealed partial class Model
{
    /// <summary>Declares an unknown. The prior's support sets its constraint.</summary>
    /// <param name="name">Its name in the posterior.</param>
    /// <param name="prior">Its prior. A discrete one makes a discrete unknown.</param>
    /// <param name="length">The length of a vector whose elements are independent under the prior.</param>
    /// <param name="labels">A label for each element, to stand in place of its index. It also gives the length.</param>
    /// <param name="initial">Where chains start, as a scalar or a value of the unknown's shape.</param>
    /// <param name="keep">Whether its draws are kept in the posterior.</param>
    public Expr Parameter(string name, Distribution prior, int? length = null, IReadOnlyList<string>? labels = null, Expr? initial = null, bool keep = true)
    {
        CheckName(name);
        ArgumentNullException.ThrowIfNull(prior);
        Shape shape = (length ?? labels?.Count) is { } count ? Shape.Vector(count) : prior.Shape;
        Constraint constraint = prior.IsDiscrete ? Constraint.None : prior.Constraint;
        Node input = NextInput(name, constraint.FreeShape(shape), prior.IsDiscrete, Interval.Real);
        (Expr value, Expr logJacobian) = constraint.Constrain(new Expr(input), shape);
        var unknown = new Unknown(name, prior, input, constraint, value) { Initial = initial is null ? null : new Expr(Nodes.Broadcast(initial.Node, shape)).Evaluate() };
        AddUnknown(unknown, prior.LogDensityInSupport(value), logJacobian, labels, keep);
        return value;
    }

    /// <summary>Declares one observed value.</summary>
    public void Observe(string name, Distribution distribution, double values) => ObserveData(name, distribution, values);

    /// <summary>Declares observed values.</summary>
    public void Observe(string name, Distribution distribution, double[] values) => ObserveData(name, distribution, values);

    /// <summary>Declares observed counts or categories.</summary>
    public void Observe(string name, Distribution distribution, int[] values) => ObserveData(name, distribution, values);

    /// <summary>Declares a matrix of observed values.</summary>
    public void Observe(string name, Distribution distribution, double[,] values) => ObserveData(name, distribution, values);

    private void ObserveData(string name, Distribution distribution, Expr values)
    {
        CheckName(name);
        ArgumentNullException.ThrowIfNull(distribution);
        AddObservation(new Observation(name, distribution, values), distribution.LogDensityInSupport(values));
    }
}
