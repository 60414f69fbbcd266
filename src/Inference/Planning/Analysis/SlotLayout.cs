using Inference.Graph;

namespace Inference.Planning;

/// <summary>A log density in slots: first one for each element of an unknown alone, and then some that several elements share.</summary>
internal sealed class SlotLayout
{
    /// <param name="totals">The log density in each slot.</param>
    /// <param name="length">The number of elements.</param>
    /// <param name="members">The elements of each shared slot.</param>
    public SlotLayout(Node totals, int length, int[][] members)
    {
        Totals = totals;
        ILookup<int, int> slots = members.SelectMany((elements, slot) => elements.Select(element => (element, slot: length + slot)))
            .ToLookup(pair => pair.element, pair => pair.slot);
        Shared = [.. Enumerable.Range(0, length).Select(element => slots[element].ToArray())];
        Groups = Array.Exists(members, elements => elements.Length == length)
            ? [.. Enumerable.Range(0, length).Select(element => new[] { element })]
            : Colour(length, members);
    }

    public Node Totals { get; }

    /// <summary>The shared slots of each element.</summary>
    public int[][] Shared { get; }

    /// <summary>The elements, in groups within which none share a slot.</summary>
    public int[][] Groups { get; }

    // Each element takes the first colour that no earlier neighbour has: two for a chain or a grid.
    private int[][] Colour(int length, int[][] members)
    {
        int[] colours = new int[length], lastTaken = [.. Enumerable.Repeat(-1, length + 1)];
        for (int element = 0; element < length; element++)
        {
            foreach (int slot in Shared[element])
            {
                foreach (int neighbour in members[slot - length])
                {
                    if (neighbour < element)
                    {
                        lastTaken[colours[neighbour]] = element;
                    }
                }
            }

            colours[element] = lastTaken.AsSpan().IndexOfAnyExcept(element);
        }

        return [.. Enumerable.Range(0, length).GroupBy(element => colours[element]).Select(group => group.ToArray())];
    }
}
