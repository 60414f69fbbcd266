using System.Runtime.Versioning;

namespace Inference.Cli.Tests.Studies;

/// <summary>
/// Against scripts that answer as Slurm's manual says, since a second cluster would need its accounting database. They are all that
/// the PATH holds. A job stays queued for ever, as a line "cluster name" in a file.
/// </summary>
[Trait("Category", "Slow")]
[UnsupportedOSPlatform("windows")]
public sealed class SlurmClusterTests : IDisposable
{
    private const string ReadFlags = """
        #!/bin/sh
        for word; do
          case $word in --clusters=*) cluster=${word#*=} ;; --job-name=* | --name=*) names=${word#*=} ;; esac
        done

        """;

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableTheory]
    [InlineData("SBATCH_CLUSTERS=", "--sbatch", "clusters=other")]
    [InlineData("SBATCH_CLUSTERS=other")]
    public void JobsOnAnotherClusterAreFoundThereAndSubmittedOnce(string variable, params string[] flags)
    {
        Mock();
        Assert.Contains("on cluster other", Submit(variable, "study", flags).Error);
        Submit(variable, "study", flags);
        Submit("SBATCH_CLUSTERS=", "study");

        Assert.StartsWith("other inference-", Assert.Single(File.ReadAllLines(folder.PathOf("queue"))));
        string status = Spawn("SBATCH_CLUSTERS=", ["study", "status", folder.PathOf("study")]).Out;
        Assert.All(["running", "scancel --clusters other --name inference-"], phrase => Assert.Contains(phrase, status));
    }

    [SkippableFact]
    public void AFolderHasOneJobNameThroughAnyLink()
    {
        Mock();
        Directory.CreateDirectory(folder.PathOf("scratch"));
        Directory.CreateSymbolicLink(folder.PathOf("home"), "scratch");
        Directory.CreateSymbolicLink(folder.PathOf("latest"), "home/study");
        string[] names = [.. "scratch/study home/study latest".Split(' ')
            .Select(path => Submit("SBATCH_CLUSTERS=", path).Json.GetProperty("job_name").GetString())];

        Assert.Equal([$"here {Assert.Single(names.Distinct())}"], File.ReadAllLines(folder.PathOf("queue")));
    }

    private void Mock()
    {
        Skip.If(OperatingSystem.IsWindows(), "needs sh");
        folder.Write("queue", "");
        Script("scontrol", "echo 'MaxArraySize = 1001'");
        Script("sbatch", """
            cluster=${cluster:-$SBATCH_CLUSTERS}
            echo "${cluster:-here} $names" >>"$PATH/queue"
            echo "41${cluster:+;$cluster}"
            """);
        Script("squeue", """
            [ -n "$cluster" ] && echo "CLUSTER: $cluster"
            while read -r place name; do
              [ "$place" = "${cluster:-here}" ] && case ",$names," in *",$name,"*) echo 'RUNNING|None' ;; esac
            done <"$PATH/queue"
            """);

        void Script(string name, string body) => File.SetUnixFileMode(
            folder.Write(name, (ReadFlags + body + "\nexit 0\n").ReplaceLineEndings("\n")),
            UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    private ToolRun Submit(string variable, string path, params string[] flags) => Spawn(
        variable,
        ["case-control", "study", "--replicates", "4", "--seed", "1", "--slurm", "--no-wait", "--json", "--out", folder.PathOf(path),
            .. flags]);

    private ToolRun Spawn(string variable, string[] arguments)
    {
        (int code, string output, string errors) = OutsideProgram.Run("env", [
            $"PATH={folder.Path}", $"SLURM_CONF={folder.PathOf("none.conf")}", variable,
            OutsideProgram.Find("dotnet").First(), Path.Combine(AppContext.BaseDirectory, "Inference.Cli.dll"), .. arguments]);
        return new ToolRun(code, output, errors).Succeeded();
    }
}
