using System.Runtime.CompilerServices;
using Inference.Torch.Calls;
using TorchSharp;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace Inference.Torch;

/// <summary>A Torch module whose parameters are unknowns of a model.</summary>
/// <typeparam name="TModule">The module's type.</typeparam>
public sealed class TorchModule<TModule>
    where TModule : nn.Module
{
    private readonly string _name;
    private readonly Func<TModule> _create;
    private readonly Device _device;
    private readonly TModule _first;
    private readonly (string Name, TorchParameter Declaration, Expr Value)[] _unknowns;
    private readonly ConditionalWeakTable<Parameter, string> _taken = [];
    private readonly Lock _creating = new();

    internal TorchModule(Model model, string name, Func<TModule> create, Func<string, Distribution> priorOf, Device device)
    {
        (_name, _create, _device) = (name, create, device);
        _first = Create();

        // A dot in a variable's name would read as an index in a CSV file.
        _unknowns = [..
            from each in _first.named_parameters().DistinctBy(each => each.parameter, ReferenceEqualityComparer.Instance)
            where each.parameter.requires_grad
            let declaration = new TorchParameter($"{name}_{each.name.Replace('.', '_')}", priorOf(each.name), each.parameter.shape)
            select (each.name, declaration, declaration.DeclareIn(model))];
        Parameters = _unknowns.Length > 0
            ? _unknowns.ToDictionary(unknown => unknown.Name, unknown => unknown.Value)
            : throw new ModelException(
            $"The module {name} has no parameter that requires a gradient. Does its constructor call RegisterComponents()?");
    }

    /// <summary>
    /// The unknowns, by Torch's names for them. One of more than two dimensions is a matrix with a row for each of the first.
    /// </summary>
    public IReadOnlyDictionary<string, Expr> Parameters { get; }

    /// <summary>What the module computes with the unknowns as its parameters, as an expression.</summary>
    /// <param name="function">Gives a scalar, vector or matrix of doubles. The rules of <see cref="TorchFn.Apply"/> hold for it.</param>
    public Expr Apply(Func<TModule, Tensor> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return Apply((module, _) => function(module), []);
    }

    /// <summary>What the module computes from further expressions, with the unknowns as its parameters.</summary>
    /// <param name="function">Gets a tensor for each argument. The rules of <see cref="TorchFn.Apply"/> hold for it.</param>
    /// <param name="arguments">Those expressions.</param>
    public Expr Apply(Func<TModule, Tensor[], Tensor> function, IReadOnlyList<Expr> arguments)
    {
        ArgumentNullException.ThrowIfNull(function);
        long[][] sizes = [.. _unknowns.Select(unknown => unknown.Declaration.Shape.ToArray()), .. TorchFn.SizesOf(_name, arguments)];
        return TorchFunction.Apply(
            _name, _device, [.. _unknowns.Select(unknown => unknown.Value), .. arguments], sizes, () => CreateBody(function));
    }

    private TorchBody CreateBody(Func<TModule, Tensor[], Tensor> function)
    {
        TModule module = Create();
        Dictionary<string, Parameter> byName = module.named_parameters().ToDictionary();
        Tensor[] parameters = [.. _unknowns.Select(unknown => byName[unknown.Name])];
        return arguments =>
        {
            using (no_grad())
            {
                for (int k = 0; k < parameters.Length; k++)
                {
                    parameters[k].copy_(arguments[k]);
                }
            }

            Tensor[] rest = arguments[parameters.Length..];
            return (function(module, rest), [.. parameters, .. rest]);
        };
    }

    private TModule Create()
    {
        lock (_creating)
        {
            TModule module = _create() ?? throw new ModelException($"The function that makes the module {_name} gave null.");
            if (module.parameters().Any(parameter => parameter.requires_grad && _taken.TryGetValue(parameter, out _)))
            {
                throw new ModelException(
                    $"The function that makes the module {_name} gave the same parameters twice. Chains would overwrite "
                    + "each other's values, so build the module and all its layers inside the function.");
            }

            module.to(_device, ScalarType.Float64).eval();
            foreach (Parameter parameter in module.parameters())
            {
                _taken.AddOrUpdate(parameter, _name);
            }

            // Buffers and frozen parameters may start at random, but every chain must see the same ones.
            if (_first is not null)
            {
                module.load_state_dict(_first.state_dict());
            }

            return module;
        }
    }
}
