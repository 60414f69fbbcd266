using Inference.Numerics;

namespace Inference;

/// <summary>Independent elements, given that they increase.</summary>
internal sealed class OrderedDistribution(Distribution element, int? length) : VectorPrior(nameof(Ordered), element, length)
{
    private const int Attempts = 1_000_000;

    internal override Constraint Constraint => Element.Extent is { Lower: null or { Rank: 0 }, Upper: null or { Rank: 0 } } bounds
        ? new OrderedConstraint(bounds.Lower, bounds.Upper)
        : throw new ModelException($"{this} has bounds that differ by element, but an ordered parameter needs the same for all.");

    internal override string? WhyNoDraws => (AreAlike || IsFixed) && Element.LogWeight is null
        ? base.WhyNoDraws
        : "it is not normalised, and depends on other unknowns. Sample the model without its data instead";

    private bool AreAlike => Element.Batch.Rank == 0;

    internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            Elements.Fill(random, inputs, value);
            if (AreAlike)
            {
                value.Sort();
                return;
            }

            int next = 1;
            while (next < value.Length && value[next - 1] < value[next])
            {
                next++;
            }

            if (next == value.Length)
            {
                return;
            }
        }

        throw new ModelException($"None of a million draws for {this} was in order. Sample the model without its data instead.");
    }

    protected override Distribution WithLength(int length) => new OrderedDistribution(Element, length);

    protected override Argument Condition(string name, Expr x) =>
        Argument.Condition($"The gap after {name}", x[1..] - x[..^1], Support.Positive);

    protected override Expr LogNormaliser() => AreAlike ? -Special.LogGamma(Event.Length + 1) : 0;
}
