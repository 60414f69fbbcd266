using Inference.Stan.Values;

namespace Inference.Stan.Library;

/// <summary>One of Stan's distributions.</summary>
internal abstract class Family(string name)
{
    public string Name => name;

    /// <summary>The log density of each independent value, with all constants.</summary>
    public abstract Value Terms(Arguments a);

    /// <summary>The same terms as a distribution of single numbers and its arguments, if they can be written so.</summary>
    public virtual (Univariate Family, Value[] Values)? AsUnivariate(Arguments a) => null;
}

/// <summary>A distribution that is given by the formula of its log density.</summary>
internal sealed class Formula(string name, Body terms) : Family(name)
{
    public override Value Terms(Arguments a) => terms(a);
}

/// <summary>A regression, which is a distribution of single numbers at a linear predictor.</summary>
internal sealed class Regression(string name, Univariate outcome, Func<Arguments, Value[]> arguments) : Family(name)
{
    public override Value Terms(Arguments a) => outcome.Terms(a with { Values = arguments(a) });

    public override (Univariate Family, Value[] Values)? AsUnivariate(Arguments a) => (outcome, arguments(a));
}
