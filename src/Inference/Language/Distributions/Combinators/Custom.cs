using Inference.Graph;
using static Inference.Fn;

namespace Inference;

public static partial class Dist
{
    /// <summary>A distribution of single numbers that the user writes in the language. Its gradient follows from the formula.</summary>
    /// <param name="name">Its name in messages and reports.</param>
    /// <param name="logDensity">
    /// The log density, element by element, of values within the support. It may use any expression of the model.
    /// </param>
    /// <param name="options">Its support, tails and random draws.</param>
    public static Distribution Custom(string name, Func<Expr, Expr> logDensity, CustomOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(logDensity);
        options ??= new();

        // A call on a stand-in for the value shows what shape the formula has, and whether it reads unknowns.
        var value = new Node(new Placeholder(), Shape.Scalar);
        Expr formula = logDensity(new(value)) ?? throw new ModelException($"The log density of {name} returned null.");
        bool isFixed = (formula.Node.Dependence & ~Dependence.Placeholder) == Dependence.None;
        Argument[] arguments =
        [
            .. options.Arguments.Select((argument, k) => Argument.Extended($"Arguments[{k}]", argument)),
            Argument.Condition("The shape", new(Nodes.Broadcast(0, formula.Shape)), Support.Real),
            Argument.Condition("Lower", options.Lower ?? 0, Support.Extended),
            Argument.Condition("Upper", options.Upper ?? 0, Support.Extended),
        ];
        return new CustomDistribution(name, logDensity, options, isFixed, arguments);
    }

    private sealed class CustomDistribution(
        string name, Func<Expr, Expr> logDensity, CustomOptions options, bool isFixed, Argument[] arguments)
        : Distribution(name, arguments)
    {
        internal override Support Support { get; } = new(options.Lower, options.Upper) { IsDiscrete = options.IsDiscrete };

        internal override string? Family => null;

        internal override bool IsFixed => isFixed && base.IsFixed;

        internal override string? WhyNoDraws => options.Draw is null ? "its options have no Draw function" : null;

        internal override Expr LogDensityInSupport(Expr x) => Call(logDensity, x);

        internal override double DrawNumber(RandomStream random, ReadOnlySpan<double> inputs) => options.Draw!(random, inputs);

        private protected override Expr LogTail(Expr x, bool upper)
        {
            (Func<Expr, Expr>? tail, Func<Expr, Expr>? other) = upper
                ? (options.LogSurvival, options.LogCdf)
                : (options.LogCdf, options.LogSurvival);
            return tail is not null ? Call(tail, x) : other is not null ? Log1mExp(Call(other, x)) : base.LogTail(x, upper);
        }

        // A sum that came back in place of the elements would be counted once for each of them.
        private Expr Call(Func<Expr, Expr> function, Expr x) =>
            function(x) is var result && (x.Rank == 0 || result.Shape == x.Shape || result.IsData && !x.IsData)
                ? result
                : throw new ModelException(
                    $"{Name} was given {x.Shape}, but its function returned {result.Shape}. Return a term for each element.");
    }
}
