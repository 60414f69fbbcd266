using System.Runtime.InteropServices;

namespace Inference.Graph;

/// <summary>Data. Compared bit for bit.</summary>
internal sealed record Constant(double[] Values) : Operation
{
    public override Action Bind(KernelContext context) => () => Values.CopyTo(context.Result.Span);

    public override Interval RangeOf(Node node) => Interval.Of(Values);

    public bool Equals(Constant? other) => other is not null
        && (Values == other.Values || MemoryMarshal.AsBytes(Values.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(other.Values.AsSpan())));

    public override int GetHashCode()
    {
        // A sample of the values is enough to tell most arrays apart.
        int hash = Values.Length;
        for (int i = 0; i < Values.Length; i += 1 + (Values.Length / 64))
        {
            hash = (hash * 31) + Values[i].GetHashCode();
        }

        return hash;
    }
}

/// <summary>A stretch of an evaluator's continuous or discrete inputs.</summary>
/// <param name="Kind">Which of the two.</param>
/// <param name="Offset">Where the stretch starts.</param>
/// <param name="Origin">The unknown that it stands for, if it comes from a model.</param>
internal sealed record Input(Dependence Kind, int Offset, Origin? Origin = null) : Operation
{
    public override string Name => Origin?.Name ?? "Input";

    public override Dependence OwnDependence => Kind;

    public override Action Bind(KernelContext context) => () =>
        (Kind == Dependence.Continuous ? context.Host.Continuous : context.Host.Discrete).Slice(Offset, context.Result.Length)
            .CopyTo(context.Result.Span);

    public override Interval RangeOf(Node node) => Origin?.Range ?? Interval.Unknown;
}

/// <summary>The name of an unknown, the model that declared it, and bounds that its inputs keep to.</summary>
internal sealed record Origin(string Name, object Model, Interval Range);

/// <summary>Stands for a value while the body of a scan or an ODE is being built. Equal only to itself.</summary>
internal sealed record Placeholder : Operation
{
    public override Dependence OwnDependence => Dependence.Placeholder;

    public override Action Bind(KernelContext context) =>
        throw new ModelException("The state of a scan or an ODE is used outside its own function. Use the result of the call instead.");

    public bool Equals(Placeholder? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(this);
}
