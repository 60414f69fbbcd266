using Inference.Graph;

namespace Inference;

/// <summary>One axis of an array, which is seen as blocks of <see cref="Count"/> stretches of <see cref="Inner"/> elements.</summary>
internal sealed class Axis(int[] sizes, int number)
{
    public int Count { get; } = sizes[number];

    public int Inner { get; } = Shape.Of(sizes.AsSpan(number + 1)).Length;

    /// <summary>The array's shape without this axis.</summary>
    public Shape Without => Shape.Of([.. sizes[..number], .. sizes[(number + 1)..]]);

    public static Axis Of(Expr x, int axis, string function)
    {
        ArgumentNullException.ThrowIfNull(x);
        return axis >= 0 && axis < x.Rank ? new(x.Shape.Sizes, axis)
            : throw new ModelException(FormattableString.Invariant($"{function} has no axis {axis} in {x.Shape}. Axes count from 0."));
    }

    /// <summary>The array's shape with another size for this axis.</summary>
    public Shape With(int count) => Shape.Of([.. sizes[..number], count, .. sizes[(number + 1)..]]);

    /// <summary>Where an element falls once the axis is dropped.</summary>
    public int PlaceWithout(int position) => (position / (Count * Inner) * Inner) + (position % Inner);

    public Expr Item(Expr x, int index) => Gather(x, [index], Without);

    public Expr[] Items(Expr x) => [.. Enumerable.Range(0, Count).Select(index => Item(x, index))];

    public Expr Take(Expr x, int[] indices) => Gather(x, indices, With(indices.Length));

    private Expr Gather(Expr x, int[] indices, Shape shape)
    {
        if (Array.FindIndex(indices, index => index < 0 || index >= Count) is >= 0 and var bad)
        {
            throw new ModelException(FormattableString.Invariant(
                $"The index is {indices[bad]}, but axis {number} of {x.Shape} needs one from 0 to {Count - 1}. Indices start at 0."));
        }

        int block = indices.Length * Inner;
        return new(Nodes.Gather(
            x.Node, Indices.From(shape.Length, i => (((i / block * Count) + indices[i % block / Inner]) * Inner) + (i % Inner)), shape));
    }
}
