using Inference.Graph;

namespace Inference;

/// <summary>
/// How to draw a whole variable from a distribution: evaluate <see cref="Inputs"/>, and hand the result to <see cref="Fill"/>.
/// </summary>
internal sealed class DrawPlan
{
    private readonly Distribution _distribution;
    private readonly (int Start, int Width, int Stride)[] _layout;
    private readonly int _count, _width;

    public DrawPlan(Distribution distribution, string name, Shape shape)
    {
        distribution.RequireDraws(name);
        (_distribution, _count) = (distribution, distribution.BatchOf(name, shape).Length);
        Argument[] inputs = [.. distribution.DrawInputs, Argument.Extended("validity", distribution.Validity ?? 0)];
        _layout = new (int, int, int)[inputs.Length];
        for (int k = 0, start = 0; k < inputs.Length; start += inputs[k++].Value.Length)
        {
            _layout[k] = (start, inputs[k].Width, inputs[k].Batch.Rank == 0 ? 0 : inputs[k].Width);
            _width += inputs[k].Width;
        }

        Inputs = new(Nodes.Concat([.. inputs.Select(input => input.Value.Node)]));
    }

    /// <summary>All that the draws depend on, as one vector.</summary>
    public Expr Inputs { get; }

    /// <summary>Draws every value. One whose arguments are not allowed is NaN.</summary>
    public void Fill(RandomStream random, ReadOnlySpan<double> inputs, Span<double> values)
    {
        Span<double> own = _width <= 64 ? stackalloc double[_width] : new double[_width];
        int length = _distribution.Event.Length;
        for (int i = 0; i < _count; i++)
        {
            int next = 0;
            foreach ((int start, int width, int stride) in _layout)
            {
                inputs.Slice(start + i * stride, width).CopyTo(own[next..]);
                next += width;
            }

            Span<double> value = values.Slice(i * length, length);
            if (own[^1] == 0 && !own.Contains(double.NaN))
            {
                _distribution.DrawInto(random, own[..^1], value);
            }
            else
            {
                value.Fill(double.NaN);
            }
        }
    }
}
