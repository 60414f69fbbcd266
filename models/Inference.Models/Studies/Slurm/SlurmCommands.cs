using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Inference.Models.Studies;

/// <summary>Slurm's own commands. Every argument goes to them as it is, with no shell between.</summary>
internal sealed partial class SlurmCommands(SlurmOptions options)
{
    private const int UsualArrayLimit = 1001;

    [GeneratedRegex(@"(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d{1,9})", RegexOptions.Multiline)]
    private static partial Regex ArrayLimits { get; }

    // A site's wrapper may print a banner around the job's number.
    [GeneratedRegex(@"^(\d+)(?:;(\S*))?\s*$", RegexOptions.Multiline)]
    private static partial Regex JobNumber { get; }

    /// <summary>
    /// The clusters that sbatch is told to choose among, by its arguments or its environment; none for this machine's own.
    /// </summary>
    public string[] RequestedClusters
    {
        get
        {
            string? Variable(string name) => options.Environment.GetValueOrDefault(name) ?? Environment.GetEnvironmentVariable(name);
            string? given = options.Arguments.Select((argument, i) => argument.Split('=', 2) switch
            {
                ["--clusters" or "--cluster", var names] => names,
                ["--clusters" or "--cluster" or "-M"] => options.Arguments.ElementAtOrDefault(i + 1),
                [['-', 'M', .. var names]] => names,
                _ => null,
            }).LastOrDefault(names => names is not null);
            return (given ?? Variable("SBATCH_CLUSTERS") ?? Variable("SLURM_CLUSTERS") ?? "").Split(
                ',', StringSplitOptions.RemoveEmptyEntries);
        }
    }

    /// <summary>The most tasks in one array whose indices start at 0. Where arrays are turned off, sbatch is left to say so.</summary>
    public int ArrayLimit() => Math.Max(1, RequestedClusters.Where(cluster => cluster != "all").DefaultIfEmpty("")
        .SelectMany(cluster => ArrayLimits.Matches(Run("scontrol", [.. On(cluster), "show", "config"])))
        .Select(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)).DefaultIfEmpty(UsualArrayLimit).Min());

    /// <summary>The state of each task with one of these names that has not ended, with the reason for it if it is waiting.</summary>
    public string[] Queue(IEnumerable<string> jobNames, string cluster) =>
    [
        .. from line in Run(
            "squeue",
            [.. On(cluster), "--all", "--array", "--noheader", $"--name={string.Join(',', jobNames)}", "--format=%T|%r"]).Split('\n')
           let fields = line.Trim().Split('|', 2)
           where fields.Length == 2
           select fields[0].ToLowerInvariant() + (fields[0] == "PENDING" && fields[1] != "None" ? $" ({fields[1]})" : ""),
    ];

    /// <summary>Submits a job, and returns its number with the cluster that took it, which is empty if sbatch names none.</summary>
    public (string Number, string Cluster) Submit(IEnumerable<string> arguments)
    {
        string output = Run("sbatch", ["--parsable", .. arguments]);
        return JobNumber.Match(output) is { Success: true } job
            ? (job.Groups[1].Value, job.Groups[2].Value)
            : throw new SlurmException($"sbatch gave no job number. It said: {output.Trim()}");
    }

    private static string[] On(string cluster) => cluster.Length == 0 ? [] : [$"--clusters={cluster}"];

    private string Run(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in options.Environment)
        {
            start.Environment[name] = value;
        }

        // A user's own filters would hide tasks, which would then seem lost.
        foreach (string name in start.Environment.Keys.Where(name => name.StartsWith("SQUEUE_", StringComparison.Ordinal)).ToArray())
        {
            start.Environment.Remove(name);
        }

        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            options.CancellationToken.ThrowIfCancellationRequested();
            string reason = (errors.Result.Trim().Length > 0 ? errors.Result : output).Trim();
            return process.ExitCode == 0 ? output : throw new SlurmException($"Slurm's {program} failed: {reason}");
        }
        catch (Win32Exception cause)
        {
            throw new SlurmException(
                $"Slurm's {program} cannot be started ({new Win32Exception(cause.NativeErrorCode).Message}). "
                + "Submit from a login node of the cluster, or run the study without Slurm.",
                cause);
        }
    }
}
