using System.Text.RegularExpressions;
using Inference.Models.Tables;

namespace Inference.Models.CaseControl;

/// <summary>Finds the columns of a table of pairs that belong together, such as case_smoker, control1_smoker and control2_smoker.</summary>
internal static partial class PairNames
{
    private const string Unnamed = "exposure";

    private static readonly string[] CaseWords = ["case", "cases"], ControlWords = ["control", "controls", "ctrl", "ctl"];

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|\d+|[\p{Lo}\p{M}]+")]
    private static partial Regex Word { get; }

    public static string[] Words(string name) => [.. Word.Matches(name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>Each name that a case's column shares with one or more controls', and those columns, the case's first.</summary>
    public static IEnumerable<(string Name, Column[] Columns)> Of(Table table)
    {
        var named = table.Columns.Select(column => (Column: column, Words: Words(column.Name))).ToList();
        var ofControls = named.Where(each => each.Words.Any(ControlWords.Contains) && !each.Words.Any(CaseWords.Contains))
            .Select(each => (each.Column, Others: Without(each.Words, ControlWords))).ToList();
        var ofCases = named.Where(each => each.Words.Any(CaseWords.Contains) && !each.Words.Any(ControlWords.Contains))
            .Select(each => (each.Column, Name: string.Join('_', Without(each.Words, CaseWords)))).ToList();

        // A control's number is the first one without which the rest is the name of a case's column.
        string? NameOf(string[] rest) => rest.Index().Where(word => char.IsDigit(word.Item[0]))
            .Select(number => string.Join('_', rest.Where((_, i) => i != number.Index))).Prepend(string.Join('_', rest))
            .FirstOrDefault(name => ofCases.Exists(each => each.Name == name));
        ILookup<string?, Column> controls = ofControls.ToLookup(each => NameOf(each.Others), each => each.Column);
        return ofCases.Where(each => controls.Contains(each.Name))
            .Select(each => (each.Name.Length == 0 ? Unnamed : each.Name, (Column[])[each.Column, .. controls[each.Name]]));
    }

    private static string[] Without(string[] words, string[] roles) => Array.FindAll(words, word => !roles.Contains(word));
}
