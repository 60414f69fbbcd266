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
}
