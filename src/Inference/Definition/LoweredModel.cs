using Inference.Graph;

namespace Inference;

internal enum TermKind
{
    Prior,
    Jacobian,
    Observation,
    Added,
}

/// <summary>A part of the log density, which is the sum of all elements of all terms.</summary>
/// <param name="Kind">Where it comes from.</param>
/// <param name="Name">The unknown or observation that it belongs to.</param>
/// <param name="Value">The term.</param>
internal sealed record Term(TermKind Kind, string Name, Node Value);

/// <summary>Turns declarations into the terms of a log density over free numbers, by applying each unknown's constraint.</summary>
internal sealed class LoweredModel
{
    // The values of the unknowns whose constraints have been changed, and what takes their place.
    private readonly Dictionary<Node, Node> _replaced = [];

    public LoweredModel(IEnumerable<Declaration> declarations)
    {
        Terms.Capacity = declarations.TryGetNonEnumeratedCount(out int count) ? count + 64 : 0;
        foreach (Declaration declaration in declarations)
        {
            switch (declaration)
            {
                case Unknown unknown:
                    Add(unknown);
                    break;
                case Observation data:
                    Observations.Add(_replaced.Count == 0 ? data : data with { LogLikelihood = Translate(data.LogLikelihood) });
                    Terms.Add(new Term(TermKind.Observation, data.Name, Observations[^1].Term.Node));
                    break;
                case AddedTerm term:
                    Terms.Add(new Term(term.IsJacobian ? TermKind.Jacobian : TermKind.Added, term.Name, Translate(term.Value).Node));
                    break;
                case KeptValue tracked:
                    Kept.Add(tracked with { Value = Translate(tracked.Value) });
                    break;
            }
        }
    }

    public List<Unknown> Unknowns { get; } = [];

    public List<Observation> Observations { get; } = [];

    public List<KeptValue> Kept { get; } = [];

    public List<Term> Terms { get; } = [];

    /// <summary>
    /// An expression that the user wrote, such as a distribution's argument, in terms of the unknowns as they are lowered.
    /// </summary>
    public Expr Translate(Expr written) => _replaced.Count == 0 ? written : new(Replace(written.Node, _replaced));

    private static Node Replace(Node node, Dictionary<Node, Node> replaced) => Traversal.Substitute([node], replaced.GetValueOrDefault)[0];

    private void Add(Unknown declared)
    {
        (Expr value, Expr logJacobian) = declared.Constraint.Constrain(new(declared.Input), declared.Value.Shape);
        logJacobian = Translate(logJacobian);
        Unknown unknown = declared;
        if (declared.Constraint != declared.ValueConstraint)
        {
            // The traced prior may read the free numbers, and may assume the old constraint's bounds.
            value = Translate(value);
            var symbol = new Node(new Placeholder(), declared.Value.Shape);
            Node logPrior = Replace(declared.Prior.LogDensity(new(symbol)).Node, new(_replaced) { [symbol] = value.Node });
            _replaced[declared.Value.Node] = value.Node;
            unknown = declared with { Value = value, ValueConstraint = declared.Constraint, LogPrior = new(logPrior) };
        }
        else if (_replaced.Count > 0)
        {
            // Its bounds or its prior may read an unknown that has been replaced.
            unknown = declared with { Value = Translate(declared.Value), LogPrior = Translate(declared.LogPrior) };
            _replaced[declared.Value.Node] = unknown.Value.Node;
        }

        Unknowns.Add(unknown);
        Terms.Add(new Term(TermKind.Prior, unknown.Name, unknown.LogPrior.Node));
        Terms.Add(new Term(TermKind.Jacobian, unknown.Name, logJacobian.Node));
        if (unknown.IsKept)
        {
            Kept.Add(
                new KeptValue(unknown.Name, unknown.Shaped is { } shaped ? Translate(shaped) : unknown.Value, unknown.Labels, unknown));
        }
    }
}
