using Inference.Graph;

namespace Inference;

// Data with gaps. A missing value is a null, so that a NaN that comes from a slip is still caught.
public sealed partial class Model
{
    /// <summary>
    /// Declares observed values of which some are missing (null). Those add nothing to the likelihood, and predictive draws fill them in.
    /// </summary>
    public void Observe(string name, Distribution distribution, double?[] values) =>
        ObserveWithGaps(name, distribution, WithGaps(name, values));

    /// <summary>Declares observed counts or categories of which some are missing (null).</summary>
    public void Observe(string name, Distribution distribution, int?[] values) =>
        ObserveWithGaps(name, distribution, WithGaps(name, values));

    /// <summary>Declares a matrix of observed values of which some are missing (null).</summary>
    public void Observe(string name, Distribution distribution, double?[,] values) =>
        ObserveWithGaps(name, distribution, WithGaps(name, values));

    /// <summary>
    /// Declares observed values, makes the missing (null) ones unknowns, and returns the completed vector for further use.
    /// </summary>
    /// <remarks>The unknown is named after the data, as in <c>x_missing</c>, and its labels are the indices of the gaps.</remarks>
    public Expr Impute(string name, Distribution distribution, double?[] values) => ImputeGaps(name, distribution, WithGaps(name, values));

    /// <summary>
    /// Declares observed counts or categories, makes the missing (null) ones discrete unknowns, and returns the completed vector.
    /// </summary>
    public Expr Impute(string name, Distribution distribution, int?[] values) => ImputeGaps(name, distribution, WithGaps(name, values));

    /// <summary>Declares a matrix of observed values, makes the missing (null) ones unknowns, and returns the completed matrix.</summary>
    public Expr Impute(string name, Distribution distribution, double?[,] values) => ImputeGaps(name, distribution, WithGaps(name, values));

    /// <summary>The data with NaN for each null.</summary>
    internal static Expr WithGaps(string name, Array values)
    {
        ArgumentNullException.ThrowIfNull(values);
        Shape shape = values.Rank == 1 ? Shape.Vector(values.Length) : Shape.Matrix(values.GetLength(0), values.GetLength(1));
        double[] numbers = [.. values.Cast<object?>().Select((value, i) => value switch
        {
            double.NaN =>
                throw new ModelException(
                    $"{name}{shape.Subscript(i)} is NaN, but data must be numbers. If it is missing, give it as null."),
            int count => count,
            _ => (double?)value ?? double.NaN,
        })];
        return new(Nodes.Constant(numbers, shape));
    }

    internal void ObserveWithGaps(string name, Distribution distribution, Expr values)
    {
        distribution = CheckData(name, distribution, values);
        if (distribution.Event.Rank > 0 && values.Node.Range.MayBeNaN)
        {
            throw new ModelException(
                $"{name} has missing values, which cannot be left out of {distribution.Name}: its elements depend on each other. "
                + "Use Impute.");
        }

        AddObservation(Observation.WithGaps(name, distribution, values));
    }

    internal Expr ImputeGaps(string name, Distribution distribution, Expr values)
    {
        double[] numbers = values.Node.Values!;
        int[] gaps = [.. Enumerable.Range(0, numbers.Length).Where(i => double.IsNaN(numbers[i]))];
        if (gaps.Length == 0)
        {
            ObserveData(name, distribution, values);
            return values;
        }

        distribution = CheckData(name, distribution, values);
        var prior = new MissingPart(distribution, gaps);

        // A trial of the term finds a mistake in it before the model has gained the unknown.
        Node trial = distribution.LogDensityOfChecked(Completed(new(Nodes.Input(Dependence.Continuous, 0, prior.Shape)))).Node;
        CheckOwnership(name, trial);
        CheckForNaN(name, trial);

        Expr completed = Completed(Parameter($"{name}_missing", prior, labels: [.. gaps.Select(i => values.Shape.Subscript(i)[1..^1])]));
        AddObservation(new Observation(name, distribution, values, distribution.LogDensityOfChecked(completed)) { IsImputed = true });
        return completed;

        Expr Completed(Expr missing)
        {
            Indices layout =
                Indices.From(numbers.Length, i => Array.BinarySearch(gaps, i) is var gap && gap >= 0 ? gap : gaps.Length + i - ~gap);
            return new(Nodes.Gather(Fn.Concat(missing, Array.FindAll(numbers, value => !double.IsNaN(value))).Node, layout, values.Shape));
        }
    }
}
