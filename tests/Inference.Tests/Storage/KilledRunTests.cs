using System.Diagnostics;
using Inference.Tests.Sampling;

namespace Inference.Tests.Storage;

[Trait("Category", "Slow")]
public class KilledRunTests
{
    private static readonly SampleOptions Options =
        new() { Seed = 1, Chains = 2, Warmup = 200, Draws = 200, CheckpointInterval = TimeSpan.Zero };

    /// <summary>
    /// The entry point of the process that the test kills. It checkpoints at every iteration, so most kills fall in a write.
    /// </summary>
    private static void Main(string[] args)
    {
        if (args is [var target, var folder])
        {
            var announce = new Listener(progress => Console.WriteLine(progress.Phase));
            Sampler.Sample(() => Create(target), Options with { OutputFolder = folder, Progress = announce });

            // A run that ends before the kill arrives must still be killed.
            Console.ReadLine();
        }
    }

    [Theory]
    [InlineData("dense")]
    [InlineData("sweeps")]
    public void ARunKilledAtAnyMomentResumesToTheSameDraws(string target)
    {
        Posterior whole = Sampler.Sample(() => Create(target), Options);
        var random = new RandomStream(1);
        int unfinished = 0;
        for (int kill = 0; kill < 20; kill++)
        {
            using var folder = new TemporaryFolder();
            string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
            string[] arguments = [typeof(KilledRunTests).Assembly.Location, target, folder.Path];
            var start = new ProcessStartInfo(host, arguments) { RedirectStandardOutput = true, RedirectStandardInput = true };
            using (Process child = Process.Start(start))
            {
                string awaited = kill % 2 == 0 ? nameof(SamplePhase.Warmup) : nameof(SamplePhase.Sampling);
                while (child.StandardOutput.ReadLine() is { } line && line != awaited)
                {
                }

                Thread.Sleep(random.NextInt(25));
                child.Kill();
                child.WaitForExit();
            }

            string[] files = Directory.GetFiles(folder.Path, "chain-*.csv");
            Assert.NotEmpty(files);
            unfinished += files.All(path => File.ReadAllText(path).Contains("Elapsed", StringComparison.Ordinal)) ? 0 : 1;
            PosteriorAssert.Identical(
                whole, Sampler.Sample(() => Create(target), new SampleOptions { OutputFolder = folder.Path, Resume = true }));
        }

        Assert.True(unfinished > 0, "every run ended before it was killed");
    }

    private static ILogDensity Create(string target) =>
        target == "dense" ? TestDensity.Autoregression(8, 0.95) : new SwitchTarget(hasGradientStep: true);
}
