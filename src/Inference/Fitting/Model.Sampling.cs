namespace Inference;

// Compiling and sampling.
public sealed partial class Model
{
    /// <summary>All the steps that were given to <see cref="AfterSampling"/>, as one.</summary>
    internal Func<Posterior, Posterior> Finish { get; private set; } = posterior => posterior;

    /// <summary>Adds a step that every posterior of this model passes through, such as one that adds simulated values.</summary>
    /// <remarks>Steps run in the order in which they were added. Draws from the prior do not pass through them.</remarks>
    public void AfterSampling(Func<Posterior, Posterior> step)
    {
        ArgumentNullException.ThrowIfNull(step);
        Func<Posterior, Posterior> earlier = Finish;
        Finish = posterior => step(earlier(posterior));
    }

    /// <summary>Compiles the model as it stands, with its data, to a log density with its gradient.</summary>
    public CompiledModel Compile(CompileOptions? options = null) => new(new ModelDefinition(this), options ?? new CompileOptions());

    /// <summary>Compiles the model and samples it: by NUTS, with Gibbs steps where there are discrete unknowns.</summary>
    public Posterior Sample(SampleOptions? options = null) => Compile().Sample(options);

    /// <summary>Samples the model as it stands now, on other threads.</summary>
    /// <inheritdoc cref="BackgroundFits.RunAsync" path="/remarks"/>
    /// <param name="options">As for Sample. Its own token cancels the task too.</param>
    /// <param name="cancellationToken">Cancels the task.</param>
    public Task<Posterior> SampleAsync(SampleOptions? options = null, CancellationToken cancellationToken = default)
    {
        var definition = new ModelDefinition(this);
        return (options ?? new SampleOptions()).RunAsync(
            linked => new CompiledModel(definition, new CompileOptions()).Sample(linked), cancellationToken);
    }
}
