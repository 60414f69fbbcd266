using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>The constraining transforms as functions.</summary>
internal static class Transforms
{
    public static void AddTo(FunctionTable t)
    {
        const string One = "numeric, numeric -> ^0", Two = "numeric, numeric, numeric -> ^0", Vectors = "vector[*] -> =0";
        Add(t, "lower_bound", One, a => Bounded(a[0], a[1], double.PositiveInfinity), a => Unbounded(a[0], a[1], double.PositiveInfinity));
        Add(t, "upper_bound", One, a => Bounded(a[0], double.NegativeInfinity, a[1]), a => Unbounded(a[0], double.NegativeInfinity, a[1]));
        Add(t, "lower_upper_bound", Two, a => Bounded(a[0], a[1], a[2]), a => Unbounded(a[0], a[1], a[2]));
        Add(t, "offset_multiplier", Two, a => (a[1] + (a[2] * a[0]), Log(a[2])), a => (a[0] - a[1]) / a[2]);
        Add(t, "positive_ordered", Vectors, a => (Each(a[0], x => CumulativeSum(Exp(x))), a[0]), a => Each(a[0], x => Log(Steps(x))));
        Add(
            t,
            "ordered",
            Vectors,
            a => (Each(a[0], x => CumulativeSum(Where(IsFirst(x), x, Exp(x)))), Each(a[0], x => Where(IsFirst(x), 0, x))),
            a => Each(a[0], x => Where(IsFirst(x), x, Log(Steps(x)))));
        StructuredTransforms.AddTo(t);
    }

    /// <summary>Applies a function to each vector or matrix within arrays.</summary>
    public static Value Each(Value x, Func<Value, Value> function) =>
        x.Items.Form == Form.Array ? x.Items.Select(i => Each(x[i], function)) : function(x);

    private static void Add(
        FunctionTable t, string name, string signature, Func<Arguments, (Value Value, Value LogSlope)> constrain, Body free)
    {
        t.Add($"{name}_constrain", signature, a => constrain(Spread(a)).Value);
        t.Add($"{name}_unconstrain", signature, a => free(Spread(a)));
        t.Add($"{name}_jacobian", signature, a =>
        {
            (Value value, Value logSlope) = constrain(Spread(a));
            a.Host.AddJacobian(Sum(logSlope));
            return value;
        });
    }

    /// <summary>Gives each bound the shape of the value, so that every element has a term of the Jacobian.</summary>
    private static Arguments Spread(Arguments a) =>
        a with { Values = [a[0], .. a.Values[1..].Select(bound => Spread(bound, a[0], a.Types[0].Dimensions))] };

    private static Value Spread(Value bound, Value like, int dimensions)
    {
        if (like.IsScalar)
        {
            return bound.IsScalar ? bound : throw Fault.Error($"A bound has more dimensions than its value.");
        }

        bool isShared = dimensions > 0 && bound.Reference is Container { Form: not Form.Array };
        return (isShared ? like.Items : CommonShape(like, bound)!).Select(
            i => Spread(isShared ? bound : bound[i], like[i], dimensions - 1));
    }

    private static (Value, Value) Bounded(Value x, Value lower, Value upper)
    {
        Value below = lower > double.NegativeInfinity, above = upper < double.PositiveInfinity;
        return (
            Where(below, Where(above, lower + ((upper - lower) * InvLogit(x)), lower + Exp(x)), Where(above, upper - Exp(x), x)),
            Where(below & above, Log(upper - lower) - Log1pExp(x) - Log1pExp(-x), Where(below | above, x, 0)));
    }

    private static Value Unbounded(Value y, Value lower, Value upper)
    {
        Value below = lower > double.NegativeInfinity, above = upper < double.PositiveInfinity;
        return Where(below, Log(y - lower) - Where(above, Log(upper - y), 0), Where(above, Log(upper - y), y));
    }

    private static Value IsFirst(Value x) => x.Items.Select(i => i == 0 ? 1 : 0);

    private static Value Steps(Value x) => x - x.Items.Select(i => i == 0 ? 0 : x[i - 1]);
}
