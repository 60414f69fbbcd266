namespace Inference.Torch;

/// <summary>A named tensor of unknowns, for a <see cref="TorchDensity"/>.</summary>
public sealed class TorchParameter
{
    /// <summary>An unconstrained tensor with a flat prior.</summary>
    /// <param name="name">Its name, in the density and in the posterior.</param>
    /// <param name="shape">Its sizes; none for a scalar.</param>
    public TorchParameter(string name, params long[] shape)
        : this(name, Dist.Flat(), shape)
    {
    }

    /// <summary>A tensor with a prior, whose support is its constraint. <c>Flat().Bounded(lower: 0)</c> is a constraint alone.</summary>
    /// <param name="name">Its name, in the density and in the posterior.</param>
    /// <param name="prior">Its prior, which is added to the density, with the constraint's Jacobian.</param>
    /// <param name="shape">Its sizes; none for a scalar, or for the prior's own shape.</param>
    public TorchParameter(string name, Distribution prior, params long[] shape)
    {
        ArgumentNullException.ThrowIfNull(prior);
        ArgumentNullException.ThrowIfNull(shape);
        if (Array.Exists(shape, size => size < 1) || shape.Aggregate(1.0, (count, size) => count * size) > Array.MaxLength)
        {
            string sizes = string.Join(", ", shape.Select(size => size.ToString(System.Globalization.CultureInfo.InvariantCulture)));
            throw new ModelException(
                $"{name} cannot have the shape ({sizes}). Each size must be at least 1, and the whole must fit an array.");
        }

        (Name, Prior, Shape) = (name, prior, [.. shape.Length > 0 ? shape : Native.Tensors.SizesOf(prior.Shape)]);
    }

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>Its prior.</summary>
    public Distribution Prior { get; }

    /// <summary>Its sizes. In a posterior, a tensor of more than two dimensions is a matrix with a row for each of the first.</summary>
    public IReadOnlyList<long> Shape { get; }

    internal Expr DeclareIn(Model model) => Shape.Count switch
    {
        0 => model.Parameter(Name, Prior),
        1 => model.Parameter(Name, Prior, length: (int)Shape[0]),
        _ => model.Parameter(Name, Prior, length: (int)Shape.Skip(1).Aggregate((count, size) => count * size), rows: (int)Shape[0]),
    };
}
