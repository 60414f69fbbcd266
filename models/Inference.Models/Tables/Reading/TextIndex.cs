using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Models.Tables.Reading;

/// <summary>Finds a text's entry in a pool, by open addressing. Most cells are under eight bytes, and are their own key.</summary>
internal sealed class TextIndex
{
    private const ulong Hashed = 1UL << 63;

    // Chosen afresh in each process, so that no file collides every time. Entry numbers do not depend on it.
    private static readonly ulong Multiplier = ((ulong)Random.Shared.NextInt64() << 1) | 1;
    private (ulong Key, int Entry)[] _slots = new (ulong, int)[4];

    public long Memory => 16L * _slots.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int FindOrAdd(ReadOnlySpan<byte> text, TextPool pool)
    {
        ulong key = 1;
        if (text.Length < sizeof(ulong))
        {
            foreach (byte letter in text)
            {
                key = (key << 8) | letter;
            }
        }
        else
        {
            key = HashOf(text);
        }

        (ulong Key, int Entry)[] slots = _slots;
        int slot = Home(key, slots.Length);
        for (; slots[slot].Key != 0; slot = (slot + 1) & (slots.Length - 1))
        {
            if (slots[slot].Key == key && (key < Hashed || pool[slots[slot].Entry].SequenceEqual(text)))
            {
                return slots[slot].Entry;
            }
        }

        return Add(slot, key, text, pool);
    }

    private static ulong HashOf(ReadOnlySpan<byte> text)
    {
        // Eight bytes at a time, where the last eight may overlap those before.
        ulong hash = (ulong)text.Length;
        for (int at = 0; at < text.Length; at += sizeof(ulong))
        {
            hash = (hash ^ BitConverter.ToUInt64(text[Math.Min(at, text.Length - sizeof(ulong))..])) * Multiplier;
            hash ^= hash >> 32;
        }

        return Hashed | hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Home(ulong key, int slots)
    {
        ulong mixed = key * Multiplier;
        return (int)(((mixed ^ (mixed >> 32)) * 0x9E3779B97F4A7C15) >> (64 - BitOperations.Log2((uint)slots)));
    }

    private int Add(int slot, ulong key, ReadOnlySpan<byte> text, TextPool pool)
    {
        _slots[slot] = (key, pool.Count);
        pool.Add(text);
        if (2 * pool.Count > _slots.Length)
        {
            var larger = new (ulong Key, int Entry)[2 * _slots.Length];
            foreach ((ulong Key, int Entry) used in _slots.Where(each => each.Key != 0))
            {
                int free = Home(used.Key, larger.Length);
                while (larger[free].Key != 0)
                {
                    free = (free + 1) & (larger.Length - 1);
                }

                larger[free] = used;
            }

            _slots = larger;
        }

        return pool.Count - 1;
    }
}
