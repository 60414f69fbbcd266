using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Inference.Models.Studies;

/// <summary>How to run replicates on this machine. None of it changes a result.</summary>
public sealed record StudyRunOptions
{
    /// <summary>How many replicates run at once. By default, one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>Told how many replicates are finished, earlier ones included: at the start, and after each.</summary>
    public IProgress<int>? Progress { get; init; }

    /// <summary>Stops the run with an <see cref="OperationCanceledException"/>. The finished replicates are kept.</summary>
    public CancellationToken CancellationToken { get; init; }
}

/// <summary>
/// A model simulated and refitted many times, in a folder that holds the plan and a file for each finished replicate. Replicates are
/// independent, so the results are the same in whatever order, and in however many runs, they are made.
/// </summary>
public sealed class SimulationStudy
{
    private readonly Design[] designs;

    private SimulationStudy(StudyFolder files) => (Files, designs) = (files, files.Plan.CheckedDesigns());

    /// <summary>The folder's full path.</summary>
    public string Folder => Files.FullPath;

    /// <summary>The settings.</summary>
    public StudyPlan Plan => Files.Plan;

    /// <summary>The number of replicates of all designs together.</summary>
    public int Total => designs.Length * Plan.Replicates;

    internal StudyFolder Files { get; }

    // Designs take turns, so that a study that is cut short has some replicates of each.
    internal IEnumerable<Unit> Units =>
        from replicate in Enumerable.Range(1, Plan.Replicates)
        from design in Enumerable.Range(1, designs.Length)
        select new Unit(
            design, replicate);

    /// <summary>Starts a study in a folder, or goes on with the one there, of which only the number of replicates may differ.</summary>
    /// <param name="folder">Made if it does not exist.</param>
    /// <param name="plan">The settings.</param>
    /// <param name="overwrite">Whether to remove an earlier study first.</param>
    /// <exception cref="InputException">A setting makes no sense, or the folder holds another study.</exception>
    public static SimulationStudy Create(string folder, StudyPlan plan, bool overwrite = false)
    {
        ArgumentNullException.ThrowIfNull(plan);
        plan.CheckedDesigns();
        return new(StudyFolder.Create(folder, plan, overwrite));
    }

    /// <summary>Opens the study in a folder.</summary>
    /// <exception cref="InputException">There is none, or its plan cannot be read.</exception>
    public static SimulationStudy Open(string folder) => new(StudyFolder.Open(folder));

    /// <summary>Whether a folder holds a study.</summary>
    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, StudyFolder.PlanName));

    /// <summary>Counts the replicates that have still to be run.</summary>
    public int CountMissing() => Missing().Length;

    /// <summary>Runs the missing replicates on this machine, and gathers the results.</summary>
    public StudyResult Run(StudyRunOptions? options = null)
    {
        Run(Missing(), options ?? new());
        return Gather();
    }

    /// <summary>The figures from the replicates that have finished so far.</summary>
    public StudyResult Gather()
    {
        ILookup<int, ReplicateResult?> results = Units.ToLookup(unit => unit.Design, Files.Read);
        return new(
            Plan, [.. designs.Select((design, i) => new DesignResult(design, Plan.Truth, [.. results[i + 1].OfType<ReplicateResult>()]))]);
    }

    internal Unit[] Missing() => [.. Units.Where(unit => Files.Read(unit) is null)];

    internal void Run(Unit[] units, StudyRunOptions options)
    {
        int threads = options.Threads ?? Environment.ProcessorCount, finished = Total - units.Length;
        Require.That(threads >= 1, threads, "The number of threads", "at least 1");
        options.Progress?.Report(finished);
        try
        {
            Parallel.ForEach(
                Partitioner.Create(units.AsEnumerable(), EnumerablePartitionerOptions.NoBuffering),
                new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = options.CancellationToken },
                unit =>
                {
                    // Another process may have got there first.
                    if (Files.Read(unit) is null)
                    {
                        Files.Write(unit, designs[unit.Design - 1].Run(Plan, unit.Replicate, options.CancellationToken));
                    }

                    int count = Interlocked.Increment(ref finished);
                    options.Progress?.Report(count);
                });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions.OrderBy(failure => failure is OperationCanceledException).First());
        }
    }
}
