using Inference.Stan.Evaluation;
using Inference.Stan.Library;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Lowering;

/// <summary>Learns each element's arguments, by running a parameter's statements with the elements' places as their values.</summary>
internal sealed class PriorArguments : ITerms
{
    private readonly HashSet<Position> _sites;

    // A check that is made within these would be lost with the statements.
    private readonly HashSet<Position> _arguments;
    private readonly List<Value[]> _runs = [];
    private bool _isConditional;

    private PriorArguments(Statement[] densities)
    {
        Call[] calls = [.. densities.Select(DensityCompiler.DensityOf).OfType<Call>()];
        _sites = [.. calls.Select(call => call.At)];
        _arguments = [.. calls.SelectMany(call => call.Descendants()).Select(part => part.At)];
    }

    /// <returns>Each argument as a scalar or with a value for each element; null unless every element has exactly one term.</returns>
    public static Value[]? Find(SizedType leaf, int slot, Statement[] densities, Step slice, Frame declared)
    {
        var found = new PriorArguments(densities);
        var frame = new Frame(declared.Machine.With(found), [.. declared.Slots]);
        frame.Slots[slot] = leaf.Assemble(_ => Container.Build(Form.Vector, leaf.Count, place => place));
        try
        {
            slice(frame);
            return found._isConditional ? null : found.InOrder(leaf.Count);
        }
        catch (InputException failure) when (failure is not Fault { Kind: FaultKind.Fatal })
        {
            // The whole program will come to the same failure, and report it in its turn.
            return null;
        }
    }

    public void Add(Position site, Value terms, (string Name, Value Values)? observed = null) => _isConditional |= _sites.Contains(site);

    public void Add(Position site, string name, Univariate family, Arguments a)
    {
        if (_sites.Contains(site))
        {
            _runs.Add(Array.ConvertAll(a.Values, value => value.Copy()));
        }
    }

    public void AddJacobian(Value term)
    {
    }

    public void Require(Position site, Value value, Domain domain, string subject) =>
        _isConditional |= _arguments.Contains(site);

    public void Reject(Position site, Value condition, string reason) => _isConditional |= _arguments.Contains(site);

    private Value[]? InOrder(int count)
    {
        if (_runs.Exists(run => !run[0].IsKnown || (Arithmetic.CommonShape(run)?.Count ?? 1) != run[0].Count))
        {
            return null;
        }

        int[] places = [.. _runs.SelectMany(run => run[0].Ints)], order = [.. Enumerable.Range(0, places.Length)];
        Array.Sort(places, order);
        if (!places.SequenceEqual(Enumerable.Range(0, count)))
        {
            return null;
        }

        return [.. Enumerable.Range(1, _runs[0].Length - 1).Select(k => ModelTerms.Column(_runs, k, keepsScalar: true) switch
        {
            var column when column.IsScalar || order.SequenceEqual(places) => column,
            var column => column.Items.Gather(Form.Vector, count, 1, (i, _) => order[i]),
        })];
    }
}
