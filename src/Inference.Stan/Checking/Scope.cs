using Inference.Stan.Syntax;

namespace Inference.Stan.Checking;

/// <summary>The names that are visible at a place in a program, and the block or function that the place is in.</summary>
internal sealed class Scope(ILookup<string, FunctionDefinition> functions, FunctionDefinition? function = null)
{
    private readonly Dictionary<string, Symbol> _visible = [];
    private readonly Stack<string> _order = [];

    public ILookup<string, FunctionDefinition> Functions => functions;

    public FunctionDefinition? Function => function;

    public Section Section { get; set; }

    /// <summary>How many variables have been declared, visible or not.</summary>
    public int Slots { get; private set; }

    public IEnumerable<string> Names => _visible.Keys;

    /// <summary>The variables that have been looked up.</summary>
    public HashSet<Symbol> Read { get; } = [];

    public Symbol? Find(string name)
    {
        if (_visible.TryGetValue(name, out Symbol? symbol))
        {
            Read.Add(symbol);
        }

        return symbol;
    }

    public bool IsInFunction(params string[] suffixes) => function is not null && Suffixes.Has(function.Name, suffixes);

    public Symbol Declare(Position at, string name, StanType type, bool isGlobal = false, string? readOnlyAs = null, bool isData = false)
    {
        if (_visible.ContainsKey(name) || (function is null && functions.Contains(name)))
        {
            throw at.Error($"The name {name} is already in use. Choose another.");
        }

        if (Suffixes.Has(name, Suffixes.Unnormalised))
        {
            throw at.Error("Only a function's name can end in _lupdf or _lupmf. Choose another.");
        }

        _order.Push(name);
        return _visible[name] = new(name, type, Section, Slots++)
        {
            IsGlobal = isGlobal,
            ReadOnlyAs = readOnlyAs,
            IsData = isData || !type.HoldsReals || Section is Section.Data or Section.TransformedData or Section.GeneratedQuantities,
        };
    }

    /// <summary>Checks something whose declarations end with it.</summary>
    public void Within(Action check)
    {
        int before = _order.Count;
        check();
        while (_order.Count > before)
        {
            _visible.Remove(_order.Pop());
        }
    }
}
