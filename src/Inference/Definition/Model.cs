using Inference.Graph;

namespace Inference;

/// <summary>A Bayesian model: unknowns with priors, and data with their distributions.</summary>
public sealed partial class Model
{
    private readonly List<Declaration> _declarations = [];
    private readonly HashSet<string> _names = [];
    private readonly HashSet<Node> _owned = [], _freeOfNaN = [];
    private int _addedTerms;

    /// <summary>Each unknown's prior, by name.</summary>
    public IReadOnlyDictionary<string, Distribution> Priors => Unknowns.ToDictionary(unknown => unknown.Name, unknown => unknown.Prior);

    /// <summary>The observed values, by name. A matrix comes row by row.</summary>
    public IReadOnlyDictionary<string, double[]> Observed => Observations.ToDictionary(data => data.Name, data => data.Values.Evaluate());

    /// <summary>Each observation's distribution, by name.</summary>
    public IReadOnlyDictionary<string, Distribution> Likelihoods => Observations.ToDictionary(data => data.Name, data => data.Distribution);

    internal IReadOnlyList<Declaration> Declarations => _declarations;

    internal IEnumerable<Unknown> Unknowns => _declarations.OfType<Unknown>();

    internal IEnumerable<Observation> Observations => _declarations.OfType<Observation>();

    internal int ContinuousLength { get; private set; }

    internal int DiscreteLength { get; private set; }

    /// <summary>Keeps a derived value with the draws, and returns it.</summary>
    /// <param name="name">Its name in the posterior.</param>
    /// <param name="expr">The value.</param>
    /// <param name="labels">A label for each element of a vector, to stand in place of its index.</param>
    public Expr Track(string name, Expr expr, IReadOnlyList<string>? labels = null)
    {
        CheckName(name);
        ArgumentNullException.ThrowIfNull(expr);
        CheckOwnership(name, expr.Node);
        _declarations.Add(new KeptValue(name, expr, CheckLabels(name, expr.Shape, labels), null));
        _names.Add(name);
        return expr;
    }

    /// <summary>Adds a term to the log density, summed over its elements.</summary>
    public void AddLogDensity(Expr expr)
    {
        ArgumentNullException.ThrowIfNull(expr);
        string name = $"AddLogDensity call {++_addedTerms}";
        CheckTerm(name, expr);
        _declarations.Add(new AddedTerm(name, expr));
    }

    private static string[]? CheckLabels(string name, Shape shape, IReadOnlyList<string>? labels)
    {
        if (labels is not null && (shape.Rank != 1 || labels.Count != shape.Length))
        {
            throw new ModelException($"{name} is {shape}, but has {labels.Count} labels. Give a vector one label for each element.");
        }

        HashSet<string> seen = [];
        return labels?.Select(label => !string.IsNullOrEmpty(label) && seen.Add(label) ? label
            : throw new ModelException($"{name} has the label \"{label}\", which is empty or used twice. Give each element its own."))
                .ToArray();
    }

    // A declaration checks everything before it changes anything, so a model is still whole after a mistake has been caught.
    private void CheckName(string name)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            throw new ModelException("A variable needs a name that is not blank.");
        }

        if (_names.Contains(name))
        {
            throw new ModelException($"The name {name} is used twice in this model. Give each variable its own.");
        }
    }

    /// <summary>The inputs that the next unknown gets. They are its own once it has been passed to <see cref="AddUnknown"/>.</summary>
    private Node NextInput(string name, Shape shape, bool discrete, Interval range) => discrete
        ? Nodes.Input(Dependence.Discrete, DiscreteLength, shape, new Origin(name, this, range))
        : Nodes.Input(Dependence.Continuous, ContinuousLength, shape, new Origin(name, this, range));

    private void AddUnknown(Unknown unknown)
    {
        CheckOwnership(unknown.Name, unknown.Value.Node);
        CheckTerm(unknown.Name, unknown.LogPrior);
        _declarations.Add(unknown);
        _names.Add(unknown.Name);
        ContinuousLength += unknown.IsDiscrete ? 0 : unknown.Input.Length;
        DiscreteLength += unknown.IsDiscrete ? unknown.Input.Length : 0;
    }

    private void AddObservation(Observation observation)
    {
        CheckTerm(observation.Name, observation.Term);
        _declarations.Add(observation);
        _names.Add(observation.Name);
    }

    private void CheckTerm(string name, Expr value)
    {
        CheckOwnership(name, value.Node);
        CheckForNaN(name, value.Node);
    }

    private void CheckOwnership(string name, Node root)
    {
        List<Node> nodes = Traversal.Order([root], _owned.Contains);
        foreach (Node node in nodes)
        {
            if (node.Operation is Input { Origin: { } origin } && origin.Model != this)
            {
                throw new ModelException(
                    $"{name} uses {origin.Name}, which belongs to another model. Declare {origin.Name} in this model.");
            }

            if (node.Operation is Placeholder)
            {
                throw new ModelException(
                    $"{name} uses the state of a scan or an ODE outside its function. Use the result of that call instead.");
            }
        }

        _owned.UnionWith(nodes);
    }

    // A NaN is allowed where something may mask it: under Where, or in an array that is only gathered from.
    private void CheckForNaN(string name, Node root)
    {
        List<Node> nodes = Traversal.Order([root], node => _freeOfNaN.Contains(node) || node.Operation is Gather or Lookup or Recurrence
            || node.Is(Functions.Where) || node.Is(Functions.MultiplyUnlessZero));
        if (nodes.Find(node => node.Values is not null && node.Range.MayBeNaN) is { Values: { } values } data)
        {
            string place = data.Shape.Rank == 0
                ? "a number that"
                : $"data ({data.Shape}) whose element {data.Shape.Subscript(Array.FindIndex(values, double.IsNaN))}";
            throw new ModelException($"{name} uses {place} is NaN. Remove or fill in that value, or mask it with Where.");
        }

        _freeOfNaN.UnionWith(nodes);
    }
}
