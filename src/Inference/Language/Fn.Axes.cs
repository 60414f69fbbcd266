using Inference.Graph;

namespace Inference;

// Functions along one axis of an array. Axes count from 0: along axis 0 of a matrix is down each column.
public static partial class Fn
{
    // Up to so many items along an axis are taken one by one, each as a whole array, which fuses into one loop.
    private const int FewItems = 16;

    /// <summary>An array repeated to fill a larger shape.</summary>
    /// <param name="x">The array.</param>
    /// <param name="dimensions">The shape to fill, such as another array's <see cref="Expr.Dimensions"/>.</param>
    /// <param name="axes">For each axis of x, the axis of the result along which it lies. It is repeated along the others.</param>
    public static Expr BroadcastTo(Expr x, IReadOnlyList<int> dimensions, params ReadOnlySpan<int> axes)
    {
        (int[] own, int[] along, Shape shape) = (NodeOf(x).Shape.Sizes, [.. axes], Shape.Of([.. dimensions]));
        if (along.Length != own.Length || along.Distinct().Count() != own.Length
            || along.Where((axis, k) => axis < 0 || axis >= shape.Rank || dimensions[axis] != own[k]).Any())
        {
            throw new ModelException($"{x.Shape} cannot lie along the axes ({string.Join(", ", along)}) of {shape}. "
                + "Name a different axis of the same size for each of its own.");
        }

        int[] strides = new int[shape.Rank], sizes = shape.Sizes;
        for (int k = own.Length - 1, stride = 1; k >= 0; stride *= own[k--])
        {
            strides[along[k]] = stride;
        }

        return new(x.Rank == 0 ? Nodes.Broadcast(x.Node, shape) : Nodes.Gather(x.Node, Indices.From(shape.Length, Source), shape));

        int Source(int position)
        {
            int source = 0;
            for (int axis = sizes.Length - 1; axis >= 0; position /= sizes[axis--])
            {
                source += position % sizes[axis] * strides[axis];
            }

            return source;
        }
    }

    /// <summary>An array with its axes in another order: axis k of the result is axis axes[k] of x.</summary>
    public static Expr PermuteAxes(Expr x, params ReadOnlySpan<int> axes)
    {
        int[] order = [.. axes], sizes = NodeOf(x).Shape.Sizes;
        return order.Order().SequenceEqual(Enumerable.Range(0, x.Rank))
            ? BroadcastTo(x, [.. order.Select(axis => sizes[axis])], [.. sizes.Select((_, axis) => Array.IndexOf(order, axis))])
            : throw new ModelException($"PermuteAxes needs each axis of {x.Shape} once, but got ({string.Join(", ", order)}).");
    }

    /// <summary>What lies at one index along an axis, without that axis.</summary>
    public static Expr TakeAlong(Expr x, int axis, int index) => Axis.Of(x, axis, nameof(TakeAlong)).Item(x, index);

    /// <summary>What lies at these indices along an axis. They may repeat.</summary>
    public static Expr TakeAlong(Expr x, int axis, int[] indices) => Axis.Of(x, axis, nameof(TakeAlong)).Take(x, [.. indices]);

    /// <summary>Arrays joined along an axis: matrices one under another along 0, and side by side along 1.</summary>
    /// <remarks>A part may lack that axis, as a vector does that is added to a matrix as a row or a column.</remarks>
    public static Expr ConcatAlong(int axis, params ReadOnlySpan<Expr> parts)
    {
        Expr widest = parts.ToArray().MaxBy(part => NodeOf(part).Shape.Rank) ?? throw new ModelException("ConcatAlong needs a part.");
        Axis along = Axis.Of(widest, axis, nameof(ConcatAlong));
        int[] counts = Array.ConvertAll(parts.ToArray(), part => part.Rank < widest.Rank ? 1 : part.Dimensions[axis]);
        Shape shape = along.With(counts.Sum());
        int[] layout = new int[shape.Length];
        for (int k = 0, before = 0, next = 0; k < parts.Length; before += counts[k++])
        {
            if (parts[k].Shape != (parts[k].Rank < widest.Rank ? along.Without : along.With(counts[k])))
            {
                throw new ModelException($"ConcatAlong cannot join {widest.Shape} and {parts[k].Shape} along axis {axis}.");
            }

            int block = counts[k] * along.Inner;
            for (int i = 0; i < parts[k].Length; i++)
            {
                layout[(((i / block * counts.Sum()) + before) * along.Inner) + (i % block)] = next++;
            }
        }

        return new(Nodes.Gather(Nodes.Concat(Array.ConvertAll(parts.ToArray(), NodeOf)), Indices.Of(layout), shape));
    }

    /// <summary>The sums along an axis, which the result lacks.</summary>
    public static Expr SumAlong(Expr x, int axis)
    {
        Axis along = Axis.Of(x, axis, nameof(SumAlong));
        return x.Rank == 1 ? Sum(x) : new(Nodes.Scatter(x.Node, Indices.From(x.Length, along.PlaceWithout), along.Without));
    }

    /// <summary>The means along an axis, which the result lacks.</summary>
    public static Expr MeanAlong(Expr x, int axis) => SumAlong(x, axis) / x.Dimensions[axis];

    /// <summary>The sample variances along an axis, which the result lacks.</summary>
    public static Expr VarianceAlong(Expr x, int axis) =>
        SumAlong(Square(x - Back(MeanAlong(x, axis), x, axis)), axis) / Freedom(x.Dimensions[axis], nameof(VarianceAlong));

    /// <summary>The sample standard deviations along an axis, which the result lacks.</summary>
    public static Expr StandardDeviationAlong(Expr x, int axis) => Sqrt(VarianceAlong(x, axis));

    /// <summary>The products along an axis, which the result lacks.</summary>
    public static Expr ProductAlong(Expr x, int axis) => Reduce(x, axis, nameof(ProductAlong), (a, b) => a * b, 1);

    /// <summary>The greatest elements along an axis, which the result lacks.</summary>
    public static Expr MaxAlong(Expr x, int axis) => Reduce(x, axis, nameof(MaxAlong), Max, double.NegativeInfinity);

    /// <summary>The least elements along an axis, which the result lacks.</summary>
    public static Expr MinAlong(Expr x, int axis) => Reduce(x, axis, nameof(MinAlong), Min, double.PositiveInfinity);

    /// <summary>The log of the sum of the exponentials along an axis, which the result lacks.</summary>
    public static Expr LogSumExpAlong(Expr x, int axis)
    {
        Axis along = Axis.Of(x, axis, nameof(LogSumExpAlong));
        if (along.Count is > 0 and <= FewItems)
        {
            return Terms.LogTotal(along.Items(x));
        }

        Expr shift = ShiftAlong(x, axis);
        return shift + Log(SumAlong(Exp(x - Back(shift, x, axis)), axis));
    }

    /// <summary>The logs of <see cref="SoftmaxAlong"/>.</summary>
    public static Expr LogSoftmaxAlong(Expr x, int axis)
    {
        Expr shifted = x - Back(ShiftAlong(x, axis), x, axis);
        return shifted - Back(Log(SumAlong(Exp(shifted), axis)), x, axis);
    }

    /// <summary>exp(x) scaled to sum to 1 along an axis, without overflow.</summary>
    public static Expr SoftmaxAlong(Expr x, int axis) => Exp(LogSoftmaxAlong(x, axis));

    /// <summary>The running sums along an axis.</summary>
    public static Expr CumulativeSumAlong(Expr x, int axis)
    {
        Axis along = Axis.Of(x, axis, nameof(CumulativeSumAlong));
        return x.Rank == 1 ? CumulativeSum(x) : new(new Node(new RunningSumsAlong(along.Count, along.Inner), x.Shape, x.Node));
    }

    private static Expr ShiftAlong(Expr x, int axis)
    {
        Expr greatest = MaxAlong(x, axis);
        return StopGradient(Where(Abs(greatest) < double.PositiveInfinity, greatest, 0));
    }

    /// <summary>What was reduced along an axis of an array, repeated along that axis again.</summary>
    private static Expr Back(Expr reduced, Expr x, int axis) =>
        reduced.Rank == 0 ? reduced : BroadcastTo(reduced, x.Dimensions, [.. Enumerable.Range(0, x.Rank).Where(other => other != axis)]);

    // One half is combined with the other until few items are left, so a long axis takes few nodes.
    private static Expr Reduce(Expr x, int axis, string function, Func<Expr, Expr, Expr> combine, double ofNone)
    {
        Axis along = Axis.Of(x, axis, function);
        List<Expr> odd = [];
        for (; along.Count > FewItems; along = Axis.Of(x, axis, function))
        {
            int half = along.Count / 2;
            odd.AddRange(along.Count % 2 == 0 ? [] : [along.Item(x, along.Count - 1)]);
            x = combine(along.Take(x, [.. Enumerable.Range(0, half)]), along.Take(x, [.. Enumerable.Range(half, half)]));
        }

        return along.Count == 0 ? new(Nodes.Broadcast(ofNone, along.Without)) : along.Items(x).Concat(odd).Aggregate(combine);
    }
}
