namespace Inference.Comparison.Samplers;

/// <summary>Inference with no option set.</summary>
internal sealed class DefaultSampler : ManagedContender
{
    public const string DefaultName = "inference";

    public override string Name => DefaultName;

    protected override Posterior Sample(CompiledModel model, SampleOptions options) => model.Sample(options);
}

/// <summary>NUTS with a diagonal metric, as Stan has by default.</summary>
internal sealed class DiagonalMetric : ManagedContender
{
    public override string Name => "inference-diagonal";

    protected override Posterior Sample(CompiledModel model, SampleOptions options) =>
        model.Sample(options with { Metric = MetricKind.Diagonal });
}

/// <summary>NUTS with a dense metric.</summary>
internal sealed class DenseMetric : ManagedContender
{
    public override string Name => "inference-dense";

    protected override Posterior Sample(CompiledModel model, SampleOptions options) =>
        model.Sample(options with { Metric = MetricKind.Dense });
}

/// <summary>NUTS with a low-rank metric.</summary>
internal sealed class LowRankMetric : ManagedContender
{
    public override string Name => "inference-low-rank";

    protected override Posterior Sample(CompiledModel model, SampleOptions options) =>
        model.Sample(options with { Metric = MetricKind.LowRank });
}

/// <summary>HMC with a jittered path length.</summary>
internal sealed class StaticHmc : ManagedContender
{
    public override string Name => "inference-hmc";

    protected override Posterior Sample(CompiledModel model, SampleOptions options) =>
        model.Sample(options with { Sampler = SamplerKind.Hmc });
}

/// <summary>Gibbs steps alone, with no gradients.</summary>
internal sealed class Gibbs : ManagedContender
{
    public override string Name => "inference-gibbs";

    protected override Posterior Sample(CompiledModel model, SampleOptions options) =>
        model.Sample(options with { Sampler = SamplerKind.Gibbs });
}
