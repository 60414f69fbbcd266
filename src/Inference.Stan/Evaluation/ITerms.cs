using Inference.Stan.Library;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Evaluation;

/// <summary>
/// Where the parts of a log density go. Each comes with the place of its statement, so that a loop's parts can be joined.
/// </summary>
internal interface ITerms
{
    /// <summary>Adds the sum of a scalar or a container.</summary>
    /// <param name="site">The statement.</param>
    /// <param name="terms">What it adds.</param>
    /// <param name="observed">If the terms are the log likelihood of data, the data's name and values.</param>
    void Add(Position site, Value terms, (string Name, Value Values)? observed = null);

    /// <summary>Adds the log density of values, which come first, under a distribution whose arguments follow.</summary>
    void Add(Position site, string name, Univariate family, Arguments a);

    void AddJacobian(Value term);

    /// <summary>Rejects the positions at which a value that depends on parameters leaves its domain.</summary>
    void Require(Position site, Value value, Domain domain, string subject);

    /// <summary>Rejects the positions at which a condition on parameters is not 0.</summary>
    void Reject(Position site, Value condition, string reason);
}

/// <summary>The log density at known parameters, without Jacobians.</summary>
internal sealed class Total : ITerms
{
    public double Value { get; private set; }

    public void Add(Position site, Value terms, (string Name, Value Values)? observed = null) => Value += Arithmetic.Sum(terms).Known;

    public void Add(Position site, string name, Univariate family, Arguments a) => Add(site, family.Terms(a));

    public void AddJacobian(Value term)
    {
    }

    public void Require(Position site, Value value, Domain domain, string subject) => throw Values.Value.NotKnown();

    public void Reject(Position site, Value condition, string reason) => throw Values.Value.NotKnown();
}
