namespace Inference;

// Compiling and sampling.
public sealed partial class Model
{
    /// <summary>Compiles the model as it stands, with its data, to a log density with its gradient.</summary>
    public CompiledModel Compile(CompileOptions? options = null) => new(new ModelDefinition(this), options ?? new CompileOptions());

    /// <summary>Compiles the model and samples it: by NUTS, with Gibbs steps where there are discrete unknowns.</summary>
    public Posterior Sample(SampleOptions? options = null) => Compile().Sample(options);
}
