using System.Text;
using Inference.Models.Tables.Values;

namespace Inference.Models.Tables;

/// <summary>Matches the names of columns, sheets and keys as people type them.</summary>
internal static class Names
{
    private const int MostListed = 30;
    private const int LongestCompared = 100;

    /// <summary>Equal for "Test Result", "test_result" and R's "test.result". Digits stay apart: "n1_10" is not "n11_0".</summary>
    public static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        bool gap = false;
        foreach (char letter in CellText.Fold(name))
        {
            if (letter is ' ' or '_' or '-' or '.')
            {
                gap = true;
                continue;
            }

            if (gap && char.IsAsciiDigit(letter) && key.Length > 0 && char.IsAsciiDigit(key[^1]))
            {
                key.Append('_');
            }

            key.Append(letter);
            gap = false;
        }

        return key.ToString();
    }

    /// <summary>" Did you mean 'x'?" if one of the names is close to what was typed, else nothing.</summary>
    public static string Suggest(string typed, IEnumerable<string> names)
    {
        string key = Key(typed);
        string? nearest = null;
        int least = int.MaxValue;
        foreach (string name in names)
        {
            string other = Key(name);
            int shorter = Math.Min(key.Length, other.Length);
            if (shorter == 0 || Math.Max(key.Length, other.Length) > LongestCompared)
            {
                continue;
            }

            int distance = Distance(key, other);
            bool contained = shorter >= 3 && (other.Contains(key, StringComparison.Ordinal) || key.Contains(other, StringComparison.Ordinal));
            if (distance < least && (contained || distance <= (shorter + 2) / 3))
            {
                (nearest, least) = (name, distance);
            }
        }

        return nearest is null ? "" : $" Did you mean {SafeText.Quote(nearest)}?";
    }

    public static string List(IReadOnlyCollection<string> names)
    {
        string listed = string.Join(", ", names.Take(MostListed).Select(SafeText.Quote));
        return names.Count <= MostListed ? listed : FormattableString.Invariant($"{listed} and {names.Count - MostListed:N0} more");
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
