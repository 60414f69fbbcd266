using Inference.Stan.Values;
using static Inference.Stan.Values.Arithmetic;
using static Inference.Stan.Values.Matrices;
using static Inference.Stan.Values.Scalars;

namespace Inference.Stan.Library.Functions;

/// <summary>Sums, extremes, moments, sizes and sorting.</summary>
internal static class Reductions
{
    public static void AddTo(FunctionTable t)
    {
        const string Numbers = "real[]|dense -> real", Pairs = "vector|row, vector|row -> real";
        t.Add("sum", "int[] -> int", a => Operators.Whole(Sum(a[0])));
        t.Add("sum", Numbers, a => Sum(a[0]));
        t.Add("prod", "int[] -> int", a => Operators.Whole(Product(a[0])));
        t.Add("prod", Numbers, a => Product(a[0]));
        t.Add("max", "int, int -> int; real, real -> real", a => Map(a[0], a[1], Math.Max, Fn.Max));
        t.Add("min", "int, int -> int; real, real -> real", a => Map(a[0], a[1], Math.Min, Fn.Min));
        t.Add("max", "int[] -> int", a => Max(Filled(a)));
        t.Add("min", "int[] -> int", a => -Max(-Filled(a)));
        t.Add("max", Numbers, a => Max(a[0]));
        t.Add("min", Numbers, a => -Max(-a[0]));
        t.Add("mean", Numbers, a => Sum(Filled(a)) / a[0].Count);
        t.Add("variance", Numbers, a => Variance(Filled(a)));
        t.Add("sd", Numbers, a => Sqrt(Variance(Filled(a))));
        t.Add("log_sum_exp", Numbers, a => LogSumExp(a[0]));
        t.Add("norm1", "list -> real", a => Sum(Abs(a[0])));
        t.Add("norm2", "list -> real", a => Sqrt(Sum(Square(a[0]))));
        t.Add("distance", Pairs, a => Sqrt(Sum(Square(a[0] - a[1]))));
        t.Add("distance", "real, real -> real", a => Abs(a[0] - a[1]));
        t.Add("squared_distance", Pairs + "; real, real -> real", a => Sum(Square(a[0] - a[1])));
        t.Add("dot_product", Pairs + "; real[], real[] -> real", a => Dot(a[0], a[1]));
        t.Add("dot_self", "vector|row -> real", a => Sum(Square(a[0])));
        t.Add("cumulative_sum", "list -> =0", a => CumulativeSum(a[0]));
        t.Add("softmax", "vector|row|vector[]|row[] -> =0", a => EachVector(a[0], x => Exp(LogSoftmax(x))));
        t.Add("log_softmax", "vector|row|vector[]|row[] -> =0", a => EachVector(a[0], LogSoftmax));
        t.AddForData("quantile", "data list, data real -> real; data list, data real[] -> real[]", a =>
        {
            a.Require(a[1], Domain.Probability, "The probability");
            double[] sorted = [.. Filled(a).Numbers.Order()];
            return Map(a[1], p => Interpolate(sorted, p * (sorted.Length - 1)), _ => throw Value.NotKnown());
        });
        AddSizes(t);
        AddSorting(t);
    }

    private static void AddSizes(FunctionTable t)
    {
        t.Add("size", "numeric|array -> int", a => a[0].Count);
        t.Add("num_elements", "dense|array -> int", a => CountScalars(a[0]));
        t.Add("rows", "dense -> int", a => a[0].Rows);
        t.Add("cols", "dense -> int", a => a[0].Columns);
        t.Add("dims", "numeric|array -> int[]", a => Container.Of(Form.Array, Dimensions(a[0]).ToArray()));
    }

    private static void AddSorting(FunctionTable t)
    {
        t.Add("sort_asc", "list -> =0", a => Sort(a[0]));
        t.Add("sort_desc", "list -> =0", a => -Sort(-a[0]));
        t.Add("sort_indices_asc", "list -> int[]", a => Order(a[0]));
        t.Add("sort_indices_desc", "list -> int[]", a => Order(-a[0]));
        t.Add("rank", "list, int -> int", a => Sum(a[0] < a[0][Indexing.Check(a[1].Known, a[0].Count, "rank's argument")]));
        t.Add("reverse", "array|vector|row -> =0", a =>
            a[0].Items.Gather(Form.Array, a[0].Count, 1, (i, _) => a[0].Count - 1 - i).As(a[0].Items.Form));
    }

    private static Value Filled(Arguments a) => a[0].Count > 0 ? a[0] : throw Fault.Error($"{a.Name} needs at least one element.");

    private static Value Variance(Value x) => x.Count == 1 ? 0 : Sum(Square(x - (Sum(x) / x.Count))) / (x.Count - 1);

    private static Value EachVector(Value x, Func<Value, Value> function) =>
        x.Items.Form == Form.Array ? x.Items.Select(i => function(x[i])) : function(x);

    private static double Interpolate(double[] sorted, double place) =>
        double.IsInteger(place) ? sorted[(int)place] : double.Lerp(sorted[(int)place], sorted[(int)place + 1], place % 1);

    private static int CountScalars(Value x) =>
        x.Reference is Container { IsNested: true } items ? items.ToArray().Sum(CountScalars) : x.Count;

    private static IEnumerable<double> Dimensions(Value x) => x.Reference switch
    {
        Container { Form: Form.Array } => [x.Count, .. x.Count == 0 ? [] : Dimensions(x[0])],
        Container { Form: not Form.Tuple } => [x.Rows, x.Columns],
        _ => [],
    };

    private static Value Sort(Value x) => x.IsKnown ? x.Items.Like(x.Numbers.Order().ToArray()) : x.Items.Like(Fn.Sort(x.Expr));

    private static Container Order(Value x) => x.IsKnown
        ? Container.Of(Form.Array, x.Numbers.Index().OrderBy(entry => entry.Item).Select(entry => entry.Index + 1.0).ToArray())
        : new(Form.Array, x.Count, 1, Fn.SortIndices(x.Expr) + 1);
}
