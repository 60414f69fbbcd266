using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Library;

/// <summary>What a function of the library may ask of the machine that runs the program.</summary>
internal interface IHost
{
    RandomStream Random { get; }

    /// <summary>Rejects the position if any element is outside the domain: at once if it is known, and otherwise in the model.</summary>
    void Require(Value value, Domain domain, string subject);

    /// <summary>Whether this container of parameters is already held to be of a constrained type. If not, it is from now on.</summary>
    bool IsHeldTo(string type, Value value);

    void AddJacobian(Value term);

    /// <summary>Calls back from within a solver, where a rejection can only show as NaN in the result.</summary>
    Value Isolated(Func<Value> body);
}

/// <summary>One call of a function of the library.</summary>
internal readonly record struct Arguments(string Name, Value[] Values, StanType[] Types, IHost Host)
{
    public int Count => Values.Length;

    public Value this[int index] => Values[index];

    /// <summary>Whether no argument depends on a parameter. Functions do not count.</summary>
    public bool AreKnown => Array.TrueForAll(Values, value => value.IsKnown || value.Reference is Delegate);

    public void Require(Value value, Domain domain, string role) => Host.Require(value, domain, $"{role} of {Name}");

    /// <summary>For a function that has no gradient here.</summary>
    public Arguments OfData() => AreKnown ? this : throw Fault.Unsupported(
        $"{Name} of a value that depends on parameters", "It runs on data and in generated quantities.");
}
