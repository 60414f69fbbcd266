using System.Text;
using System.Text.RegularExpressions;
using Inference.Cli.Output;
using Inference.Cli.Runs;

namespace Inference.Cli.Tests.Runs;

public sealed class ResumeTests : IDisposable
{
    private const string Counts = "exposure,n0_0,n0_1,n1_0,n1_1\nx,20,8,22,6\n";
    private const string Adjusted = "out/1-x/adjusted/";
    private static readonly string[] Cell = ["--sensitivity", "0.8,0.99", "--specificity", "0.9,0.99"];
    private static readonly string[] Flags = [.. Cell, "--chains", "1", "--draws", "3000", "--checkpoint-every", "0.005", "--json"];
    private static readonly Lazy<string> LeftAlone =
        new(() => ToolRun.WithInput(Counts, ["case-control", "-", "--seed", "7", .. Flags]).Succeeded().Out);

    private readonly TemporaryFolder folder = new();

    public ResumeTests() => folder.Write("counts.csv", Counts);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void CtrlCKeepsTheDrawsAndResumingFromElsewhereFinishesThem()
    {
        ToolRun stopped = Interrupted("counts.csv", "--seed", "7");
        Assert.Equal((130, ""), (stopped.ExitCode, stopped.Out));
        Assert.Contains("To go on: inference resume out", stopped.Error);
        ToolRun kept = ToolRun.In(folder.Path, "summary", Adjusted, "--json");
        Assert.InRange(kept.Json.GetProperty("draws").GetInt32(), 1, 2999);
        Assert.Contains("incomplete", kept.Error);

        Assert.Equal(LeftAlone.Value, Resume().Succeeded().Out);
        Assert.Equal(LeftAlone.Value, Resume().Succeeded().Out);
    }

    [Fact]
    public void ARunWithAPipeAndNoSeedCanBeResumed()
    {
        string seed = Regex.Match(Interrupted("-").Error, @"--seed (\d+)").Groups[1].Value;
        Assert.Equal(ToolRun.In(folder.Path, ["case-control", "counts.csv", "--seed", seed, .. Flags]).Out, Resume().Succeeded().Out);
    }

    [Fact]
    public void ChangedDataAndAChangedModelAreRefused()
    {
        Interrupted("counts.csv", "--seed", "7");
        folder.Write("counts.csv", Counts.Replace("22", "23"));
        Resume().Refused("counts.csv has changed");

        folder.Write("counts.csv", Counts);
        string record = folder.PathOf("out/" + RunRecord.FileName);
        File.WriteAllText(record, File.ReadAllText(record).Replace("0.8,0.99", "0.7,0.99"));
        Resume().Refused("the model or its data have changed");
    }

    [Fact]
    public void ADamagedCheckpointIsNamedAndLosesNoDraw()
    {
        Interrupted("counts.csv", "--seed", "7");
        (string state, string chain) = (folder.PathOf(Adjusted + "checkpoint.chain-1"), folder.PathOf(Adjusted + "chain-1.csv"));
        string draws = File.ReadAllText(chain);
        File.WriteAllBytes(state, File.ReadAllBytes(state)[..^9]);
        Resume().Refused("checkpoint.chain-1");
        Assert.Equal(draws, File.ReadAllText(chain));

        File.Delete(state);
        File.Delete(chain);
        Assert.Equal(LeftAlone.Value, Resume().Succeeded().Out);
    }

    // Every write to /dev/full fails as on a full disk.
    [SkippableTheory]
    [InlineData(Adjusted + "checkpoint.chain-1.tmp")]
    [InlineData("out/estimates.partial.csv")]
    public void AFullDiskGetsAClearErrorAndLosesNoDraw(string file)
    {
        Skip.IfNot(File.Exists("/dev/full"), "needs /dev/full");
        Interrupted("counts.csv", "--seed", "7");
        string[] draws = Draws(folder.PathOf(Adjusted + "chain-1.csv"));
        File.CreateSymbolicLink(folder.PathOf(file), "/dev/full");

        ToolRun failed = Resume();
        Assert.Equal(1, failed.ExitCode);
        Assert.Matches("(?s)Error: .*No space left.*Make room.*inference resume", failed.Error);
        Assert.Equal(draws, Draws(folder.PathOf(Adjusted + "chain-1.csv")).Take(draws.Length));

        File.Delete(folder.PathOf(file));
        Assert.Equal(LeftAlone.Value, Resume().Succeeded().Out);
    }

    [Fact]
    public void ARecordOfFormatOneResumesAfterItsFolderHasMoved()
    {
        WriteRecord(sample => sample);
        string fresh = ToolRun.In(folder.Path, ["case-control", "counts.csv", .. Cell, "--draws", "40", "--seed", "123456", "--json"]).Out;
        Assert.Equal(fresh, Resume().Succeeded().Out);
    }

    [Theory]
    [InlineData("\"format\": 1", "\"format\": 2", "Update the tool")]
    [InlineData("\"files\": [],", "", "damaged")]
    [InlineData("\"files\": []", "\"files\": [null]", "damaged")]
    [InlineData("false\n}", "", "damaged")]
    [InlineData("\"case-control\"", "\"resume\"", "does not understand")]
    public void ARecordThatCannotBeTrustedIsRefused(string from, string to, string phrase)
    {
        WriteRecord(sample => sample.Replace(from, to));
        Resume().Refused(phrase);
    }

    [Fact]
    public void AFolderWithNoRunIsRefused() => Resume().Refused("holds no run");

    /// <summary>The header and the rows of a chain's file. Its comments hold timings, which vary.</summary>
    internal static string[] Draws(string path) => [.. File.ReadLines(path).Where(line => !line.StartsWith('#'))];

    private ToolRun Resume() => ToolRun.Of("resume", folder.PathOf("out"), "--json");

    private void WriteRecord(Func<string, string> edit)
    {
        Directory.CreateDirectory(folder.PathOf("out"));
        string sample = File.ReadAllText(TestFiles.InRepository("tests/Inference.Cli.Tests/Runs/Samples/inference-run-1.json"));
        folder.Write("out/" + RunRecord.FileName, edit(sample));
    }

    // Interrupts the adjusted fit soon after its first draws. On a busy machine it may get to its end first, and is then run again.
    private ToolRun Interrupted(params string[] input)
    {
        string chain = folder.PathOf(Adjusted + "chain-1.csv");
        for (int attempt = 0; attempt < 20; attempt++)
        {
            Terminal terminal = null;
            string[] arguments = ["case-control", .. input, .. Flags, "--out", "out"];
            Task<ToolRun> run = Task.Factory.StartNew(
                () => ToolRun.Run(folder.Path,
                Encoding.UTF8.GetBytes(Counts), arguments, started => terminal = started), TaskCreationOptions.LongRunning);
            while (!run.IsCompleted && new FileInfo(chain) is not { Exists: true, Length: > 5000 })
            {
                Thread.Sleep(1);
            }

            terminal.Interrupt();
            if (run.Result.ExitCode != 0 && Draws(chain).Length <= 3000)
            {
                return run.Result;
            }

            Directory.Delete(folder.PathOf("out"), recursive: true);
        }

        throw new InvalidOperationException("The fit always ended before it could be interrupted.");
    }
}
