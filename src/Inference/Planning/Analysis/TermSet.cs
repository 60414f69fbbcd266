using Inference.Graph;

namespace Inference.Planning;

/// <summary>The terms of a log density, in order, found by the inputs of one kind that they read.</summary>
internal sealed class TermSet
{
    private readonly Dependence _kinds;
    private readonly List<Node?> _terms = [];
    private readonly Dictionary<Node, List<int>> _readers = [];

    public TermSet(IEnumerable<Node> terms, Dependence kinds)
    {
        _kinds = kinds;
        Add(terms);
    }

    public IEnumerable<Node> All => _terms.OfType<Node>();

    public static IEnumerable<Node> InputsOf(IEnumerable<Node> roots, Dependence kinds) =>
        Traversal.Order(roots, node => (node.Dependence & kinds) == 0)
            .Where(node => node.Operation is Input && (node.Dependence & kinds) != 0);

    public IEnumerable<int> PlacesOf(Node input) => _readers.GetValueOrDefault(input, []).Where(place => _terms[place] is not null);

    public Node[] Involving(Node input) => [.. PlacesOf(input).Select(place => _terms[place]!)];

    /// <summary>Puts other terms in place of all that involve an input.</summary>
    public void Replace(Node input, IEnumerable<Node> terms)
    {
        _readers.GetValueOrDefault(input)?.ForEach(place => _terms[place] = null);
        Add(terms);
    }

    private void Add(IEnumerable<Node> terms)
    {
        foreach (Node term in terms)
        {
            foreach (Node input in InputsOf([term], _kinds))
            {
                _readers.TryAdd(input, []);
                _readers[input].Add(_terms.Count);
            }

            _terms.Add(term);
        }
    }
}
