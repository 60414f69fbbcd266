namespace Inference.Cli.Tests.Studies;

/// <summary>A real Slurm on loopback, started when a test first needs it and stopped after the last.</summary>
public sealed class PrivateSlurm : IDisposable
{
    private static readonly string Script = TestFiles.InRepository("tests/scripts/slurm.sh");

    private TemporaryFolder folder;

    /// <summary>The value of SLURM_CONF that leads to it. Skips the test where it cannot run.</summary>
    public string Configuration
    {
        get
        {
            bool IsInstalled(string name) => OutsideProgram.Find(name).Any() || File.Exists($"/usr/sbin/{name}");
            Skip.IfNot(OperatingSystem.IsLinux() && "slurmctld slurmd sbatch munged".Split(' ').All(IsInstalled), "needs Slurm and munge");
            Skip.IfNot(Environment.IsPrivilegedProcess, "needs root, to start Slurm");
            if (folder is null)
            {
                folder = new();
                (int code, _, string errors) = OutsideProgram.Run("bash", Script, "start", folder.Path);
                Assert.True(code == 0, errors);
            }

            return folder.PathOf("slurm.conf");
        }
    }

    /// <summary>Runs one of Slurm's commands against it.</summary>
    public string Ask(params string[] command)
    {
        (int code, string output, string errors) = OutsideProgram.Run("env", [$"SLURM_CONF={Configuration}", .. command]);
        Assert.True(code == 0, errors);
        return output.Trim();
    }

    public void Dispose()
    {
        if (folder is not null)
        {
            OutsideProgram.Run("bash", Script, "stop", folder.Path);
            folder.Dispose();
        }
    }
}
