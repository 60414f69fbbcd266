using Inference.Common;

namespace Inference.Results;

/// <summary>Finds the column of draws that a name such as <c>theta[0]</c> stands for, and explains a name that stands for none.</summary>
internal sealed class ElementIndex
{
    private readonly IReadOnlyList<PosteriorVariable> _variables;
    private readonly Dictionary<string, int> _variableByName = [];
    private readonly int[] _starts;
    private Dictionary<string, int>? _columnByName;

    public ElementIndex(IReadOnlyList<PosteriorVariable> variables)
    {
        _variables = variables;
        _starts = new int[variables.Count];
        for (int i = 0; i < variables.Count; i++)
        {
            if (!_variableByName.TryAdd(variables[i].Name, i))
            {
                throw new InputException($"Two variables are named {variables[i].Name}. Give each its own name.");
            }

            _starts[i] = Count;
            Count += variables[i].Length;
        }
    }

    /// <summary>The number of columns.</summary>
    public int Count { get; }

    public int StartOf(int variable) => _starts[variable];

    public int VariableNamed(string name) => _variableByName.TryGetValue(name, out int variable)
        ? variable
        : throw new InputException($"The posterior has no variable {name}. {Suggest(name)}");

    public string NameOf(int column) => _variables[VariableAt(column)].ElementName(column - StartOf(VariableAt(column)));

    public int VariableAt(int column)
    {
        // Empty variables share a start with the one that follows them.
        int found = Array.BinarySearch(_starts, column);
        int variable = found >= 0 ? found : ~found - 1;
        while (column >= _starts[variable] + _variables[variable].Length)
        {
            variable++;
        }

        return variable;
    }

    public bool TryFind(string name, out int column)
    {
        ArgumentNullException.ThrowIfNull(name);
        Dictionary<string, int> columns = _columnByName ??= NameColumns();
        return columns.TryGetValue(name, out column) || columns.TryGetValue(name.Replace(", ", ",", StringComparison.Ordinal), out column);
    }

    public int Find(string name) => TryFind(name, out int column) ? column : throw new InputException(Explain(name));

    private Dictionary<string, int> NameColumns()
    {
        var columns = new Dictionary<string, int>(Count);
        for (int v = 0; v < _variables.Count; v++)
        {
            PosteriorVariable variable = _variables[v];
            for (int element = 0; element < variable.Length; element++)
            {
                // A label that looks like an index wins over that index.
                columns[variable.ElementName(element)] = _starts[v] + element;
                if (variable.Labels is not null || variable.ShowsNamesAsRead)
                {
                    columns.TryAdd(variable.IndexedName(element), _starts[v] + element);
                }
            }
        }

        return columns;
    }

    private string Explain(string name)
    {
        string stem = name.Split('[', '.')[0];
        if (!_variableByName.TryGetValue(stem, out int index))
        {
            return $"The posterior has no {name}. {Suggest(stem, name[stem.Length..])}";
        }

        PosteriorVariable variable = _variables[index];
        return variable switch
        {
            { Shape.Count: 0 } => $"The posterior has no {name}: {stem} is a single number, so ask for {stem}.",
            { Length: 0 } => $"The posterior has no {name}: {stem} has no elements.",
            { Length: <= 8 } => $"The posterior has no single value {name}. The elements of {stem} are " +
                $"{string.Join(", ", Enumerable.Range(0, variable.Length).Select(variable.ElementName))}.",
            _ => $"The posterior has no single value {name}. The elements of {stem} run from " +
                $"{variable.ElementName(0)} to {variable.ElementName(variable.Length - 1)}.",
        };
    }

    private string Suggest(string stem, string index = "")
    {
        if (Spelling.Nearest(stem, _variables.Select(variable => variable.Name)) is { } nearest)
        {
            return $"Did you mean {nearest}{index}?";
        }

        return $"It has {string.Join(", ", _variables.Take(20))}{(_variables.Count > 20 ? " and more" : "")}.";
    }
}
