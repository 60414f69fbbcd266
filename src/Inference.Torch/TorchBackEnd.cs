using Inference.Torch.BackEnd;

namespace Inference.Torch;

/// <summary>Runs a model of the language on Torch.</summary>
public static class TorchBackEnd
{
    /// <summary>Compiles the model so that Torch computes its log density, in double precision, and autograd its gradient.</summary>
    /// <remarks>
    /// What takes no gradient stays with the engine: functions of data and discrete unknowns, Gibbs steps and tracked values.
    /// </remarks>
    /// <exception cref="ModelException">The model has an operation that this back end cannot run. The message names it.</exception>
    public static CompiledModel CompileForTorch(this Model model, TorchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        var device = TorchOptions.Open(options);
        return model.Compile(new CompileOptions { GradientBackEnd = graph => new TorchExecutable(graph, device) });
    }
}
