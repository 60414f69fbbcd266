using System.Text;
using Inference.Common;
using Inference.Models.Tables.Text;

namespace Inference.Models.Tables;

/// <summary>Matches the names of columns, sheets and keys as people type them.</summary>
internal static class Names
{
    private const int MostListed = 30;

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
    public static string Suggest(string typed, IEnumerable<string> names) =>
        Spelling.Nearest(typed, names, Key) is { } nearest ? $" Did you mean {SafeText.Quote(nearest)}?" : "";

    public static string List(IReadOnlyCollection<string> names)
    {
        string listed = string.Join(", ", names.Take(MostListed).Select(SafeText.Quote));
        return names.Count <= MostListed ? listed : FormattableString.Invariant($"{listed} and {names.Count - MostListed:N0} more");
    }
}
