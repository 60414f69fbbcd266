using Inference.Graph;
using static Inference.Graph.Functions;

namespace Inference.Planning;

/// <summary>Derives an unknown's conditional distribution where its prior is conjugate to everything that depends on it.</summary>
internal sealed class Conjugacy(ModelDefinition model)
{
    private readonly TermSet _terms = new(model.Terms.Select(term => term.Value), Dependence.Continuous);
    private readonly Dictionary<string, Unknown> _unknowns = model.Unknowns.ToDictionary(unknown => unknown.Name);
    private readonly Dictionary<string, Observation> _observations = model.Observations.ToDictionary(observation => observation.Name);

    /// <summary>The update; or null, with the reason that there is none.</summary>
    public ConjugateUpdate? TryDerive(Unknown unknown, out string obstacle)
    {
        obstacle = $"its prior, {unknown.Prior}, is not a Normal, Gamma, Exponential, InverseGamma, Beta or Dirichlet";
        if (Prior(unknown) is not var (family, first, second))
        {
            return null;
        }

        Shape shape = Shape.Vector(unknown.Value.Length);
        Node[] sums = [Nodes.Broadcast(first, shape), Nodes.Broadcast(second, shape)];
        foreach (Term term in _terms.PlacesOf(unknown.Input).Select(place => model.Terms[place]).Where(term =>
            term.Name != unknown.Name || term.Kind == TermKind.Added))
        {
            obstacle = $"{term.Name} does not depend on it in a way that is conjugate to {unknown.Prior}";
            if (ChildOf(term, unknown) is not { } child || Statistics(family, child) is not var (index, shares))
            {
                return null;
            }

            Shape each = Shape.Vector(child.Value.Length);
            for (int k = 0; k < sums.Length; k++)
            {
                sums[k] += AddByIndex(Nodes.Broadcast(shares[k], each), Nodes.Broadcast(index, each), shape);
            }
        }

        return new ConjugateUpdate(family, Nodes.Concat(sums), Rows.Width(unknown.Value.Shape));
    }

    /// <summary>The family, with the prior's share of the two sums that <see cref="ConjugateFamily"/> describes.</summary>
    private static (ConjugateFamily, Node, Node)? Prior(Unknown unknown) => (unknown.Prior.Family, ArgumentsOf(unknown.Prior)) switch
    {
        (nameof(Dist.Normal), [var mean, var sd]) =>
            (ConjugateFamily.Normal, 1 / Square.Of(sd), (mean - unknown.Value.Node) / Square.Of(sd)),
        (nameof(Dist.Gamma), [var shape, var rate]) => (ConjugateFamily.Gamma, shape, rate),
        (nameof(Dist.Exponential), [var rate]) => (ConjugateFamily.Gamma, 1, rate),
        (nameof(Dist.InverseGamma), [var shape, var scale]) => (ConjugateFamily.InverseGamma, shape, scale),
        (nameof(Dist.Beta), [var a, var b]) => (ConjugateFamily.Beta, a, b),
        (nameof(Dist.Uniform), [var lower, var upper]) when lower.IsConstant(0) && upper.IsConstant(1) => (ConjugateFamily.Beta, 1, 1),
        (nameof(Dist.Dirichlet), _) => (ConjugateFamily.Dirichlet, Rows.Like(unknown.Prior.Arguments[0].Value, unknown.Value).Node, 0),
        _ => null,
    };

    /// <summary>
    /// For each of a child's values, the element of the unknown that it informs and what it adds to that element's two sums.
    /// </summary>
    private static (Node Index, Node[] Shares)? Statistics(ConjugateFamily family, Child child)
    {
        (Monomial form, Node y, Node[] given) = (child.Form, child.Value.Node, ArgumentsOf(child.Distribution));
        (Node index, Node c) = (form.Index, form.Factor);

        // The inverse of an inverse gamma is a gamma.
        double power = family == ConjugateFamily.InverseGamma ? -form.Power : form.Power;
        return (family == ConjugateFamily.InverseGamma
            ? ConjugateFamily.Gamma
            : family, child.Distribution.Family, child.Argument, power) switch
        {
            (ConjugateFamily.Normal, nameof(Dist.Normal), "mean", 1) =>
                (index, [Square.Of(c / given[1]), c * (y - given[0]) / Square.Of(given[1])]),
            _ when form.HasOffset => null,
            (ConjugateFamily.Gamma, nameof(Dist.Normal), "sd", -0.5) => (index, [0.5, 0.5 * Square.Of((y - given[0]) / c)]),
            (ConjugateFamily.Gamma, nameof(Dist.Poisson), "rate", 1) => (index, [y, c]),
            (ConjugateFamily.Gamma, nameof(Dist.Exponential), "rate", 1) => (index, [1, c * y]),
            (ConjugateFamily.Gamma, nameof(Dist.Gamma), "rate", 1) => (index, [given[0], c * y]),
            _ when form.Scale is not null => null,
            (ConjugateFamily.Beta, nameof(Dist.Bernoulli), "p", 1) => (index, [y, 1 - y]),
            (ConjugateFamily.Beta, nameof(Dist.Binomial), "p", 1) => (index, [y, given[0] - y]),
            (ConjugateFamily.Dirichlet, nameof(Dist.Categorical), "p", 1) => (Rows.Pick(ByClass(), child.Value).Node, [1, 0]),
            (ConjugateFamily.Dirichlet, nameof(Dist.Multinomial), "p", 1) => (Rows.Like(ByClass(), child.Value).Node, [y, 0]),
            _ => null,
        };

        Expr ByClass() => new(Nodes.Broadcast(index, given[^1].Shape));
    }

    private static Node[] ArgumentsOf(Distribution distribution) =>
        Array.ConvertAll(distribution.Arguments, argument => argument.Value.Node);

    private static Node AddByIndex(Node values, Node index, Shape shape) =>
        shape.Length == 1 ? Nodes.Sum(Where.Of(Equal.Of(index, 0), values, 0)) : new Node(new Tally(), shape, values, index);

    /// <summary>The term as a variable with one argument that is a monomial in the unknown; null if it is anything else.</summary>
    private Child? ChildOf(Term term, Unknown parent)
    {
        (Distribution Distribution, Expr Value)? variable = term.Kind switch
        {
            TermKind.Prior => (_unknowns[term.Name].Prior, _unknowns[term.Name].Value),
            TermKind.Observation when _observations[term.Name] is { HasMissing: false } data => (data.Distribution, data.Values),
            _ => null,
        };
        return variable is var (distribution, value) && !Reads(value) && Array.FindAll(distribution.Arguments, each =>
            Reads(each.Value)) is [var argument]
            && Monomial.Of(argument.Value.Node, parent) is { } form ? new(distribution, value, argument.Name, form) : null;

        bool Reads(Expr expr) => Traversal.Dependents([expr.Node], [parent.Input]).Contains(expr.Node);
    }

    private sealed record Child(Distribution Distribution, Expr Value, string Argument, Monomial Form);
}
