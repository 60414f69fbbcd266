using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>Stan's operators, and the functions that are other names for them.</summary>
internal static class Operators
{
    private const string SameShapes = "vector, vector -> vector; row, row -> row; matrix, matrix -> matrix";
    private const string Broadcasting = "real, real -> real; real, dense -> =1; dense, real -> =0; " + SameShapes;

    public static void AddTo(FunctionTable t)
    {
        t.Add("+ add", "int, int -> int", a => Whole(a[0] + a[1]));
        t.Add("+ add", Broadcasting, a => a[0] + a[1]);
        t.Add("+ plus", "real|dense -> =0", a => a[0]);
        t.Add("- subtract", "int, int -> int", a => Whole(a[0] - a[1]));
        t.Add("- subtract", Broadcasting, a => a[0] - a[1]);
        t.Add("- minus", "numeric -> =0", a => -a[0]);
        t.Add("* multiply .* elt_multiply", "int, int -> int", a => Whole(a[0] * a[1]));
        t.Add(
            "* multiply",
            "real, real -> real; real, dense -> =1; dense, real -> =0; row, vector -> real; vector, row -> matrix; "
            + "matrix, vector|matrix -> =1; row, matrix -> row",
            a => Times(a[0], a[1]));
        t.Add(".* elt_multiply", Broadcasting, a => a[0] * a[1]);
        t.Add("/ divide %/% ./ elt_divide", "int, int -> int", a => Quotient(a[0], a[1]));
        t.Add("/ divide", "real, real -> real; dense, real -> =0; real, dense -> =1", a => a[0] / a[1]);
        t.Add("/ mdivide_right", "row|matrix, matrix -> =0", a => Transpose(Decompositions.Solve(Transpose(a[1]), Transpose(a[0]))));
        t.Add("\\ mdivide_left", "matrix, vector|matrix -> =1", a => Decompositions.Solve(a[0], a[1]));
        t.Add("./ elt_divide", Broadcasting, a => a[0] / a[1]);
        t.Add("% modulus", "int, int -> int", a => a[0] - (a[1] * Quotient(a[0], a[1])));
        t.Add("^", "real, real -> real; dense, real -> =0; real, dense -> =1", a => Pow(a[0], a[1]));
        t.Binary(".^ pow", (x, y) => Pow(Paired(x, y), Paired(y, x)));
        t.Add("' transpose", "vector -> row; row -> vector; matrix -> matrix", a => Transpose(a[0]));
        t.Add("== logical_eq", "real, real -> int", a => Equal(a[0], a[1]));
        t.Add("!= logical_neq", "real, real -> int", a => !Equal(a[0], a[1]));
        t.Add("< logical_lt", "real, real -> int", a => a[0] < a[1]);
        t.Add("<= logical_lte", "real, real -> int", a => a[0] <= a[1]);
        t.Add("> logical_gt", "real, real -> int", a => a[0] > a[1]);
        t.Add(">= logical_gte", "real, real -> int", a => a[0] >= a[1]);
        t.Add("&& logical_and", "int, int -> int", a => a[0] & a[1]);
        t.Add("|| logical_or", "int, int -> int", a => a[0] | a[1]);
        t.Add("! logical_negation", "int -> int", a => !a[0]);
    }

    /// <summary>The result of arithmetic on integers. Stan leaves an overflow undefined; here it is an error.</summary>
    public static Value Whole(Value x)
    {
        if (!x.IsNumber)
        {
            return x;
        }

        // Adding 0 turns the negative zero of 0 * -1 into the only zero that integers have.
        return Math.Abs(x.Number + 0.5) < int.MaxValue + 1.0 ? x.Number + 0.0 : throw Fault.Error(
            $"An integer would be {x.Number:F0}, but integers have 32 bits. Use reals, or check that every integer here has been set.");
    }

    /// <summary>An array of arrays as a matrix, where it is paired with one.</summary>
    public static Value Paired(Value x, Value other) => (x.Reference, other.Reference) switch
    {
        (Container { Form: Form.Array }, Container { Form: Form.Matrix }) => StackRows(x),
        (Container { IsNested: true } items, Container { IsNested: true }) when x.Count == other.Count =>
            items.Select(i => Paired(x[i], other[i])),
        _ => x,
    };

    private static Value Quotient(Value a, Value b) =>
        b is { IsNumber: true, Number: 0 } ? throw Fault.Rejection($"An integer is divided by 0.") : Whole(Truncate(a / b));
}
