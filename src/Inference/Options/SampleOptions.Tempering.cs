namespace Inference;

public sealed partial record SampleOptions
{
    internal const int UsualMaxTemperatures = 48;

    /// <summary>
    /// Under <see cref="SamplerKind.Tempering"/>, the most densities from the posterior to a reference. Warm-up uses as many as pay.
    /// </summary>
    public int MaxTemperatures { get; init; } = UsualMaxTemperatures;
}
