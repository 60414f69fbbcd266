namespace Inference.Sampling.Gibbs;

/// <summary>One chain's update of some unknowns, given the rest. It leaves the posterior unchanged and allocates nothing.</summary>
internal interface IStep
{
    /// <summary>What warm-up has learnt. Checkpoints save it and restore it in place.</summary>
    Span<double> Tuning => [];

    void Update(RandomStream random, bool isWarmup);
}
