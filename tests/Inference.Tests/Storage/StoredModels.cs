using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Storage;

/// <summary>The models whose runs are kept in Samples. Their posteriors are known exactly.</summary>
/// <param name="Rewritten">Whether the likelihood is written by other formulas than those that the samples were made with.</param>
/// <param name="Change">Added to one datum.</param>
/// <param name="ExposureChange">Added to one datum that is no observation.</param>
internal sealed record StoredModels(bool Rewritten = false, int Change = 0, double ExposureChange = 0)
{
    public static SampleOptions OptionsOf(string name) => new()
    {
        Seed = 7,
        Chains = 2,
        Draws = 300,
        Threads = 1,
        Sampler = name == "gibbs" ? SamplerKind.Gibbs : SamplerKind.Auto,
        Thin = name == "gibbs" ? 3 : 1,
    };

    /// <summary>The rate is Gamma(19, 7.5) and the level is N(2, 1/2). In all but "nuts", the trials are 3 + Poisson(2.4).</summary>
    public Model Build(string name)
    {
        var model = new Model();
        Expr rate = model.Parameter("rate", Gamma(2, 1)), level = model.Parameter("level", Normal(0, 1));
        Expr mean = rate * new[] { 1, 2, 3.5 + ExposureChange };
        Distribution counts = Rewritten
            ? Custom("Poisson", k => (k * Log(mean)) - mean - LogGamma(k + 1), new CustomOptions { Lower = 0, IsDiscrete = true })
            : Poisson(mean);
        model.Observe("counts", counts, new[] { 3, 5 + Change, 9 });
        model.Observe("heights", Normal(level, 1), new[] { 2.0, 2.5, 3.5 });
        model.Track("doubled", 2 * rate);
        if (name != "nuts")
        {
            model.Observe("successes", Binomial(model.Parameter("trials", Poisson(4)), 0.4), 3);
        }

        return model;
    }
}
