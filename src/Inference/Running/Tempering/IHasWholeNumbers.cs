using Inference.Sampling.Gibbs;

namespace Inference.Running;

/// <summary>A chain's workspace whose density also reads discrete unknowns, which each rung of a ladder must have for itself.</summary>
internal interface IHasWholeNumbers
{
    WholeRange Range { get; }

    /// <summary>The values that the density and the record read. Proposing a start sets them too.</summary>
    ReadOnlySpan<double> Held { get; }

    void Hold(ReadOnlySpan<double> values);

    /// <summary>Updates the held values under the density to a power, times the reference to 1 less that power.</summary>
    void Update(ReadOnlySpan<double> position, double power, WideReference reference, RandomStream random);
}
