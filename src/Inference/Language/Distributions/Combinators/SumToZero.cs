using static Inference.Fn;

namespace Inference;

/// <summary>Independent elements, given that they sum to 0. The density is by volume within that plane.</summary>
internal sealed class SumToZeroDistribution : VectorPrior
{
    public SumToZeroDistribution(Distribution element, int? length)
        : base(nameof(SumToZero), element, length)
    {
        if (element.Extent is not { Lower: null, Upper: null } || !(IsNormal || element.IsFixed))
        {
            throw new ModelException(
                $"SumToZero needs a Normal with scalar arguments, or an unbounded prior whose arguments are data, but got {element}.");
        }
    }

    internal override Constraint Constraint => new SumToZeroConstraint();

    internal override string? WhyNoDraws => IsNormal ? base.WhyNoDraws : "only a Normal with scalar arguments can be drawn given its sum";

    private bool IsNormal => Element is { Family: nameof(Dist.Normal), Batch.Rank: 0 };

    internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
    {
        Elements.Fill(random, inputs, value);
        double mean = value.ToArray().Average();
        foreach (ref double element in value)
        {
            element -= mean;
        }
    }

    protected override Distribution WithLength(int length) => new SumToZeroDistribution(Element, length);

    protected override Argument Condition(string name, Expr x) =>
        Argument.Condition($"The sum of {name}, relative to its size,", Sum(x) / (1 + Sum(Abs(x))), Support.About(0));

    // The sum over √n is the coordinate across the plane, and it is Normal(√n mean, sd).
    protected override Expr LogNormaliser() =>
        IsNormal ? Dist.Normal(Math.Sqrt(Event.Length) * Element.Arguments[0].Value, Element.Arguments[1].Value).LogDensityInSupport(0) : 0;
}
