namespace Inference;

/// <summary>One fit's place in a <see cref="ModelComparison"/>.</summary>
public sealed class ModelComparisonRow
{
    internal ModelComparisonRow(string name, PredictiveAccuracy accuracy, double difference, double differenceError) =>
        (Name, Accuracy, Difference, DifferenceError) = (name, accuracy, difference, differenceError);

    /// <summary>The fit's name.</summary>
    public string Name { get; }

    /// <summary>Its own estimate.</summary>
    public PredictiveAccuracy Accuracy { get; }

    /// <summary>Its elpd less the best fit's: 0 for the best, and negative for the rest.</summary>
    public double Difference { get; }

    /// <summary>The standard error of that difference, with the two fits paired observation by observation.</summary>
    public double DifferenceError { get; }
}
