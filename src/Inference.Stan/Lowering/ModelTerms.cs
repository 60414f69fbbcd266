using Inference.Stan.Evaluation;
using Inference.Stan.Library;
using Inference.Stan.Syntax;
using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;

namespace Inference.Stan.Lowering;

/// <summary>Gathers what each statement adds over all its runs, and then declares that in the model as one vector.</summary>
internal sealed class ModelTerms(Model model) : ITerms
{
    private readonly Dictionary<(Position Site, string? Observed), (List<Value> Terms, List<Value> Data)> _added = [];
    private readonly Dictionary<(Position Site, string Name, Univariate Family, bool IsObserved), List<Value[]>> _sampled = [];
    private readonly Dictionary<(Position Site, Domain Domain, string Subject), (HashSet<Value> Seen, List<Value> Values)> _required = [];
    private readonly Dictionary<(Position Site, string Reason), List<Value>> _rejected = [];
    private readonly List<Value> _jacobians = [];

    public void Add(Position site, Value terms, (string Name, Value Values)? observed = null)
    {
        terms = Flatten(terms).Copy();
        (List<Value> list, List<Value> data) = Entry(_added, (site, observed?.Name), () => ([], []));
        list.Add(terms);
        if (observed is var (_, values))
        {
            bool isSingle = values.Count == terms.Count && values.Reference is not Container { IsNested: true };
            data.Add(isSingle ? values.Copy() : Matrices.Fill(Form.Vector, terms.Count, 1, double.NaN));
        }
    }

    public void Add(Position site, string name, Univariate family, Arguments a)
    {
        if (CommonShape(a.Values) is not { Count: 0 })
        {
            family.Check(a.Host, a.Values, first: 0, onlyKnown: true);
            Entry(_sampled, (site, name, family, a[0].IsKnown), () => []).Add(Array.ConvertAll(a.Values, value => value.Copy()));
        }
    }

    public void AddJacobian(Value term) => _jacobians.Add(term);

    public void Require(Position site, Value value, Domain domain, string subject)
    {
        (HashSet<Value> seen, List<Value> values) = Entry(_required, (site, domain, subject), () => ([], []));
        if (seen.Add(value.IsScalar ? value : new(-1, value.Expr)))
        {
            values.Add(value.Copy());
        }
    }

    public void Reject(Position site, Value condition, string reason) => Entry(_rejected, (site, reason), () => []).Add(condition);

    /// <summary>Declares all that was gathered.</summary>
    /// <param name="machine">Told which statement is at hand, for messages.</param>
    /// <param name="taken">The names that are in use, to which those of the observations are added.</param>
    public void Declare(Machine machine, HashSet<string> taken)
    {
        foreach (((Position site, string name, Univariate family, bool isObserved), List<Value[]> runs) in _sampled)
        {
            machine.At = site;
            Value[] columns = [.. Enumerable.Range(0, runs[0].Length).Select(k => Column(runs, k, keepsScalar: k > 0))];
            if (isObserved && family.Name is "normal" or "lognormal"
                && columns[1].Reference is Container { IsPacked: false, IsKnown: false } means)
            {
                columns[1] = SharedScalars.SpelledOut(means.ToArray());
            }

            Distribution distribution = family.Make(columns[1..]);
            if (!isObserved || !TryObserve(Unique(name, site, taken), distribution, columns[0].Numbers))
            {
                AddChecked(site, name, family, columns);
                machine.Unclassified.UnionWith(isObserved ? [site] : []);
            }
        }

        foreach (((Position site, string? name), (List<Value> terms, List<Value> data)) in _added)
        {
            machine.At = site;
            Container all = Join(terms);
            RequireNumbers(all);
            if (name is null || all.IsKnown)
            {
                model.AddLogDensity($"the term ({site})", all.Packed);
                continue;
            }

            // Where a term belongs to no single number, as under a multivariate normal, the terms' places stand in for the data.
            double[] values = Join(data).Numbers;
            bool areSingle = Array.TrueForAll(values, double.IsFinite);
            model.Observe(
                Unique(areSingle ? name : $"{name}_term", site, taken),
                Dist.Custom(name, _ => all.Packed),
                areSingle ? values : [.. values.Select((_, i) => i + 1.0)]);
        }

        foreach (((Position site, Domain domain, string subject), (_, List<Value> values)) in _required)
        {
            machine.At = site;
            model.AddLogDensity(
                "the log density", Fn.RejectIf(domain.Violated!(Join(values).Packed), $"{site}: {subject} must be {domain.Wanted}"));
        }

        foreach (((Position site, string reason), List<Value> conditions) in _rejected)
        {
            machine.At = site;
            model.AddLogDensity("the log density", Fn.RejectIf(Join(conditions).Packed, Cause(site, reason)));
        }

        if (_jacobians.Count > 0)
        {
            model.AddLogJacobian(Join(_jacobians).Packed);
        }
    }

    /// <summary>What a rejection is counted under. The engine's messages go on after it.</summary>
    public static string Cause(Position site, string reason) => $"{site}: {reason.TrimEnd('.')}";

    private static TValue Entry<TKey, TValue>(Dictionary<TKey, TValue> entries, TKey key, Func<TValue> create)
        where TKey : notnull => entries.TryGetValue(key, out TValue? found) ? found : entries[key] = create();

    private static string Unique(string name, Position site, HashSet<string> taken)
    {
        string unique = name;
        for (int copy = 1; !taken.Add(unique); copy++)
        {
            unique = FormattableString.Invariant($"{name}_line{site.Line}{(copy > 1 ? $"_{copy}" : "")}");
        }

        return unique;
    }

    /// <summary>One argument of all runs of a statement end to end, with each scalar repeated to the length of its run.</summary>
    public static Value Column(List<Value[]> runs, int k, bool keepsScalar)
    {
        Value first = runs[0][k];
        if (keepsScalar && first.IsScalar && runs.TrueForAll(run => run[k] == first))
        {
            return first;
        }

        return Join([.. runs.Select(run => run[k].IsScalar && CommonShape(run) is { } shape ? shape.Select(_ => run[k]) : run[k])]);
    }

    private static void RequireNumbers(Container terms)
    {
        for (int i = 0; i < terms.Count && !terms.IsPacked; i++)
        {
            if (terms[i] is { IsNumber: true, Number: double.NaN or double.NegativeInfinity })
            {
                throw Fault.Error(
                    $"This adds {terms[i]} to the log density whatever the parameters are. Check that all it uses has been set.");
            }
        }
    }

    // The engine observes no value on an open bound of the support, such as 0 under a gamma, where Stan takes the density's limit.
    private bool TryObserve(string name, Distribution distribution, double[] values)
    {
        try
        {
            model.Observe(name, distribution, values);
            return true;
        }
        catch (ModelException)
        {
            return false;
        }
    }

    private void AddChecked(Position site, string name, Univariate family, Value[] columns)
    {
        Value[] known = [.. columns.Select(column => column.IsKnown ? column : double.NaN)];
        if (columns[0].IsKnown && family.Name is "binomial" or "binomial_logit" or "beta_binomial"
            && Array.FindIndex((known[0] > known[1]).Numbers, exceeds => exceeds != 0) is >= 0 and var bad)
        {
            throw Fault.Error($"Value {bad + 1} of {name} here is {known[0][bad]}, but there are only {known[1][bad]} trials.");
        }

        model.AddLogDensity($"the log density of {name} ({site})", family.Make(columns[1..]).LogDensity(columns[0].Expr));
    }
}
