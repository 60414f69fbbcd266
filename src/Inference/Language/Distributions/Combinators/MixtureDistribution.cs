using static Inference.Fn;

namespace Inference;

/// <summary>A value from one of several distributions, chosen at random. The choice is summed out.</summary>
internal class MixtureDistribution(string name, Expr[] weights, Distribution[] components, Argument[] arguments)
    : Distribution(name, components[0].Event, [.. components], arguments)
{
    private int[]? _inputWidths;

    internal override Support Support => field ??= Support.Around(Array.ConvertAll(components, component => component.Support));

    internal override Support Extent => Support.Around(Array.ConvertAll(components, component => component.Extent));

    internal override bool IsPartlyDiscrete => Array.Exists(components, component => component.IsPartlyDiscrete);

    internal override bool IsCircular => Array.TrueForAll(components, component => component.IsCircular);

    internal override bool Repeats => Array.Exists(components, component => component.Repeats);

    internal override bool MayHaveGaps => true;

    internal override Constraint Constraint =>
        Event.Rank == 0 || components[0].Constraint is BoundsConstraint ? base.Constraint : components[0].Constraint;

    internal override Argument[] DrawInputs =>
        [.. weights.Select(weight => Argument.Probability("weight", weight)), .. components.SelectMany(component => component.DrawInputs)];

    public override string ToString() => $"{Name}({Arguments[0]}, {string.Join(", ", components.AsEnumerable())})";

    internal override Distribution For(Expr values) =>
        components.Select(component => component.For(values)).ToArray() is var sized && sized.SequenceEqual(components)
            ? this
            : Dist.Mixture(Arguments[0].Value, sized);

    // Where no component has a bound, a value in the whole support is in that of each.
    internal override Expr LogDensityInSupport(Expr x) =>
        Array.TrueForAll(components, component => component.Support == Support.Real && component is IAffineFamily)
            ? Mix(component => component.LogDensityInSupport(x))
            : LogDensityAnywhere(x);

    // Beside a probability at a point, a density there counts for nothing.
    internal override Expr LogDensityAnywhere(Expr x)
    {
        Expr? isAtom = IsPartlyDiscrete ? HasAtomAt(x) : null;
        return Mix(component => isAtom is null
            ? component.LogDensityAnywhere(x)
            : Where(isAtom > component.HasAtomAt(x), double.NegativeInfinity, component.LogDensityAnywhere(x)));
    }

    internal override Expr HasAtomAt(Expr x) => components
        .Select(component => component.HasAtomAt(x) * (component.LogDensityAnywhere(x) > double.NegativeInfinity)).Aggregate(Max);

    internal override Distribution Unrolled() =>
        Repeats ? new MixtureDistribution(Name, weights, Array.ConvertAll(components, component => component.Unrolled()), Arguments) : this;

    internal override Distribution OnTurnFrom(Expr origin) =>
        new MixtureDistribution(Name, weights, Array.ConvertAll(components, component => component.OnTurnFrom(origin)), Arguments);

    internal override void CheckData(string name, Expr values)
    {
        base.CheckData(name, values);
        if (Event.Rank > 0)
        {
            components[0].CheckData(name, values);
        }
    }

    internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs)
    {
        double value = 0;
        DrawInto(random, inputs, new(ref value));
        return value;
    }

    internal override void DrawInto(RandomStream random, ReadOnlySpan<double> inputs, Span<double> value)
    {
        int[] widths = _inputWidths ??= Array.ConvertAll(components, component => component.InputWidth);
        int chosen = random.NextIndex(inputs[..weights.Length]);
        int start = weights.Length;
        for (int k = 0; k < chosen; k++)
        {
            start += widths[k];
        }

        components[chosen].DrawInto(random, inputs.Slice(start, widths[chosen]), value);
    }

    /// <summary>The log of the weighted sum of what the components give.</summary>
    protected Expr Mix(Func<Distribution, Expr> logOf)
    {
        // A component that cannot give the value may be infinitely steep there, and selecting keeps that out of the gradient.
        Expr[] logs = Array.ConvertAll(components, component => logOf(component) is var log && component is IAffineFamily
            ? log
            : Where(Equal(log, double.NegativeInfinity), double.NegativeInfinity, log));
        if (Array.TrueForAll(weights, weight => weight.IsData || weight.Node.Range.IsPositive))
        {
            return Terms.LogTotal([.. weights.Zip(logs, (weight, log) => Log(weight) + log)]);
        }

        // No slope can pass through the log of a weight of 0, so such a weight gets a term of value 0 that has the right slope.
        Expr[] absent = Array.ConvertAll(weights, weight => Equal(Log(weight), double.NegativeInfinity));
        Expr total = Terms.LogTotal([.. logs.Select((log, k) => Where(absent[k], double.NegativeInfinity, Log(weights[k]) + log))]);
        return Terms.Total(
            [total, .. logs.Select((log, k) => Where(absent[k], MultiplyUnlessZero(weights[k], StopGradient(Exp(log - total))), 0))])!;
    }

    private protected override Expr LogTail(Expr x, bool upper)
    {
        Expr tail = Mix(component => component.LogTailAnywhere(x, upper));
        return Where(Terms.Seam(tail < -1e-3), tail, Log1mExp(Mix(component => component.LogTailAnywhere(x, !upper))));
    }
}
