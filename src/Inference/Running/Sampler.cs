using Inference.Running;

namespace Inference;

/// <summary>Samples a log density of your own, or a compiled model.</summary>
public static class Sampler
{
    /// <summary>
    /// Samples one density. It may hold scratch memory, so its chains run one after another, unless it is a compiled model or
    /// <see cref="SampleOptions.Threads"/> asks for more threads and so vouches that it can be shared.
    /// </summary>
    /// <param name="density">The log density.</param>
    /// <param name="options">How to sample.</param>
    /// <param name="names">A name for each coordinate; by default they are <c>x[0]</c>, <c>x[1]</c> and so on. A model has its own.</param>
    public static Posterior Sample(ILogDensity density, SampleOptions? options = null, IReadOnlyList<string>? names = null)
    {
        ArgumentNullException.ThrowIfNull(density);
        options ??= new SampleOptions();
        return Sample(() => density, density is ITarget ? options : options with { Threads = options.Threads ?? 1 }, names);
    }

    /// <summary>
    /// Samples a log density that has no gradient, by slice sampling a coordinate at a time. Its chains run one after another,
    /// unless <see cref="SampleOptions.Threads"/> asks for more threads and so vouches that the function can be shared.
    /// </summary>
    /// <param name="logDensity">The log density at a position, up to a constant. NaN or minus infinity rules the position out.</param>
    /// <param name="dimension">The length of a position.</param>
    /// <param name="options">How to sample.</param>
    /// <param name="names">A name for each coordinate; by default they are <c>x[0]</c>, <c>x[1]</c> and so on.</param>
    public static Posterior Sample(
        Func<ReadOnlySpan<double>, double> logDensity, int dimension, SampleOptions? options = null, IReadOnlyList<string>? names = null)
    {
        ArgumentNullException.ThrowIfNull(logDensity);
        options ??= new SampleOptions();
        if (options.Sampler == SamplerKind.Tempering)
        {
            return Sample(new DifferencedDensity(logDensity, dimension), options, names);
        }

        return options.Sampler is SamplerKind.Nuts or SamplerKind.Walnuts or SamplerKind.Hmc
            ? throw new InputException(
                $"{options.Sampler} needs a gradient, which this density lacks. Use the default sampler, or implement ILogDensity.")
            : Sample(new DensityWithoutGradient(logDensity, dimension), options with { Sampler = SamplerKind.Gibbs }, names);
    }

    /// <summary>Samples in parallel, with a density for each chain.</summary>
    /// <param name="createDensity">Makes a density that shares no scratch memory with the others. Called once for each chain.</param>
    /// <param name="options">How to sample.</param>
    /// <param name="names">A name for each coordinate; by default they are <c>x[0]</c>, <c>x[1]</c> and so on. A model has its own.</param>
    public static Posterior Sample(Func<ILogDensity> createDensity, SampleOptions? options = null, IReadOnlyList<string>? names = null)
    {
        ArgumentNullException.ThrowIfNull(createDensity);
        ILogDensity first = createDensity() ?? throw new InputException("The factory gave null in place of a density.");
        if (first is ITarget && names is not null)
        {
            throw new InputException("A compiled model names its own variables, so leave the names out.");
        }

        return Run.Sample(first as ITarget ?? new DensityTarget(first, createDensity, names), options ?? new SampleOptions());
    }

    /// <summary>Draws from Pathfinder's quick approximation to a density. <see cref="Posterior.ParetoK"/> says how good it is.</summary>
    /// <param name="density">The log density.</param>
    /// <param name="draws">How many draws to make.</param>
    /// <param name="seed">Seeds the starts and the draws; chosen and recorded if left out.</param>
    /// <param name="names">A name for each coordinate; by default they are <c>x[0]</c>, <c>x[1]</c> and so on.</param>
    /// <param name="cancellationToken">Ends the work with an <see cref="OperationCanceledException"/>.</param>
    public static Posterior SamplePathfinder(
        ILogDensity density,
        int draws = 4000,
        long? seed = null,
        IReadOnlyList<string>? names = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(density);
        return Pathfinder.Sample(
            new DensityTarget(density, () => density, names),
            new SampleOptions { Draws = draws, Seed = seed, CancellationToken = cancellationToken });
    }

    private sealed class DensityWithoutGradient(Func<ReadOnlySpan<double>, double> logDensity, int dimension) : ILogDensity
    {
        public int Dimension => dimension;

        public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => logDensity(position);
    }
}
