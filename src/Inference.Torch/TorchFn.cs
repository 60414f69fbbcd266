using Inference.Torch.Calls;
using Inference.Torch.Native;
using static TorchSharp.torch;

namespace Inference.Torch;

/// <summary>Torch code inside a model of the language.</summary>
public static class TorchFn
{
    /// <summary>A function written in Torch as an expression. Autograd gives its derivatives.</summary>
    /// <param name="name">What messages call it.</param>
    /// <param name="function">
    /// From a tensor of doubles for each argument, gives a scalar, vector or matrix of doubles. It is tried here, to find the shape.
    /// Chains call it from several threads at once, and every tensor that it makes is disposed of after the call.
    /// </param>
    /// <param name="arguments">Its arguments, which are copied at every call. Let the function capture large data as tensors.</param>
    /// <param name="options">The device on which it gets them.</param>
    public static Expr Apply(string name, Func<Tensor[], Tensor> function, IReadOnlyList<Expr> arguments, TorchOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(function);
        long[][] sizes = SizesOf(name, arguments);
        return TorchFunction.Apply(name, TorchOptions.Open(options), [.. arguments], sizes, function);
    }

    /// <summary>Declares an unknown for each parameter of a module that requires a gradient.</summary>
    /// <param name="model">The model that gets the unknowns.</param>
    /// <param name="name">
    /// The start of their names: under <c>net</c>, the parameter <c>hidden.weight</c> is <c>net_hidden_weight</c>.
    /// </param>
    /// <param name="create">
    /// Makes a new module at each call, since every chain needs its own. It is set to double precision and to eval.
    /// </param>
    /// <param name="prior">The prior of every element.</param>
    /// <param name="options">The device that the module is moved to.</param>
    public static TorchModule<TModule> Module<TModule>(
        this Model model, string name, Func<TModule> create, Distribution prior, TorchOptions? options = null)
        where TModule : nn.Module
    {
        ArgumentNullException.ThrowIfNull(prior);
        return model.Module(name, create, _ => prior, options);
    }

    /// <summary>Declares an unknown for each parameter of a module that requires a gradient, each with a prior of its own.</summary>
    /// <param name="model">The model that gets the unknowns.</param>
    /// <param name="name">
    /// The start of their names: under <c>net</c>, the parameter <c>hidden.weight</c> is <c>net_hidden_weight</c>.
    /// </param>
    /// <param name="create">
    /// Makes a new module at each call, since every chain needs its own. It is set to double precision and to eval.
    /// </param>
    /// <param name="priorOf">From Torch's name for a parameter, its prior.</param>
    /// <param name="options">The device that the module is moved to.</param>
    public static TorchModule<TModule> Module<TModule>(
        this Model model, string name, Func<TModule> create, Func<string, Distribution> priorOf, TorchOptions? options = null)
        where TModule : nn.Module
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(create);
        ArgumentNullException.ThrowIfNull(priorOf);
        return new(model, name, create, priorOf, TorchOptions.Open(options));
    }

    internal static long[][] SizesOf(string name, IReadOnlyList<Expr> arguments)
    {
        ArgumentNullException.ThrowIfNull(arguments);
        return [.. arguments.Select((argument, k) =>
            Tensors.SizesOf(argument?.Shape ?? throw new ModelException($"Argument {k} of the Torch function {name} is null.")))];
    }
}
