namespace Inference.Cli.Tests;

public class NativeOutputTests
{
    // Skia writes past .NET's console, so only a real process shows it. This plot has markers after a dashed line.
    [Fact]
    [Trait("Category", "Slow")]
    public void DrawingAReportPrintsNothing()
    {
        using var folder = new TemporaryFolder();

        (int exitCode, _, string errors) = OutsideProgram.Run(
            "dotnet", Path.Combine(AppContext.BaseDirectory, "Inference.Cli.dll"), "risk-ratio", "coverage", "--out", folder.PathOf("run"));

        Assert.True(exitCode == 0 && File.Exists(folder.PathOf("run/report.html")), errors);
        Assert.DoesNotContain("Unsupported", errors);
    }
}
