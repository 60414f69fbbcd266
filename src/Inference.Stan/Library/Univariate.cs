using Inference.Stan.Values;

namespace Inference.Stan.Library;

internal delegate double Variate(RandomStream random, ReadOnlySpan<double> arguments);

/// <summary>A distribution of single numbers, which is one of the engine's.</summary>
/// <param name="name">Stan's name.</param>
/// <param name="slots">The name and the domain of the value, and then of each argument.</param>
/// <param name="make">The engine's distribution, given the arguments.</param>
internal sealed class Univariate(string name, (string Name, Domain Domain)[] slots, Func<Expr[], Distribution> make) : Family(name)
{
    private readonly Univariate?[] _truncations = new Univariate?[4];

    public (string Name, Domain Domain)[] Slots => slots;

    public bool IsDiscrete => slots[0].Domain.IsInteger;

    /// <summary>A way to draw that spares building the engine's distribution each time.</summary>
    public Variate? Variate { get; init; }

    /// <summary>Whether an argument sets a bound of the support.</summary>
    public bool HasMovingSupport { get; init; }

    /// <summary>Whether its last two arguments are a lower and an upper bound.</summary>
    public bool EndsWithBounds { get; init; }

    /// <summary>Whether the engine's distribution knows nothing of the arguments' domains.</summary>
    public bool IsUnchecked { get; init; }

    private string[] Subjects => field ??= [.. slots.Select(slot => $"The {slot.Name} of {Name}")];

    private ScalarKernel Density => field ??= new(slots.Length, x => make(x[1..]).LogDensity(x[0]));

    private ScalarKernel Below => field ??= new(slots.Length, x => make(x[1..]).LogCdf(x[0]));

    private ScalarKernel Above => field ??= new(slots.Length, x => make(x[1..]).LogSurvival(x[0]));

    public Distribution Make(IEnumerable<Value> arguments) => make([.. arguments.Select(argument => argument.Expr)]);

    public override (Univariate Family, Value[] Values)? AsUnivariate(Arguments a) => (this, a.Values);

    public override Value Terms(Arguments a)
    {
        Check(a.Host, a.Values, first: 0);
        return Density.Apply(a.Values);
    }

    public Value LogTails(Arguments a, bool upper)
    {
        a.Host.Require(a[0], Domain.Number, Subjects[0]);
        Check(a.Host, a.Values.AsSpan(1), first: 1);
        return (upper ? Above : Below).Apply(a.Values);
    }

    /// <summary>Checks values against their slots, from the first one on.</summary>
    public void Check(IHost host, ReadOnlySpan<Value> values, int first, bool onlyKnown = false)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (!onlyKnown || IsUnchecked || values[k].IsKnown)
            {
                host.Require(values[k], slots[first + k].Domain, Subjects[first + k]);
            }
        }

        if (EndsWithBounds && values is [.., { IsNumber: true } lower, { IsNumber: true } upper])
        {
            host.Require(upper.Number - lower.Number, Domain.Positive, $"The distance from the lower bound of {Name} to the upper");
        }
    }

    /// <summary>The distribution whose further arguments are the bounds that it is truncated at.</summary>
    public Univariate Truncated(bool below, bool above) => _truncations[(below ? 2 : 0) + (above ? 1 : 0)] ??= new(
        Name,
        [.. slots, .. Enumerable.Repeat(("truncation bound", Domain.Number), (below ? 1 : 0) + (above ? 1 : 0))],
        x => make(x[..(slots.Length - 1)]).Truncated(below ? x[slots.Length - 1] : null, above ? x[^1] : null))
    {
        HasMovingSupport = true,
        IsUnchecked = IsUnchecked,
    };

    public Value Draw(Arguments a)
    {
        Check(a.Host, a.OfData().Values, first: 1);
        Container? shape = Arithmetic.CommonShape(a.Values);
        if (shape is null)
        {
            return DrawOne(a, 0);
        }

        double[] draws = new double[shape.Count];
        for (int i = 0; i < draws.Length; i++)
        {
            draws[i] = DrawOne(a, i);
        }

        return Container.Of(Form.Array, draws);
    }

    private double DrawOne(Arguments a, int element)
    {
        Span<double> numbers = stackalloc double[a.Count];
        for (int k = 0; k < numbers.Length; k++)
        {
            numbers[k] = a[k][element].Number;
        }

        double draw = Variate?.Invoke(a.Host.Random, numbers)
            ?? make(Array.ConvertAll(numbers.ToArray(), number => (Expr)number)).Draw(a.Host.Random);
        return IsDiscrete && draw > int.MaxValue
            ? throw Fault.Rejection($"{a.Name} drew {draw:G6}, which is too large for an integer.")
            : draw;
    }
}
