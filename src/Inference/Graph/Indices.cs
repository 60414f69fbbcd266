using System.Runtime.InteropServices;

namespace Inference.Graph;

/// <summary>An immutable list of positions, compared by content. A run of consecutive ones is held as its start.</summary>
internal sealed class Indices : IEquatable<Indices>
{
    private readonly int[]? _values;
    private readonly int _hash;

    private Indices(int start, int count, int[]? values)
    {
        (Start, Count, _values) = (start, count, values);
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(values.AsSpan()));
        _hash = hash.ToHashCode() ^ (start * 31) ^ count;
    }

    public int Start { get; }

    public int Count { get; }

    public bool IsRun => _values is null;

    /// <summary>How to add values at these positions. All chains share it.</summary>
    public ScatterPlan Plan => field ??= new(AsArray());

    public int this[int i] => _values is null ? Start + i : _values[i];

    public static Indices Run(int start, int count) => new(start, count, null);

    /// <summary>Takes the array over: the caller must not change it afterwards.</summary>
    public static Indices Of(int[] values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] != values[0] + i)
            {
                return new(values[0], values.Length, values);
            }
        }

        return Run(values.Length == 0 ? 0 : values[0], values.Length);
    }

    public static Indices From(int count, Func<int, int> position)
    {
        int[] values = new int[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = position(i);
        }

        return Of(values);
    }

    /// <summary>The entries of this list at the given positions.</summary>
    public Indices At(Indices positions) =>
        IsRun && positions.IsRun ? Run(Start + positions.Start, positions.Count) : From(positions.Count, i => this[positions[i]]);

    /// <summary>The positions, not to be changed.</summary>
    public int[] AsArray() => _values ?? [.. Enumerable.Range(Start, Count)];

    public bool Equals(Indices? other) => ReferenceEquals(this, other)
        || (other is not null && _hash == other._hash && Start == other.Start && Count == other.Count
            && _values.AsSpan().SequenceEqual(other._values));

    public override bool Equals(object? obj) => Equals(obj as Indices);

    public override int GetHashCode() => _hash;
}
