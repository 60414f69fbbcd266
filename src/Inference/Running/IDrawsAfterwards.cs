namespace Inference.Running;

/// <summary>A chain's workspace whose density may have continuous unknowns integrated out, which it draws for each record.</summary>
internal interface IDrawsAfterwards
{
    /// <summary>Their log density in the last record, given the rest. Added to the chain's own, it gives the model's.</summary>
    double LogDensityOfRecord { get; }
}
