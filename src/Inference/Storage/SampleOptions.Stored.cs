using Inference.Storage;

namespace Inference;

public sealed partial record SampleOptions
{
    /// <summary>
    /// These options as a run would settle them: with the stored run's seed, initial values and other settings if they resume one, and
    /// otherwise with a seed. It serves a model whose data or start depend on the seed.
    /// </summary>
    /// <exception cref="InputException">An option is out of range, or is at odds with the stored run.</exception>
    public SampleOptions Settled()
    {
        Validate();

        // A seed that we choose is short enough to be typed again.
        return StoredRun.ResumedBy(this)?.Options ?? this with { Seed = Seed ?? Random.Shared.Next() };
    }
}
