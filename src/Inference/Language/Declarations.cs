using Inference.Graph;

namespace Inference;

/// <summary>A declared unknown.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Prior">Its prior.</param>
/// <param name="Input">The inputs behind it: free numbers if it is continuous, and its own values if it is discrete.</param>
/// <param name="Constraint">The map from a continuous unknown's inputs to its value.</param>
/// <param name="Value">What the user's program holds.</param>
internal sealed record Unknown(string Name, Distribution Prior, Node Input, Constraint Constraint, Expr Value)
{
    /// <summary>Where the model would have chains start, on the constrained scale, an element each.</summary>
    public double[]? Initial { get; init; }

    public bool IsDiscrete => Input.Dependence == Dependence.Discrete;

    /// <summary>Where its inputs start among those of their kind.</summary>
    public int Offset => ((Input)Input.Operation).Offset;
}

/// <summary>Data and the distribution that they came from.</summary>
/// <param name="Name">Their name.</param>
/// <param name="Distribution">Their distribution.</param>
/// <param name="Values">The data, with NaN for any that are missing.</param>
/// <param name="LogLikelihood">A term for each independent value. That of a missing one means nothing.</param>
internal sealed record Observation(string Name, Distribution Distribution, Expr Values, Expr LogLikelihood)
{
    public bool HasMissing => Values.Node.Range.MayBeNaN;
}

/// <summary>A value that is kept with each draw: an unknown's, or a tracked one if <paramref name="Unknown"/> is null.</summary>
internal sealed record KeptValue(string Name, Expr Value, IReadOnlyList<string>? Labels, Unknown? Unknown);

internal enum TermKind
{
    Prior,
    Jacobian,
    Observation,
    Added,
}

/// <summary>A part of the log density, which is the sum of all elements of all terms.</summary>
/// <param name="Kind">Where it comes from.</param>
/// <param name="Name">The unknown or observation that it belongs to.</param>
/// <param name="Value">The term.</param>
internal sealed record Term(TermKind Kind, string Name, Node Value);
