using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Library;

internal delegate Value Body(Arguments a);

/// <summary>One form of a function. Without a body it passes the type check, and is refused when it is run.</summary>
internal sealed record Overload(string Group, Signature Signature, Body? Body)
{
    /// <summary>Whether it runs only on known numbers.</summary>
    public bool HasNoGradient { get; init; }

    /// <summary>For a function that takes a function: from the arguments' types, what that is given and must return.</summary>
    public Func<StanType[], (StanType[] Takes, StanType Returns)>? Callback { get; init; }

    /// <summary>Where this is a log density, its distribution.</summary>
    public Family? Family { get; init; }
}

/// <summary>Stan's functions by name. The first overload that fits the arguments is the one that is called.</summary>
internal sealed class FunctionTable
{
    private readonly Dictionary<string, List<Overload>> _overloads = [];

    /// <summary>The heading under which the manual lists the functions that are added next.</summary>
    public string Group { get; set; } = "";

    public IEnumerable<string> Names => _overloads.Keys;

    public IReadOnlyList<Overload> this[string name] => _overloads.GetValueOrDefault(name) ?? [];

    public Overload? Find(string name, StanType[] types) =>
        this[name].FirstOrDefault(overload => overload.Signature.Match(types) is not null);

    public void Add(string names, Overload overload)
    {
        foreach (string name in names.Split(' '))
        {
            _overloads.TryAdd(name, []);
            _overloads[name].Add(overload);
        }
    }

    /// <param name="names">One name, or several between spaces.</param>
    /// <param name="signatures">One signature, or several between semicolons.</param>
    /// <param name="body">What it does.</param>
    public void Add(string names, string signatures, Body? body) =>
        Array.ForEach(signatures.Split(';'), signature => Add(names, new Overload(Group, new(signature), body)));

    public void Add(string names, string signature, Func<StanType[], StanType?> rule, Body? body) =>
        Add(names, new Overload(Group, new(signature) { Rule = rule }, body));

    public void AddForData(string names, string signatures, Body body) => Array.ForEach(
        signatures.Split(';'),
        signature => Add(names, new Overload(Group, new(signature), a => body(a.OfData())) { HasNoGradient = true }));

    public void Unary(string names, Func<Value, Value> function) => Add(names, "numeric -> ^0", a => function(a[0]));

    public void Binary(string names, Func<Value, Value, Value> function) =>
        Add(names, "numeric, numeric -> ?", types => Broadcast(types)?.Promoted, a => function(a[0], a[1]));

    /// <summary>The type of a function of two arguments that works element by element, or null if their shapes cannot be paired.</summary>
    public static StanType? Broadcast(StanType[] types)
    {
        (StanType a, StanType b) = (types[0], types[1]);
        if (a.IsScalar || b.IsScalar)
        {
            return a.IsScalar ? b : a;
        }

        // An array of integers pairs with a vector or a matrix of the same rank.
        (StanType ints, StanType other) = a.Kind == Kind.Int ? (a, b) : (b, a);
        int rank = other.Dimensions + other.Kind switch { Kind.Matrix => 2, Kind.Vector or Kind.RowVector => 1, _ => 0 };
        return a == b || (ints.Kind == Kind.Int && ints.Dimensions == rank) ? other : null;
    }
}
