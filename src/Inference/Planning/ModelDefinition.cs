using Inference.Graph;
using Inference.Sampling.Gibbs;

namespace Inference;

/// <summary>A model as it stood when it was compiled. Later declarations do not change it.</summary>
internal sealed class ModelDefinition(Model model)
{
    public Model Model { get; } = model;

    public Unknown[] Unknowns { get; } = [.. model.Unknowns];

    public Observation[] Observations { get; init; } = [.. model.Observations];

    public KeptValue[] Kept { get; init; } = [.. model.Kept];

    public Term[] Terms { get; init; } = [.. model.Terms];

    public OwnStep[] OwnSteps { get; } = [.. model.OwnSteps];

    public Dictionary<string, StepKind> StepKinds { get; } = new(model.StepKinds);

    public int ContinuousLength { get; } = model.ContinuousLength;

    public int DiscreteLength { get; } = model.DiscreteLength;

    public Node LogDensity => Nodes.Total([.. Terms.Select(term => Nodes.Sum(term.Value))]);

    /// <summary>The log density over the constrained values: without Jacobians.</summary>
    public Node ConstrainedLogDensity =>
        field ??= Nodes.Total([.. Terms.Where(term => term.Kind != TermKind.Jacobian).Select(term => Nodes.Sum(term.Value))]);

    /// <summary>All that a draw holds, end to end.</summary>
    public Node KeptValues => Nodes.Concat([.. Kept.Select(kept => kept.Value.Node)]);

    /// <summary>A graph over this model's inputs, ready for the compiler.</summary>
    public Subgraph GraphOf(Node output) => new(output, ContinuousLength, DiscreteLength);

    /// <summary>Bounds on each element of a discrete unknown that hold whatever the other unknowns are.</summary>
    public static WholeRange RangeOf(Unknown unknown)
    {
        (Support support, Interval hull) = (unknown.Prior.Support, unknown.Input.Range);
        return new(
            Each(support.Lower, hull.Lower, bound => Math.Max(Math.Ceiling(bound), -WholeRange.Limit)),
            Each(support.Upper, hull.Upper, bound => Math.Min(Math.Floor(bound), WholeRange.Limit)));

        double[] Each(Expr? bound, double loosest, Func<double, double> whole)
        {
            double[] bounds = bound is { IsData: true } ? Support.ValuesOf(bound) : [loosest];
            return [.. Enumerable.Range(0, unknown.Input.Length).Select(i => whole(bounds[i % bounds.Length]))];
        }
    }

    /// <summary>Where an input lies in a chain's state, which holds the continuous inputs and then the discrete ones.</summary>
    public int PlaceOf(Node input) => input.Operation is Input { Origin: { } origin } leaf && origin.Model == Model
        ? leaf.Offset + (leaf.Kind == Dependence.Discrete ? ContinuousLength : 0)
        : throw new ModelException($"{input.Operation.Name} belongs to another model, so it has no value in this one.");

    public PosteriorVariable[] DescribeVariables() => Array.ConvertAll(Kept, kept => new PosteriorVariable(
        kept.Name,
        kept.Value.Rank switch { 0 => [], 1 => [kept.Value.Rows], _ => [kept.Value.Rows, kept.Value.Columns] },
        kept.Unknown is null ? VariableKind.Tracked : kept.Unknown.IsDiscrete ? VariableKind.Discrete : VariableKind.Parameter,
        kept.Labels));
}
