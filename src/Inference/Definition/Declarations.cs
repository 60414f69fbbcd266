using Inference.Graph;

namespace Inference;

/// <summary>One statement of a model. A model is a list of these, which <see cref="LoweredModel"/> turns into a log density.</summary>
/// <remarks>
/// A density's formula is traced when it is declared: a user's function may read variables that change afterwards, and a mistake is
/// best reported at its own line. Formulas know an unknown only as its <see cref="Unknown.Value"/>, which lowering may replace.
/// </remarks>
internal abstract record Declaration(string Name);

/// <summary>A declared unknown.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Prior">Its prior.</param>
/// <param name="Input">The inputs behind it: free numbers if it is continuous, and its own values if it is discrete.</param>
/// <param name="Constraint">The map from its inputs to its value. It starts as the prior's own, and a plan may choose another.</param>
/// <param name="Value">What the user's program holds, and what stands for the unknown in every formula.</param>
/// <param name="LogPrior">The prior's log density for each element.</param>
internal sealed record Unknown(string Name, Distribution Prior, Node Input, Constraint Constraint, Expr Value, Expr LogPrior)
    : Declaration(Name)
{
    /// <summary>The constraint by which <see cref="Value"/> was made.</summary>
    public Constraint ValueConstraint { get; init; } = Constraint;

    /// <summary>Where the model would have chains start, on the constrained scale, an element each.</summary>
    public double[]? Initial { get; init; }

    public IReadOnlyList<string>? Labels { get; init; }

    public bool IsKept { get; init; } = true;

    /// <summary>The value in the shape that the user asked for, where that has more axes than the prior can give.</summary>
    public Expr? Shaped { get; init; }

    public bool IsDiscrete => Input.Dependence == Dependence.Discrete;

    /// <summary>Where its inputs start among those of their kind.</summary>
    public int Offset => ((Input)Input.Operation).Offset;

    /// <summary>The name of an element of its value, as the posterior has it.</summary>
    public string ElementName(int element) =>
        Name + (Labels?.Count == Value.Length ? $"[{Labels[element]}]" : Value.Shape.Subscript(element));
}

/// <summary>Data and the distribution that they came from.</summary>
/// <param name="Name">Their name.</param>
/// <param name="Distribution">Their distribution.</param>
/// <param name="Values">The data, with NaN for any that are missing.</param>
/// <param name="LogLikelihood">A term for each independent value. That of a missing one means nothing, unless it is imputed.</param>
internal sealed record Observation(string Name, Distribution Distribution, Expr Values, Expr LogLikelihood) : Declaration(Name)
{
    public bool HasMissing => Values.Node.Range.MayBeNaN;

    /// <summary>Whether the missing values are unknowns, whose density is part of the log likelihood.</summary>
    public bool IsImputed { get; init; }

    /// <summary>Its part of the log density.</summary>
    public Expr Term => HasMissing && !IsImputed ? Fn.Where(Fn.Equal(Values, Values), LogLikelihood, 0) : LogLikelihood;

    /// <summary>Data whose gaps add nothing to the density.</summary>
    public static Observation WithGaps(string name, Distribution distribution, Expr values)
    {
        // Any number will do in a gap, since its term is masked; one of the data keeps the formula that suits them.
        Expr filler = values.Node.Values!.FirstOrDefault(value => !double.IsNaN(value));
        Expr filled = new(Nodes.Constant(Fn.Where(Fn.Equal(values, values), values, filler).Evaluate(), values.Shape));
        return new Observation(name, distribution, values, distribution.LogDensityOfChecked(filled));
    }
}

/// <summary>A term given to <see cref="Model.AddLogDensity(Expr)"/>.</summary>
internal sealed record AddedTerm(string Name, Expr Value) : Declaration(Name)
{
    /// <summary>Whether it was given to <see cref="Model.AddLogJacobian"/> instead.</summary>
    public bool IsJacobian { get; init; }
}

/// <summary>A value that is kept with each draw: an unknown's, or a tracked one if <paramref name="Unknown"/> is null.</summary>
internal sealed record KeptValue(string Name, Expr Value, IReadOnlyList<string>? Labels, Unknown? Unknown) : Declaration(Name);
