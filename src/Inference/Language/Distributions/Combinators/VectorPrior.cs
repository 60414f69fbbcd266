using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>Independent continuous elements, tied together by a condition on the vector. The length may be left to the variable.</summary>
internal abstract class VectorPrior : Distribution
{
    private readonly string _call;

    protected VectorPrior(string combinator, Distribution element, int? length)
        : base($"{element.Name}.{combinator}()", length is { } known ? Shape.Vector(known) : Shape.Scalar, [])
    {
        (_call, Element) = (combinator, element);
        if (element.IsDiscrete || element.IsPartlyDiscrete || length == 0)
        {
            throw new ModelException($"{combinator} needs a continuous distribution and at least one element, but got {element}.");
        }
    }

    internal override Support Support => Element.Support;

    internal override Expr? Validity => Element.Validity is { } each ? Sum(each) : null;

    internal override bool IsRestriction => Element.IsRestriction || Element.Batch.Rank > 0;

    internal override bool IsFixed => Element.IsFixed;

    internal override string? WhyNoDraws => Event.Rank == 0 ? "its length is not known. Repeat one of its arguments" : Element.WhyNoDraws;

    internal override Argument[] DrawInputs => [new("elements", Elements.Inputs, Support.Extended, 1)];

    protected Distribution Element { get; }

    /// <summary>How to draw the elements with no regard to the condition.</summary>
    protected DrawPlan Elements => field ??= new(Element, Name, Event);

    public override string ToString() => $"{Element}.{_call}()";

    internal override Distribution Sized(Shape shape) => shape.Rank != 1
        ? throw new ModelException($"{this} needs a vector, but the variable is {shape}. Give it a length.")
        : Event.Rank == 0 ? WithLength(shape.Length) : this;

    internal override Expr LogDensityInSupport(Expr x) =>
        Sum(new(Nodes.Broadcast(Element.LogDensityInSupport(x).Node, x.Shape))) - LogNormaliser();

    internal override Expr LogDensityAnywhere(Expr x)
    {
        Argument condition = Condition("x", x);
        return Where(
            Sum(condition.Allowed.Excludes(condition.Value)), double.NegativeInfinity,
            Sum(Element.LogDensityAnywhere(x)) - LogNormaliser());
    }

    internal override void CheckData(string name, Expr values)
    {
        Element.CheckData(name, values);
        Argument condition = Condition(name, values);
        condition.Allowed.Check(condition.Name, Name, condition.Value, skipNaN: true);
    }

    protected abstract Distribution WithLength(int length);

    protected abstract Argument Condition(string name, Expr x);

    /// <summary>The log of the probability, or density, that the condition has; 0 where that is left out.</summary>
    protected abstract Expr LogNormaliser();
}
