using System.Text.RegularExpressions;

namespace Inference.Docs.Tests;

public partial class WarningsPageTests
{
    [Fact]
    public void EachKindOfFindingHasASectionAndEachSectionAKind()
    {
        string[] kinds =
        [
            .. from project in SourceProject.All
               from file in SourceProject.FilesOf(project)
               from use in Kind().Matches(File.ReadAllText(TestFiles.InRepository($"{project}/{file}")))
               select use.Groups[1].Value,
        ];
        string[] sections = [.. Section().Matches(new Page("docs/warnings.md").Text).Select(heading => heading.Groups[1].Value)];

        Assert.Equal("", string.Join(' ', kinds.Except(sections).Select(kind => $"[{kind}]")));
        Assert.Equal("", string.Join(' ', sections.Except(kinds)));
    }

    // A kind that is not written out comes through as an empty one.
    [GeneratedRegex(@"\bFound\.(?:Input|Model|Sampling)\(\s*(?:""([a-z-]+)"")?")]
    private static partial Regex Kind();

    [GeneratedRegex("^### `(.+)`$", RegexOptions.Multiline)]
    private static partial Regex Section();
}
