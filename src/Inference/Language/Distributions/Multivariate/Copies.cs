using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>Independent values of a continuous distribution of any shape, end to end in one vector.</summary>
internal sealed class Copies : Distribution
{
    private readonly Distribution _item;
    private readonly CopiedConstraint _constraint;
    private readonly int _count;

    public Copies(string variable, Distribution item, int count)
        : base(item.Name, Shape.Vector(count * item.Shape.Length), [])
    {
        if (item.IsDiscrete || item.IsPartlyDiscrete)
        {
            throw new ModelException($"{variable} cannot be an array of {item}: a discrete prior needs scalar arguments there. "
                + "Declare it with Parameter, and give the arguments its whole shape with BroadcastTo.");
        }

        (_item, _count, _constraint) = (item, count, new CopiedConstraint(item.Constraint, item.Shape, count));
    }

    internal override string? Family => null;

    internal override Constraint Constraint => _constraint;

    internal override Expr? Validity => _item.Validity is { } each ? Sum(each) : null;

    internal override bool IsFixed => _item.IsFixed;

    internal override string? WhyNoDraws => _item.WhyNoDraws
        ?? (_item.LogWeight is null ? null : "it is a restriction that is not normalised. Declare its items one by one");

    internal override Argument[] DrawInputs => [new("inputs", Plan.Inputs, Support.Extended, 2)];

    private DrawPlan Plan => field ??= new DrawPlan(_item, Name, _item.Shape);

    public override string ToString() => _item.ToString();

    internal override Expr LogDensityInSupport(Expr x) => Pieces(x, _item.Shape, _count).SumOf(value => Sum(_item.LogDensity(value)));

    internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
    {
        for (int copy = 0, length = _item.Shape.Length; copy < _count; copy++)
        {
            Plan.Fill(random, inputs, value.Slice(copy * length, length));
        }
    }

    private protected override Expr LogDensityOfParameter(Expr free, Expr value) =>
        Pieces(free, _item.Constraint.FreeShape(_item.Shape), _count).Zip(Pieces(value, _item.Shape, _count))
            .SumOf(copy => Sum(_item.LogPrior(copy.First, copy.Second)));

    private static IEnumerable<Expr> Pieces(Expr all, Shape shape, int count) =>
        Enumerable.Range(0, count).Select(k => new Expr(Nodes.Gather(all.Node, Indices.Run(k * shape.Length, shape.Length), shape)));

    private sealed class CopiedConstraint(Constraint each, Shape item, int count) : Constraint
    {
        public override Shape FreeShape(Shape shape) => Shape.Vector(count * each.FreeShape(item).Length);

        public override (Expr Value, Expr LogJacobian) Constrain(Expr free, Shape shape)
        {
            var copies = Pieces(free, each.FreeShape(item), count).Select(piece => each.Constrain(piece, item)).ToList();
            return (new(Nodes.Concat(copies.ConvertAll(copy => copy.Value.Node))), copies.SumOf(copy => Sum(copy.LogJacobian)));
        }

        public override double[] Unconstrain(double[] value, Shape shape, Func<Expr, double[]> evaluate) =>
            [.. value.Chunk(item.Length).SelectMany(copy => each.Unconstrain(copy, item, evaluate))];
    }
}
