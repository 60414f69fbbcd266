namespace Inference.Models.Tables;

/// <summary>A column as its distinct values and, for each row, which of them it holds.</summary>
public sealed class Factor
{
    private readonly Func<string, string> _key;
    private readonly Lazy<Dictionary<string, int>> _positions;

    internal Factor(int[] codes, string[] levels, Func<string, string> key)
    {
        Codes = codes;
        Levels = levels;
        _key = key;
        _positions = new(() => levels.Index().ToDictionary(level => key(level.Item), level => level.Index));
    }

    /// <summary>For each row, its place in <see cref="Levels"/>, or -1 if it is missing.</summary>
    public int[] Codes { get; }

    /// <summary>The distinct values, sorted with "HH2" before "HH10". They do not depend on the order of the rows.</summary>
    public IReadOnlyList<string> Levels { get; }

    /// <summary>The place of a value in <see cref="Levels"/>, or -1. Categories match in any letter case.</summary>
    public int IndexOf(string level) => _positions.Value.GetValueOrDefault(_key(level), -1);
}
