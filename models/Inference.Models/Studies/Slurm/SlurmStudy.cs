using System.Diagnostics;
using Inference.Common;
using static System.FormattableString;

namespace Inference.Models.Studies;

/// <summary>
/// Runs a study's replicates as Slurm job arrays. The folder and the tool must be at the same paths on the nodes. Nothing is remembered
/// but the folder: a replicate is lost if it has no result and no job with the study's name is in the queue of a cluster that
/// it was sent to.
/// </summary>
public sealed class SlurmStudy
{
    private const int MostIdleRounds = 3, MostFailedPolls = 10, LogLines = 8;

    // The script holds nothing of the user's. Its arguments are the folder, the batch, and the words that start the tool.
    private const string Script = """
        #!/bin/sh
        folder=$1 batch=$2
        shift 2
        exec >>"$folder/slurm/${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}.log" 2>&1
        exec "$@" study task "$folder" --batch "$batch" --index "$SLURM_ARRAY_TASK_ID"

        """;

    private readonly SimulationStudy study;
    private readonly SlurmOptions options;
    private readonly SlurmCommands slurm;
    private readonly Submissions submissions;

    /// <summary>Prepares to run a study on the cluster. Nothing is submitted yet.</summary>
    public SlurmStudy(SimulationStudy study, SlurmOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(study);
        (this.study, this.options) = (study, options ??= new());
        Require.That(options.ReplicatesPerTask >= 1, options.ReplicatesPerTask, "The number of replicates in a task", "at least 1");
        Require.That(options.Tool.Count >= 1, 0, "The number of words that start the tool", "at least 1");
        slurm = new(options);
        submissions = new(Workplace);
        JobName = NameAt(Submissions.RealPath(study.Folder));
    }

    /// <summary>The name of all the study's jobs, as <c>squeue --name</c> and <c>scancel --name</c> take it.</summary>
    public string JobName { get; }

    /// <summary>The clusters that have taken its jobs, as <c>--clusters</c> takes them. This machine's own may be empty.</summary>
    public IReadOnlyList<string> Clusters => [.. submissions.All.Select(sent => sent.Cluster).Distinct()];

    /// <summary>Whether the study has ever been handed to Slurm.</summary>
    public bool WasSubmitted => Directory.Exists(Workplace);

    private string Workplace => Path.Combine(study.Folder, StudyFolder.SlurmName);

    /// <summary>How many of the study's tasks are in each state, such as "running" or "pending (Resources)".</summary>
    /// <exception cref="SlurmException">Slurm cannot be asked.</exception>
    public IReadOnlyDictionary<string, int> Queue()
    {
        // The first release named its jobs after the path as it was typed, and kept no record of them.
        (string JobName, string Cluster)[] sent = submissions.All;
        string[] names = [.. sent.Select(each => each.JobName).Prepend(NameAt(study.Folder)).Prepend(JobName).Distinct()];
        IEnumerable<string> clusters = sent.Select(each => each.Cluster).Concat(slurm.RequestedClusters).Distinct().DefaultIfEmpty("");
        return (clusters.Contains("all") ? ["all"] : clusters).SelectMany(cluster => slurm.Queue(names, cluster))
            .Order(StringComparer.Ordinal).CountBy(state => state).ToDictionary();
    }

    /// <summary>Submits the missing replicates and returns at once. While any of the study's tasks is queued, it submits none.</summary>
    /// <returns>The numbers of the new jobs.</returns>
    /// <exception cref="SlurmException">Slurm is absent, or refused the first array.</exception>
    public IReadOnlyList<string> Submit() => Queue().Count > 0 ? [] : Submit(study.Missing());

    /// <summary>Submits the missing replicates, waits, submits those of lost tasks again, and gathers the results.</summary>
    /// <exception cref="SlurmException">Slurm is absent or refused, or three rounds of tasks in a row finished no replicate.</exception>
    public StudyResult Run()
    {
        for (int idleRounds = 0, before = int.MaxValue; before > 0;)
        {
            Wait(patient: before != int.MaxValue);
            Unit[] missing = study.Missing();
            idleRounds = missing.Length < before ? 0 : idleRounds + 1;
            if (idleRounds == MostIdleRounds)
            {
                throw new SlurmException(Invariant(
                    $"{MostIdleRounds} rounds of tasks in a row finished none of the last {missing.Length} replicates. ")
                    + "Check the time and memory limits, and that the nodes see the folder and the tool. " + LatestLog());
            }

            if (missing.Length > 0 && before != int.MaxValue)
            {
                options.Notes?.Report(
                    Invariant($"The queue is empty, and {missing.Length} replicates have no result. Submitting them again."));
            }

            Submit(missing);
            before = missing.Length;
        }

        return study.Gather();
    }

    /// <summary>Runs one task of a submitted array in this process, as <c>inference study task</c> does on a node.</summary>
    /// <param name="batch">The array's name in the folder.</param>
    /// <param name="index">The task's index in it.</param>
    /// <exception cref="InputException">The study has no such task.</exception>
    public void RunTask(string batch, int index)
    {
        Batch? stored = batch.All(char.IsAsciiLetterOrDigit) ? StudyJson.TryRead<Batch>(BatchPath(batch)) : null;
        if (stored is null || stored.Study != study.Files.Id || index < 0 || index >= stored.Tasks.Length)
        {
            throw new InputException(
                Invariant($"{study.Folder} has no task {index} of batch '{batch}'. The study may have been replaced."));
        }

        Unit[] units = [.. stored.Tasks[index].Intersect(study.Units)];
        study.Run(units, new() { Threads = 1, CancellationToken = options.CancellationToken });
    }

    private string NameAt(string path) => "inference-" + StudyFolder.Hash(study.Files.Id + path);

    private string BatchPath(string batch) => Path.Combine(Workplace, $"batch-{batch}.json");

    private List<string> Submit(Unit[] missing)
    {
        List<string> jobs = [];
        foreach (Unit[][] tasks in missing.Length == 0 ? [] : missing.Chunk(options.ReplicatesPerTask).Chunk(slurm.ArrayLimit()))
        {
            string batch = Guid.NewGuid().ToString("N")[..12];
            StudyJson.Write(BatchPath(batch), new Batch(study.Files.Id, tasks));
            try
            {
                (string job, string cluster) = slurm.Submit(Arguments(batch, tasks.Length));
                jobs.Add(job);
                submissions.Add(JobName, cluster);
                string where = cluster.Length == 0 ? "" : $" on cluster {cluster}";
                options.Notes?.Report(
                    Invariant($"Submitted job {job}{where} (tasks: {tasks.Length}, replicates: {tasks.Sum(task => task.Length)})."));
            }
            catch (SlurmException refusal) when (jobs.Count > 0)
            {
                // The cluster limits a user's queued jobs. The next round takes up the rest.
                options.Notes?.Report($"The other replicates must wait until these jobs have ended. {refusal.Message}");
                break;
            }
        }

        return jobs;
    }

    private string[] Arguments(string batch, int tasks)
    {
        string script = Path.Combine(Workplace, "task.sh");
        AtomicFile.Replace(script, path => File.WriteAllText(path, Script.ReplaceLineEndings("\n")));

        // Slurm's own messages, as of a time limit, join the task's log. In its pattern a % is doubled, and a backslash cannot be written.
        string log = Workplace.Contains('\\') ? "/dev/null" : Workplace.Replace("%", "%%", StringComparison.Ordinal) + "/%A_%a.log";
        (string Flag, string? Value)[] passed =
            [("partition", options.Partition), ("account", options.Account), ("time", options.Time), ("mem", options.Memory)];
        return
        [
            "--ntasks=1", "--cpus-per-task=1",
            .. passed.Where(each => each.Value is not null).Select(each => $"--{each.Flag}={each.Value}"),
            .. options.Arguments,
            $"--job-name={JobName}", Invariant($"--array=0-{tasks - 1}"), $"--chdir={study.Folder}", $"--output={log}",
            "--open-mode=append",
            script, study.Folder, batch, .. options.Tool,
        ];
    }

    // Once jobs are out, a controller that is busy or restarting is no reason to give up.
    private void Wait(bool patient)
    {
        var clock = Stopwatch.StartNew();
        HashSet<string> told = [];
        List<Unit> awaited = [.. study.Units];
        for (int failures = 0; ; patient = true)
        {
            try
            {
                IReadOnlyDictionary<string, int> queue = Queue();
                if (queue.Count == 0)
                {
                    return;
                }

                // A task may wait for ever, as when it asks for more time than its partition allows.
                if (queue.Keys.All(state => state.StartsWith("pending (", StringComparison.Ordinal)) && told.Add(queue.Keys.First()))
                {
                    options.Notes?.Report($"No task is running. They are {string.Join(", ", queue.Keys)}.");
                }

                failures = 0;
            }
            catch (SlurmException failure) when (patient && ++failures < MostFailedPolls)
            {
                options.Notes?.Report($"{failure.Message} Trying again.");
            }

            awaited.RemoveAll(study.Files.HasFile);
            options.Progress?.Report(study.Total - awaited.Count);
            options.CancellationToken.WaitHandle.WaitOne(
                TimeSpan.FromSeconds(Math.Clamp((clock.Elapsed.TotalSeconds / 20) + (3 * failures), 1, 60)));
            options.CancellationToken.ThrowIfCancellationRequested();
        }
    }

    private string LatestLog() => new DirectoryInfo(Workplace).GetFiles("*.log").Where(log => log.Length > 0)
        .MaxBy(log => log.LastWriteTimeUtc) is { } latest
        ? $"{latest.FullName} ends:\n{string.Join('\n', File.ReadLines(latest.FullName).TakeLast(LogLines))}"
        : "No task left a log; sacct may say why.";

    private sealed record Batch(string Study, Unit[][] Tasks);
}
