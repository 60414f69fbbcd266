namespace Inference.Cli.Tests;

public class NoSystemFontsTests
{
    [SkippableFact]
    [Trait("Category", "Slow")]
    public void PlotsAreTheSameOnAMachineWithNoFonts()
    {
        // An empty folder is mounted over the fonts in a namespace that only the child process sees.
        const string HideFonts = "mount -t tmpfs none /usr/share/fonts";
        string unshare = OutsideProgram.Find("unshare").FirstOrDefault();
        Skip.If(unshare is null || OutsideProgram.Run(unshare, "-rm", "sh", "-c", HideFonts).ExitCode != 0, "needs Linux mount namespaces");
        using var folder = new TemporaryFolder();
        string chain = folder.Write(
            "chain.csv", "吸烟,سیگار\n" + string.Concat(Enumerable.Range(0, 100).Select(i => $"{i * 37 % 101},{i * 61 % 103}\n")));

        ToolRun.Of("summary", chain, "--plots", "png", "--out", folder.PathOf("with")).Succeeded();
        (int exitCode, _, string errors) = OutsideProgram.Run(
            unshare,
            ["-rm", "sh", "-c", HideFonts + " && exec \"$@\"", "sh", "dotnet", Path.Combine(AppContext.BaseDirectory, "Inference.Cli.dll"),
                "summary", chain, "--plots", "png", "--out", folder.PathOf("without")]);

        Assert.True(exitCode == 0, errors);
        byte[][] Images(string run) =>
            [.. Directory.GetFiles(folder.PathOf(run), "*.png", SearchOption.AllDirectories).Order().Select(File.ReadAllBytes)];
        Assert.NotEmpty(Images("with"));
        Assert.Equal(Images("with"), Images("without"));
        Assert.Contains("吸烟</text>", File.ReadAllText(folder.PathOf("without/report.html")));
    }
}
