using Inference.Graph;
using Inference.Numerics;

namespace Inference;

// What keeps a C# loop over many rows small: common numbers and what follows from one scalar are made once, and data are worked out.
public sealed partial class Expr
{
    private const int CommonWholeNumbers = 256, MostRemembered = 4;

    private static readonly Expr?[] s_common = new Expr?[CommonWholeNumbers + 6];

    // The elements that have been read, for an array; a list of what has been derived, for a scalar.
    private object? _known;

    /// <summary>What a formula makes of this expression. For a scalar, the same key gives the same result again.</summary>
    internal Expr? Derived<TKey>(TKey key, Func<TKey, Expr, Expr?> formula)
        where TKey : class
    {
        if (Rank > 0 || IsData)
        {
            return formula(key, this);
        }

        int count = 0;
        for (var known = _known as Derivation; known is not null; known = known.Next, count++)
        {
            if (ReferenceEquals(known.Key, key))
            {
                return known.Result;
            }
        }

        Expr? result = formula(key, this);
        _known = count < MostRemembered ? new Derivation(key, result, _known as Derivation) : _known;
        return result;
    }

    private static Expr Number(double value)
    {
        int place = value switch
        {
            >= 0 and < CommonWholeNumbers when value == (int)value && !double.IsNegative(value) => (int)value,
            -1 => CommonWholeNumbers,
            0.5 => CommonWholeNumbers + 1,
            -0.5 => CommonWholeNumbers + 2,
            double.PositiveInfinity => CommonWholeNumbers + 3,
            double.NegativeInfinity => CommonWholeNumbers + 4,
            Special.LogSqrtTwoPi => CommonWholeNumbers + 5,
            _ => -1,
        };
        if (place >= 0 && s_common[place] is null)
        {
            Interlocked.CompareExchange(ref s_common[place], new Expr(value), null);
        }

        return place < 0 ? new Expr(value) : s_common[place]!;
    }

    /// <summary>The result of a function of scalars, if the numbers among them settle it.</summary>
    private static Expr? Settled(Elementwise function, ReadOnlySpan<Expr> arguments)
    {
        if (ReferenceEquals(function, Functions.Where) && arguments[0].Node.Number is { } condition)
        {
            // A NaN stays under its mask, where the model's check allows it.
            Expr taken = arguments[condition != 0 ? 1 : 2];
            return taken.Node.Range.MayBeNaN && taken.IsData ? null : taken;
        }

        Span<double> numbers = [0, 0, 0, 0];
        for (int i = 0; i < arguments.Length; i++)
        {
            if (arguments[i].Node.Number is not { } number)
            {
                return null;
            }

            numbers[i] = number;
        }

        // A link is left to the compiler, which may be asked for its log.
        bool isLink =
            function == Functions.Exp || function == Functions.InvLogit || function == Functions.Expm1 || function == Functions.Tanh;
        double value = isLink ? double.NaN : function.Evaluate(numbers[0], numbers[1], numbers[2], numbers[3]);
        return double.IsNaN(value) ? null : Number(value);
    }

    private Expr Element(int position)
    {
        if (Node.Values is { } values && !double.IsNaN(values[position]))
        {
            return Number(values[position]);
        }

        var elements = (Expr?[])(_known ??= new Expr?[Length]);
        return elements[position] ??= new(Nodes.Element(Node, position));
    }

    private sealed record Derivation(object Key, Expr? Result, Derivation? Next);
}
