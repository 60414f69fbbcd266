namespace Inference;

/// <summary>A log density over unconstrained real vectors, with its gradient: all that a sampler knows of a model.</summary>
public interface ILogDensity
{
    /// <summary>The length of a position.</summary>
    int Dimension { get; }

    /// <summary>Returns the log density at a position and overwrites <paramref name="gradient"/> with its gradient.</summary>
    /// <remarks>A result of NaN or minus infinity rejects the position.</remarks>
    double Evaluate(ReadOnlySpan<double> position, Span<double> gradient);
}
