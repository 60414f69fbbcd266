using Inference.Stan.Library;
using Inference.Stan.Syntax;

namespace Inference.Stan.Tests.Library;

public class ManualTableTests
{
    /// <summary>With INFERENCE_UPDATE_DOCS set, this writes the table into the page instead.</summary>
    [Fact]
    public void TheManualListsEveryFunction()
    {
        const string Header = "| kind | functions |\n|---|---|\n";
        string path = TestFiles.InRepository("docs/stan-functions.md"), page = File.ReadAllText(path).ReplaceLineEndings("\n");
        string table = string.Concat(
            Catalogue.All.Names.Where(name => char.IsLetter(name[0])).GroupBy(name => Catalogue.All[name][0].Group).Select(Row));
        string expected = page[..page.IndexOf(Header, StringComparison.Ordinal)] + Header + table;
        if (Environment.GetEnvironmentVariable("INFERENCE_UPDATE_DOCS") is not null)
        {
            File.WriteAllText(path, page = expected);
        }

        Assert.Equal(expected, page);
    }

    private static string Row(IGrouping<string, string> group)
    {
        IEnumerable<string> entries = group.GroupBy(Stem).OrderBy(same => same.Key, StringComparer.OrdinalIgnoreCase).Select(Entry);
        return $"| {group.Key} | {string.Join(", ", entries)} |\n";
    }

    private static string Stem(string name) =>
        Suffixes.Has(name, [.. Suffixes.Conditional, "_rng"]) && !name.StartsWith("hmm", StringComparison.Ordinal)
            ? name[..name.LastIndexOf('_')]
            : name;

    private static string Entry(IGrouping<string, string> names) => names.First() == names.Key
        ? Marked(names.Key, names.Key)
        : $"**{names.Key}** ({string.Join(' ', names.Select(name => Marked(name, name[names.Key.Length..])))})";

    private static string Marked(string name, string shown) => Catalogue.All[name] switch
    {
        var forms when forms.All(form => form.Body is null) => $"~~`{shown}`~~",
        var forms when forms.All(form => form.HasNoGradient) && !Suffixes.Has(name, "_rng") => $"`{shown}`†",
        _ => $"`{shown}`",
    };
}
