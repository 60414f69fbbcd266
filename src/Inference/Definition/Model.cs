using Inference.Graph;

namespace Inference;

/// <summary>A Bayesian model: unknowns with priors, and data with their distributions.</summary>
public sealed partial class Model
{
    private readonly List<Declaration> _declarations = [];
    private readonly HashSet<string> _names = [];
    private NodeSet _owned = new(), _freeOfNaN = new();
    private Func<Node, bool>? _checkOwner, _checkNumbers;
    private string _beingChecked = "";
    private int _addedTerms, _addedJacobians;

    /// <summary>Each unknown's prior, by name.</summary>
    public IReadOnlyDictionary<string, Distribution> Priors => Unknowns.ToDictionary(unknown => unknown.Name, unknown => unknown.Prior);

    /// <summary>The observed values, by name. A matrix comes row by row.</summary>
    public IReadOnlyDictionary<string, double[]> Observed => Observations.ToDictionary(data => data.Name, data => data.Values.Evaluate());

    /// <summary>Each observation's distribution, by name.</summary>
    public IReadOnlyDictionary<string, Distribution> Likelihoods => Observations.ToDictionary(data => data.Name, data => data.Distribution);

    /// <summary>The number that a failed start gives the first element of a vector of data or of terms: 0, or 1 as in Stan.</summary>
    public int FirstIndex { get; init; }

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
        Rows.ForgetOrigin(expr);
        _names.Add(name);
        return expr;
    }

    /// <summary>Adds a term to the log density, summed over its elements.</summary>
    public void AddLogDensity(Expr expr) => AddTerm($"AddLogDensity call {++_addedTerms}", expr, isJacobian: false);

    /// <summary>Adds a term to the log density, summed over its elements, with a name for messages about it. Names may repeat.</summary>
    public void AddLogDensity(string name, Expr expr)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        AddTerm(name, expr, isJacobian: false);
    }

    /// <summary>
    /// Adds the log Jacobian of a change of variables of your own. It counts in sampling, and not in the search for a mode.
    /// </summary>
    public void AddLogJacobian(Expr expr) => AddTerm($"AddLogJacobian call {++_addedJacobians}", expr, isJacobian: true);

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

    private void AddTerm(string name, Expr expr, bool isJacobian)
    {
        ArgumentNullException.ThrowIfNull(expr);
        CheckTerm(name, expr);
        _declarations.Add(new AddedTerm(name, expr) { IsJacobian = isJacobian });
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

    private void CheckOwnership(
        string name,
        Node root) => Check(root, _owned, _checkOwner ??= node => (node.Dependence == Dependence.None ? null : node.Operation) switch
    {
        Input { Origin: { Model: PosteriorVariable } drawn } =>
            throw Mistake($"uses the draws of {drawn.Name}, which only a prediction can. Use the unknown itself."),
        Input { Origin: { } origin } when origin.Model != this =>
            throw Mistake($"uses {origin.Name}, which belongs to another model. Declare {origin.Name} in this model."),
        Placeholder => throw Mistake("uses the state of a scan or an ODE outside its function. Use the result of that call instead."),
        var operation => operation is not null,
    }, name);

    // A NaN is allowed where something may mask it: under Where, or in an array that is only gathered from.
    private void CheckForNaN(string name, Node root) => Check(root, _freeOfNaN, _checkNumbers ??= node =>
    {
        if (node.Range.MayBeNaN && node.Values is { } values)
        {
            string place = node.Shape.Rank == 0
                ? "a number that"
                : $"data ({node.Shape}) whose element {node.Shape.Subscript(Array.FindIndex(values, double.IsNaN))}";
            throw Mistake($"uses {place} is NaN. Remove or fill in that value, or mask it with Where.");
        }

        return node.Arity > 0
            && !(node.Operation is Gather or Lookup or Recurrence || node.Is(Functions.Where) || node.Is(Functions.MultiplyUnlessZero));
    }, name);

    private void Check(Node root, NodeSet passed, Func<Node, bool> visit, string name)
    {
        _beingChecked = name;
        Traversal.Visit(root, passed, visit);
    }

    // A walk that is cut short leaves nodes marked that it has not passed, so the next one starts afresh.
    private ModelException Mistake(string predicate)
    {
        (_owned, _freeOfNaN) = (new(), new());
        return new ModelException($"{_beingChecked} {predicate}");
    }
}
