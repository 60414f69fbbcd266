namespace Inference.Stan.Syntax;

internal enum Kind
{
    Int,
    Real,
    Vector,
    RowVector,
    Matrix,
    Tuple,
    Void,
    Function,
}

/// <summary>A type without sizes or constraints: a kind of element within some array dimensions.</summary>
internal sealed record StanType(Kind Kind, int Dimensions = 0, StanType[]? Parts = null)
{
    public static readonly StanType Int = new(Kind.Int), Real = new(Kind.Real), Vector = new(Kind.Vector), RowVector = new(Kind.RowVector);
    public static readonly StanType Matrix = new(Kind.Matrix), Void = new(Kind.Void), Function = new(Kind.Function);

    public bool IsInt => this is { Kind: Kind.Int, Dimensions: 0 };

    public bool IsScalar => this is { Kind: Kind.Int or Kind.Real, Dimensions: 0 };

    public bool IsTuple => this is { Kind: Kind.Tuple, Dimensions: 0 };

    public bool IsNumeric => Kind <= Kind.Matrix;

    public bool HoldsInts => Kind == Kind.Int || (Parts?.Any(part => part.HoldsInts) ?? false);

    public bool HoldsReals => Parts?.Any(part => part.HoldsReals) ?? Kind != Kind.Int;

    /// <summary>The same type with reals in place of integers.</summary>
    public StanType Promoted => Kind == Kind.Int ? this with { Kind = Kind.Real } : this;

    public StanType InArray(int dimensions = 1) => this with { Dimensions = Dimensions + dimensions };

    /// <summary>How many integers must be promoted to store a value of the other type in this one; -1 if it cannot be stored.</summary>
    public int CostOf(StanType given)
    {
        if (Dimensions != given.Dimensions || Parts?.Length != given.Parts?.Length)
        {
            return -1;
        }

        if (Parts is not null)
        {
            return CostOf(Parts, given.Parts!);
        }

        if (Kind == given.Kind)
        {
            return 0;
        }

        return Kind == Kind.Real && given.Kind == Kind.Int ? 1 : -1;
    }

    public static int CostOf(IReadOnlyList<StanType> wanted, IReadOnlyList<StanType> given)
    {
        int total = wanted.Count == given.Count ? 0 : -1;
        for (int i = 0; i < wanted.Count && total >= 0; i++)
        {
            int cost = wanted[i].CostOf(given[i]);
            total = cost < 0 ? -1 : total + cost;
        }

        return total;
    }

    public bool Accepts(StanType given) => CostOf(given) >= 0;

    /// <summary>The narrowest type that holds both, if there is one.</summary>
    public StanType? CommonWith(StanType other)
    {
        if (Parts is not null && Parts.Length == other.Parts?.Length && Dimensions == other.Dimensions)
        {
            StanType[] parts = [.. Parts.Zip(other.Parts, (a, b) => a.CommonWith(b)).OfType<StanType>()];
            return parts.Length == Parts.Length ? this with { Parts = parts } : null;
        }

        if (Accepts(other))
        {
            return this;
        }

        return other.Accepts(this) ? other : null;
    }

    public bool Equals(StanType? other) => other is not null && CostOf(other) == 0;

    public override int GetHashCode() => HashCode.Combine(Kind, Dimensions);

    public override string ToString() => (Dimensions == 0 ? "" : $"array[{new string(',', Dimensions - 1)}] ") + Kind switch
    {
        Kind.RowVector => "row_vector",
        Kind.Tuple => $"tuple({string.Join(", ", Parts!.AsEnumerable())})",
        _ => Kind.ToString().ToLowerInvariant(),
    };
}
