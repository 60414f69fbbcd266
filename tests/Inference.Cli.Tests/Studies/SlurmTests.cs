using System.Text.Json;
using Inference.Models.Studies;

namespace Inference.Cli.Tests.Studies;

[Trait("Category", "Slow")]
public sealed class SlurmTests(PrivateSlurm slurm) : IClassFixture<PrivateSlurm>, IDisposable
{
    private const string Awkward = "a b 'c' \"d\" %j 5% $(touch made) `touch made`";

    private static readonly string[] Tool =
        [OutsideProgram.Find("dotnet").First(), Path.Combine(AppContext.BaseDirectory, "Inference.Cli.dll")];
    private static readonly string[] Small = ["case-control", "study", "--replicates", "4", "--seed", "1", "--draws", "100", "--json"];

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task AStudyWithACancelledTaskEqualsALocalRunAndItsNamesStayText()
    {
        string configuration = slurm.Configuration, remote = folder.PathOf(Awkward), local = folder.PathOf("local");
        string config = folder.Write("config.json", JsonSerializer.Serialize(
            new { simulation = new { households = 15, covariates = new[] { new { name = Awkward, coverage = new { adult = 0.5 } } } } }));
        string[] study = ["household", "study", "--replicates", "16", "--seed", "1", "--config", config, "--json"];
        Task<ToolRun> running =
            Task.Run(() => Spawn($"SLURM_CONF={configuration}", [.. study, "--out", remote, "--slurm", "--replicates-per-task", "15"]));

        // The first task has a result, and 14 to go.
        while (!running.IsCompleted && !File.Exists(Path.Combine(remote, "replicates", "design-1", "000001.json")))
        {
            await Task.Delay(10);
        }

        slurm.Ask("scancel", slurm.Ask("squeue", "--noheader", "--format=%F").Split('\n')[0] + "_0");
        ToolRun onSlurm = (await running).Succeeded();
        Assert.Contains("Submitting them again", onSlurm.Error);
        Assert.Contains(
            Directory.GetFiles(Path.Combine(remote, "slurm"), "*.log"),
            log => File.ReadAllText(log).Contains("CANCELLED", StringComparison.Ordinal));

        Assert.Equal(ToolRun.Of([.. study, "--out", local]).Out, onSlurm.Out);
        Assert.Equal(File.ReadAllBytes(Path.Combine(local, "replicates.csv")), File.ReadAllBytes(Path.Combine(remote, "replicates.csv")));
        Assert.True(onSlurm.Json.GetProperty("parameters").TryGetProperty($"beta_susc[{Awkward}]", out _));
        Assert.Empty(Directory.GetFiles(folder.Path, "made", SearchOption.AllDirectories));
    }

    [SkippableFact]
    public void WithoutWaitingArraysRespectTheLimitAndAreSubmittedOnce()
    {
        string environment = $"SLURM_CONF={slurm.Configuration}", path = folder.PathOf(@"back\slash");
        string[] study =
        [
            .. Small, "--out", path, "--slurm", "--no-wait", "--replicates-per-task", "1", "--sbatch", "hold",
            "--partition", "other", "--account", "lab", "--time", "7", "--memory", "300M",
        ];
        string name = "--name=" + Spawn(environment, study).Json.GetProperty("job_name").GetString();
        Assert.Equal(4, Spawn(environment, study).Json.GetProperty("missing").GetInt32());
        string[] Queue(string format) =>
            slurm.Ask("squeue", name, "--array", "--noheader", $"--format={format}").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(
            ["0 other lab 7:00 300M", "0 other lab 7:00 300M", "1 other lab 7:00 300M", "2 other lab 7:00 300M"],
            Queue("%K %P %a %l %m").Order());

        slurm.Ask("scontrol", "release", string.Join(',', Queue("%F").Distinct()));
        for (int seconds = 0; seconds < 300 && Queue("%K").Length > 0; seconds++)
        {
            Thread.Sleep(1000);
        }

        Assert.Equal(ToolRun.Of([.. Small, "--out", folder.PathOf("local")]).Out, ToolRun.Of("study", "gather", path, "--json").Out);
    }

    [SkippableFact]
    public void ARefusalGivesSlurmsOwnReason()
    {
        ToolRun run = Spawn($"SLURM_CONF={slurm.Configuration}", [.. Small, "--out", folder.Path, "--slurm", "--partition", "absent"]);
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("invalid partition specified: absent", run.Error);
    }

    [SkippableFact]
    public void TasksThatNeverDeliverEndInAnErrorWithTheirLog()
    {
        var options =
            new SlurmOptions
            {
                Tool = [folder.PathOf("absent")],
                Environment =
                new Dictionary<string, string> { ["SLURM_CONF"] = slurm.Configuration }
            };
        var cluster = new SlurmStudy(SimulationStudy.Create(folder.Path, new CaseControlStudyPlan { Replicates = 1 }), options);
        Assert.Contains("absent: not found", Assert.Throws<SlurmException>(cluster.Run).Message);
    }

    [SkippableFact]
    public void WithoutSlurmTheErrorSaysSo()
    {
        Skip.If(OperatingSystem.IsWindows(), "needs env");
        ToolRun run = Spawn($"PATH={folder.Path}", [.. Small, "--out", folder.Path, "--slurm"]);
        Assert.Equal(1, run.ExitCode);
        Assert.Contains("squeue cannot be started", run.Error);
    }

    private static ToolRun Spawn(string variable, string[] arguments)
    {
        (int code, string output, string errors) = OutsideProgram.Run("env", [variable, .. Tool, .. arguments]);
        return new(code, output, errors);
    }
}
