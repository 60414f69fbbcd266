using System.Diagnostics;

namespace Inference.Cli.Tests.Runs;

/// <summary>The tool as a process of its own, stopped by real signals.</summary>
[Trait("Category", "Slow")]
public sealed class KilledProcessTests : IDisposable
{
    private const string Chain = "1-exposure/adjusted/chain-1.csv";

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("nuts", 20_000, 10_000)]
    [InlineData("gibbs", 15_000, 4_000)]
    public void ARunKilledAtRandomMomentsResumesBitForBit(string sampler, int warmup, int draws)
    {
        string[] fit = Fit("--sampler", sampler, "--warmup", $"{warmup}", "--draws", $"{draws}", "--checkpoint-every", "0.01");
        string expected = ToolRun.In(folder.Path, [.. fit, "--out", "alone"]).Succeeded().Out;
        long size = new FileInfo(folder.PathOf("alone/" + Chain)).Length;
        var random = new Random(1);
        int inWarmup = 0, inSampling = 0;
        for (int round = 0; inWarmup + inSampling < 10 || inWarmup < 2 || inSampling < 2; round++)
        {
            Assert.True(round < 10, $"only {inWarmup} kills fell in warm-up and {inSampling} in sampling");
            string name = $"killed-{round}", chain = folder.PathOf($"{name}/{Chain}"), state =
                chain.Replace("chain-1.csv", "checkpoint.chain-1");

            // A share of 0 stands for the first checkpoint that the process writes.
            double[] shares = [0, 0, 0, 0, .. Enumerable.Range(0, 6).Select(_ => 0.9 * random.NextDouble()).Order()];
            foreach (double share in shares)
            {
                DateTime lastSaved = File.GetLastWriteTimeUtc(state);
                using Process process = Start(File.Exists(chain) ? ["resume", name] : [.. fit, "--out", name]);
                WaitUntil(process, () => File.GetLastWriteTimeUtc(state) != lastSaved && new FileInfo(chain).Length >= share * size);
                Thread.Sleep(random.Next(20));
                process.Kill();
                process.WaitForExit();
                int kept = ResumeTests.Draws(chain).Length - 1;
                inWarmup += kept <= 0 ? 1 : 0;
                inSampling += kept > 0 && kept < draws ? 1 : 0;
            }

            Assert.Equal(expected, ToolRun.In(folder.Path, "resume", name, "--json").Succeeded().Out);
            foreach (string path in Directory.GetFiles(folder.PathOf("alone"), "chain-*.csv", SearchOption.AllDirectories))
            {
                string twin = Path.Combine(folder.PathOf(name), Path.GetRelativePath(folder.PathOf("alone"), path));
                Assert.Equal(ResumeTests.Draws(path), ResumeTests.Draws(twin));
            }
        }
    }

    // A process started in the background ignores SIGINT, and the tool treats SIGTERM alike.
    [SkippableFact]
    public void ASignalStopsTheProcessCleanlyWithExitCode130()
    {
        Skip.If(OperatingSystem.IsWindows(), "needs POSIX signals");
        using Process process = Start(Fit("--warmup", "200000", "--out", "out"));
        WaitUntil(process, () => File.Exists(folder.PathOf("out/1-exposure/crude/chain-1.csv")));
        Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExit();
        process.WaitForExit();
        Assert.Equal(130, process.ExitCode);
        Assert.Contains("To go on: inference resume out", process.StandardError.ReadToEnd());
    }

    private static string[] Fit(params string[] flags) =>
        [.. "case-control --counts 10,4,11,3 --sensitivity 0.8,0.99 --specificity 0.9,0.99 --chains 2 --seed 3 --json".Split(' '),
            .. flags];

    private static void WaitUntil(Process process, Func<bool> condition)
    {
        while (!process.HasExited && !condition())
        {
            Thread.Sleep(2);
        }

        Assert.False(process.HasExited && process.ExitCode != 0, process.HasExited ? process.StandardError.ReadToEnd() : "");
    }

    private Process Start(string[] arguments) =>
        Process.Start(new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(Tool).Assembly.Location, .. arguments])
        {
            WorkingDirectory = folder.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
}
