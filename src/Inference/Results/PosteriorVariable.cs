using System.Globalization;

namespace Inference;

/// <summary>The part that a variable plays in a posterior.</summary>
public enum VariableKind
{
    /// <summary>A continuous unknown.</summary>
    Parameter,

    /// <summary>A discrete unknown.</summary>
    Discrete,

    /// <summary>A value derived from the unknowns.</summary>
    Tracked,

    /// <summary>The log likelihood of each observation. Left out of the summary's table.</summary>
    LogLikelihood,

    /// <summary>Simulated observations. Left out of the summary's table.</summary>
    Predictive,
}

/// <summary>A scalar, vector or matrix of which a posterior holds draws. Its elements are in row-major order.</summary>
public sealed class PosteriorVariable
{
    private readonly int[] _shape;

    /// <summary>Describes a variable.</summary>
    /// <param name="name">Its name, without an index.</param>
    /// <param name="shape">Null or empty for a scalar, a length for a vector, rows and columns for a matrix.</param>
    /// <param name="kind">The part that it plays.</param>
    /// <param name="labels">A distinct label for each element, to stand in its name in place of the index.</param>
    public PosteriorVariable(
        string name, IReadOnlyList<int>? shape = null, VariableKind kind = VariableKind.Parameter, IReadOnlyList<string>? labels = null)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            throw new InputException("A variable's name is blank. Give each variable a name.");
        }

        _shape = shape is null ? [] : [.. shape];
        double length = 1;
        foreach (int extent in _shape)
        {
            length *= extent < 0 ? double.NaN : extent;
        }

        if (!(length <= int.MaxValue))
        {
            throw new InputException($"The shape of {name} has a negative length, or too many elements.");
        }

        (Name, Kind, Length) = (name, kind, (int)length);
        if (labels is not null && (_shape.Length == 0 || labels.Count != Length || new HashSet<string>(labels).Count != Length))
        {
            throw new InputException($"{name} needs to be a vector or matrix with one distinct label for each of its {Length} elements.");
        }

        Labels = labels is null ? null : [.. labels];
    }

    /// <summary>The name, without an index.</summary>
    public string Name { get; }

    /// <summary>Empty for a scalar, a length for a vector, rows and columns for a matrix.</summary>
    public IReadOnlyList<int> Shape => Array.AsReadOnly(_shape);

    /// <summary>The part that it plays.</summary>
    public VariableKind Kind { get; }

    /// <summary>The label of each element, or null where elements go by index.</summary>
    public IReadOnlyList<string>? Labels { get; }

    /// <summary>The number of elements.</summary>
    public int Length { get; }

    /// <summary>What the file that it was read from calls each element; null if it comes from no file.</summary>
    internal IReadOnlyList<string>? NamesAsRead { get; init; }

    /// <summary>Whether those are the names to show.</summary>
    internal bool ShowsNamesAsRead { get; init; }

    /// <summary>
    /// The name of an element: <c>mu</c>, <c>theta[0]</c>, <c>m[0,1]</c> or <c>phi[infant]</c>; after
    /// <see cref="Posterior.WithNamesAsRead"/>, that of its column, such as <c>theta.1</c>.
    /// </summary>
    /// <param name="element">Its place in row-major order.</param>
    public string ElementName(int element)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(element);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(element, Length);
        if (Labels is not null)
        {
            return $"{Name}[{Labels[element]}]";
        }

        return ShowsNamesAsRead ? NamesAsRead![element] : IndexedName(element);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal PosteriorVariable ReadAs(IReadOnlyList<string> names, bool isShown = false) =>
        new(Name, _shape, Kind, Labels) { NamesAsRead = names, ShowsNamesAsRead = isShown };

    internal string IndexedName(int element) => _shape.Length == 0 ? Name : $"{Name}[{JoinIndices(element, ",", origin: 0)}]";

    internal string JoinIndices(int element, string separator, int origin)
    {
        string[] indices = new string[_shape.Length];
        for (int axis = _shape.Length - 1; axis >= 0; axis--)
        {
            indices[axis] = ((element % _shape[axis]) + origin).ToString(CultureInfo.InvariantCulture);
            element /= _shape[axis];
        }

        return string.Join(separator, indices);
    }
}
