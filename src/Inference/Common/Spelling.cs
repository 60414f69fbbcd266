namespace Inference.Common;

/// <summary>Finds the name that was probably meant, for "Did you mean ...?".</summary>
internal static class Spelling
{
    private const int LongestCompared = 100;

    /// <summary>The nearest name that is within a third of its letters of what was typed, or holds it, or is held by it.</summary>
    /// <param name="typed">What the user wrote.</param>
    /// <param name="names">The names that exist.</param>
    /// <param name="keyOf">What is compared of a name; by default its letters in one case.</param>
    public static string? Nearest(string typed, IEnumerable<string> names, Func<string, string>? keyOf = null)
    {
        keyOf ??= name => name.ToUpperInvariant();
        (string key, string? nearest, int least) = (keyOf(typed), null, int.MaxValue);
        foreach (string name in names)
        {
            string other = keyOf(name);
            int shorter = Math.Min(key.Length, other.Length);
            if (shorter == 0 || Math.Max(key.Length, other.Length) > LongestCompared)
            {
                continue;
            }

            int distance = Distance(key, other);
            bool isHeld = shorter >= 3 && (other.Contains(key, StringComparison.Ordinal) || key.Contains(other, StringComparison.Ordinal));
            if (distance < least && (isHeld || distance <= (shorter + 2) / 3))
            {
                (nearest, least) = (name, distance);
            }
        }

        return nearest;
    }

    /// <summary>Edits from one text to the other, where a swap of neighbours counts as one.</summary>
    private static int Distance(string from, string to)
    {
        var edits = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                int replace = edits[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(replace, Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1);
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[from.Length, to.Length];
    }
}
