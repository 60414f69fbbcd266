using Inference.Graph;
using static Inference.Fn;

namespace Inference;

/// <summary>
/// The prior of the missing elements of an observation. It gives their support and their draws; their density is in the
/// observation's term, with that of the data.
/// </summary>
internal sealed class MissingPart : Distribution
{
    private readonly Distribution _whole;
    private readonly int[] _gaps;

    public MissingPart(Distribution whole, int[] gaps)
        : base($"missing {whole.Name}", Argument.Condition("The gaps", Fn.Repeat(0, gaps.Length), Support.Real))
    {
        if (whole.IsPartlyDiscrete
            || (whole.Event.Rank > 0 && (whole.IsDiscrete || whole.Constraint is not (BoundsConstraint or AffineConstraint))))
        {
            throw new ModelException($"Values of {whole} cannot be imputed: they are tied together, or only partly continuous.");
        }

        (_whole, _gaps) = (whole, gaps);
        Support = new(Pick(whole.Extent.Lower), Pick(whole.Extent.Upper)) { IsDiscrete = whole.IsDiscrete };
    }

    internal override Support Support { get; }

    internal override bool IsFixed => _whole.IsFixed;

    internal override bool MayHaveGaps => _whole.MayHaveGaps;

    internal override bool IsBuiltIn => _whole.IsBuiltIn;

    internal override bool IsCircular => _whole.IsCircular;

    internal override Expr? Validity => _whole.Event.Rank == 0 ? Pick(_whole.Validity) : null;

    internal override string? WhyNoDraws =>
        _whole.Event.Rank > 0 ? "they are only a part of each value. Observe complete data for prior draws" : _whole.WhyNoDraws;

    internal override Argument[] DrawInputs => Array.ConvertAll(_whole.DrawInputs, input =>
        input.Batch.Rank == 0
            ? input
            : new Argument(input.Name, input.Rank == 0 ? Pick(input.Value)! : input.Value[_gaps], input.Allowed, input.Rank));

    public override string ToString() => $"missing values of {_whole}";

    internal override Expr LogDensityInSupport(Expr x) => 0;

    internal override Expr LogDensityOfDraws(Expr x) => _whole.Batch.Rank == 0
        ? _whole.LogDensity(x)
        : Pick(_whole.LogDensity(new(Nodes.Scatter(x.Node, Indices.Of(_gaps), _whole.Batch))))!;

    internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => _whole.DrawNumber(random, inputs);

    private Expr? Pick(Expr? each) => each is { Rank: > 0 } ? Flatten(each)[_gaps] : each;
}
