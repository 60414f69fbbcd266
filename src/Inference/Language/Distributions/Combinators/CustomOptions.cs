namespace Inference;

/// <summary>What a user's own distribution has besides its log density. All of it is optional.</summary>
public sealed record CustomOptions
{
    /// <summary>The least value, which bounds a parameter and is checked against data.</summary>
    public Expr? Lower { get; init; }

    /// <summary>The greatest value, which bounds a parameter and is checked against data.</summary>
    public Expr? Upper { get; init; }

    /// <summary>Whether the values are whole numbers.</summary>
    public bool IsDiscrete { get; init; }

    /// <summary>
    /// The log of the probability of a value of at most x. This or <see cref="LogSurvival"/> allows truncation, censoring and quantiles.
    /// </summary>
    public Func<Expr, Expr>? LogCdf { get; init; }

    /// <summary>The log of the probability of a value above x. Give both tails where each must hold far out.</summary>
    public Func<Expr, Expr>? LogSurvival { get; init; }

    /// <summary>The expressions whose values <see cref="Draw"/> gets: scalars, or arrays of the values' shape.</summary>
    public IReadOnlyList<Expr> Arguments { get; init; } = [];

    /// <summary>Draws one value, given that element's values of the <see cref="Arguments"/>. It allows predictive draws.</summary>
    public Func<RandomStream, ReadOnlySpan<double>, double>? Draw { get; init; }
}
