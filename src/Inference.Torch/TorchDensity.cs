using Inference.Torch.Calls;
using static TorchSharp.torch;

namespace Inference.Torch;

/// <summary>Log densities written wholly in Torch. Each becomes an <see cref="ILogDensity"/> whose chains can run in parallel.</summary>
public static class TorchDensity
{
    /// <summary>A density over named tensors.</summary>
    /// <param name="parameters">The unknowns.</param>
    /// <param name="logDensity">
    /// From their constrained values, gives the log density, or terms that sum to it. The rules of <see cref="TorchFn.Apply"/> hold for it.
    /// </param>
    /// <param name="options">The device on which it gets them.</param>
    public static CompiledModel Create(
        IReadOnlyList<TorchParameter> parameters, Func<IReadOnlyDictionary<string, Tensor>, Tensor> logDensity,
        TorchOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        ArgumentNullException.ThrowIfNull(logDensity);
        var model = new Model();
        string[] names = [.. parameters.Select(parameter => parameter.Name)];
        model.AddLogDensity(TorchFunction.Apply(
            nameof(logDensity),
            TorchOptions.Open(options),
            [.. parameters.Select(parameter => parameter.DeclareIn(model))],
            [.. parameters.Select(parameter => parameter.Shape.ToArray())],
            values => Total(logDensity(names.Zip(values).ToDictionary()))));
        return model.Compile();
    }

    /// <summary>A density over a module's parameters. Their names in the posterior are like <c>module_hidden_weight</c>.</summary>
    /// <param name="create">
    /// Makes a new module at each call, since every chain needs its own. It is set to double precision and to eval.
    /// </param>
    /// <param name="logDensity">Gives the log density, priors included, or terms that sum to it.</param>
    /// <param name="options">The device that the module is moved to.</param>
    public static CompiledModel FromModule<TModule>(Func<TModule> create, Func<TModule, Tensor> logDensity, TorchOptions? options = null)
        where TModule : nn.Module
    {
        ArgumentNullException.ThrowIfNull(logDensity);
        var model = new Model();
        model.AddLogDensity(model.Module("module", create, Dist.Flat(), options).Apply(module => Total(logDensity(module))));
        return model.Compile();
    }

    // A missing tensor is passed on, to be refused with the other faults of a result.
    private static Tensor Total(Tensor terms) => terms is null || terms.IsInvalid || terms.dim() == 0 ? terms! : terms.sum();
}
