using System.Text.Json;

namespace Inference.Reports.Tests.Pages;

[Trait("Category", "Slow")]
public class ChromiumTests
{
    [SkippableFact]
    public async Task EveryKindOfReportOpensCleanlyWideAndNarrow()
    {
        string program = Environment.GetEnvironmentVariable("CHROME_PATH")
            ?? OutsideProgram.Find("chromium", "chromium-browser", "google-chrome").FirstOrDefault();
        Skip.If(program is null, "needs chromium on the PATH, or its path in CHROME_PATH");
        using var folder = new TemporaryFolder();
        await using Browser browser = await Browser.StartAsync(program);

        // First, that the checks can fail. The image is a file that does not exist.
        List<string> planted = await browser.FaultsAsync(
            folder.Write(
                "bad.html",
                "<img src='none.png'><svg viewBox='0 0 99 99' width='99'><text y='20'>one</text><text y='22'>two</text></svg>"), 375);
        Assert.Equal(["at 375", "console", "request"], planted.Select(fault => fault.Split(':')[0]).Distinct().Order());

        var faults = new List<string>();
        foreach ((string kind, Func<Report> make) in Examples.Reports)
        {
            make().Save(folder.PathOf(kind + ".html"));
            faults.AddRange((await browser.FaultsAsync(folder.PathOf(kind + ".html"), 1200, 700, 375)).Select(fault => $"{kind}: {fault}"));
            faults.AddRange((await SystemFontsInUseAsync(browser)).Select(font => $"{kind}: needs the system font {font}"));
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    // Text that the page's own fonts cover shows properly on any machine. A glyph that they lack is drawn from a system font.
    private static async Task<IEnumerable<string>> SystemFontsInUseAsync(Browser browser)
    {
        int root = (await browser.CallAsync("DOM.getDocument", new { depth = 0 })).GetProperty("root").GetProperty("nodeId").GetInt32();
        JsonElement nodes = await browser.CallAsync(
            "DOM.querySelectorAll", new { nodeId = root, selector = "h1, .answer td, .verdict h2, .verdict li" });
        var fonts = new List<JsonElement>();
        foreach (JsonElement node in nodes.GetProperty("nodeIds").EnumerateArray())
        {
            fonts.AddRange(
                (await browser.CallAsync("CSS.getPlatformFontsForNode", new { nodeId = node.GetInt32() })).GetProperty("fonts")
                    .EnumerateArray());
        }

        Assert.NotEmpty(fonts);
        return fonts.Where(font => !font.GetProperty("isCustomFont").GetBoolean())
            .Select(font => font.GetProperty("familyName").GetString()).Distinct();
    }
}
