using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Inference.Graph;
using Inference.Sampling.Gibbs;

namespace Inference;

/// <summary>A model as it stood when it was compiled. Later declarations do not change it.</summary>
internal sealed class ModelDefinition
{
    private readonly LoweredModel _lowered;

    public ModelDefinition(Model model)
        : this(model, [.. model.Declarations], model.ContinuousLength, model.DiscreteLength)
    {
    }

    private ModelDefinition(Model model, Declaration[] declarations, int continuousLength, int discreteLength)
    {
        (Model, Declarations, ContinuousLength, DiscreteLength) = (model, declarations, continuousLength, discreteLength);
        _lowered = new LoweredModel(declarations);
        (Unknowns, Observations) = ([.. _lowered.Unknowns], [.. _lowered.Observations]);
        (Kept, Terms) = ([.. _lowered.Kept], [.. _lowered.Terms]);
    }

    public Model Model { get; }

    public Declaration[] Declarations { get; }

    public Unknown[] Unknowns { get; }

    public Observation[] Observations { get; }

    public KeptValue[] Kept { get; }

    public Term[] Terms { get; }

    public int ContinuousLength { get; }

    public int DiscreteLength { get; }

    public bool HasAddedTerms => Array.Exists(Terms, term => term.Kind == TermKind.Added);

    public Node LogDensity => Nodes.Total([.. Terms.Select(term => Nodes.Sum(term.Value))]);

    /// <summary>The log density over the constrained values: without Jacobians.</summary>
    public Node ConstrainedLogDensity =>
        field ??= Nodes.Total([.. Terms.Where(term => term.Kind != TermKind.Jacobian).Select(term => Nodes.Sum(term.Value))]);

    /// <summary>All that a draw holds, end to end.</summary>
    public Node KeptValues => Nodes.Concat([.. Kept.Select(kept => kept.Value.Node)]);

    /// <summary>The model with other declarations, lowered afresh. Each unknown keeps its inputs.</summary>
    public ModelDefinition Rewrite(IEnumerable<Declaration> declarations) =>
        new(Model, [.. declarations], ContinuousLength, DiscreteLength);

    /// <inheritdoc cref="LoweredModel.Translate"/>
    public Expr Translate(Expr written) => _lowered.Translate(written);

    /// <summary>A hash of the unknowns' names and shapes, and of the observed data. No formula enters it.</summary>
    public string HashOfDeclarations()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (Unknown unknown in Unknowns)
        {
            AppendName(unknown.IsDiscrete ? "discrete" : "continuous", unknown.Name, unknown.Value.Shape);
        }

        foreach (Observation data in Observations)
        {
            AppendName("observed", data.Name, data.Values.Shape);
            hash.AppendData(MemoryMarshal.AsBytes(Support.ValuesOf(data.Values).AsSpan()));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());

        void AppendName(string kind, string name, Shape shape) =>
            hash.AppendData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{kind} {name} {shape.Length}\n")));
    }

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
        kept.Value.Shape.Sizes,
        kept.Unknown is null ? VariableKind.Tracked : kept.Unknown.IsDiscrete ? VariableKind.Discrete : VariableKind.Parameter,
        kept.Labels));
}
