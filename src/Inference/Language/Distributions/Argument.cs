using System.Globalization;
using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>An argument of a distribution, with the numbers that it may hold.</summary>
/// <param name="Name">Its name in the distribution's signature.</param>
/// <param name="Value">What was given.</param>
/// <param name="Allowed">What each element may be.</param>
/// <param name="Rank">
/// How much of it one draw needs: 0 for an element, 1 for a vector (so that a matrix has a row a draw), and 2 for the whole.
/// </param>
internal sealed record Argument(string Name, Expr Value, Support Allowed, int Rank = 0)
{
    public Expr Value { get; } = Value ?? throw new ArgumentNullException(Name);

    /// <summary>Whether this is no argument of its own, but something that follows from the others and has to be checked.</summary>
    public bool IsCondition { get; private init; }

    /// <summary>The arrangement of the draws that it has values for.</summary>
    public Shape Batch => Rank == 0 ? Value.Shape : Rank == 1 && Value.Rank == 2 ? Shape.Vector(Value.Rows) : Shape.Scalar;

    /// <summary>How many numbers one draw needs.</summary>
    public int Width => Rank == 0 ? 1 : Rank == 1 && Value.Rank == 2 ? Value.Columns : Value.Length;

    /// <summary>For each draw, 0 if the argument is allowed and -∞ if not. Null for data, which are checked at once.</summary>
    public Expr? Requirement => Value.IsData ? null
        : Rank == 1 && Rows.OriginOf(Value) is var (table, index) && Allowed is { Lower: null or { Rank: 0 }, Upper: null or { Rank: 0 } }
            ? RequirementOf(table)?[index]
            : RequirementOf(Value);

    public static Argument Real(string name, Expr value) => new(name, value, Support.Real);

    public static Argument Extended(string name, Expr value) => new(name, value, Support.Extended);

    public static Argument Positive(string name, Expr value) => new(name, value, Support.Positive);

    public static Argument Probability(string name, Expr value) => new(name, value, Support.Probability);

    public static Argument Count(string name, Expr value) => new(name, value, Support.Count);

    public static Argument Condition(string name, Expr value, Support allowed, int rank = 0) =>
        new(name, value, allowed, rank) { IsCondition = true };

    /// <summary>A vector with an element a class, or a matrix with such a row for each draw.</summary>
    public static Argument Vector(string owner, string name, Expr value, Support allowed) =>
        value is { Rank: 0 or > 2 } or { Rank: 1, Length: 0 } or { Columns: 0 }
            ? throw new ModelException(
                $"{owner} needs {name} as a vector with at least one element, but got {value.Shape}. For equal ones, use Repeat.")
            : new(name, value, allowed, 1);

    /// <summary>Chances that sum to 1.</summary>
    public static Argument[] Simplex(string owner, string name, Expr value) =>
        [Vector(owner, name, value, Support.NonNegative), Condition($"The sum of {name}", Rows.Sums(value), Support.About(1))];

    /// <summary>The numbers, if they are a few data; otherwise the argument's name.</summary>
    public override string ToString()
    {
        if (!Value.IsData || Value.Rank >= 2 || Value.Length > 8)
        {
            return Name;
        }

        string numbers = string.Join(", ", Support.ValuesOf(Value).Select(value => value.ToString("G6", CultureInfo.InvariantCulture)));
        return Value.Rank == 0 ? numbers : $"[{numbers}]";
    }

    private Expr? RequirementOf(Expr value) =>
        Allowed.Requirement(value) is not { } term ? null : Rank switch { 0 => term, 1 => Rows.Sums(term), _ => Sum(term) };
}
