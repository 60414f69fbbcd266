namespace Inference.Models.Studies;

/// <summary>How a study is submitted to Slurm. None of it changes a result.</summary>
public sealed record SlurmOptions
{
    /// <summary>The words that start the <c>inference</c> tool on a node, such as <c>["dotnet", "/shared/Inference.Cli.dll"]</c>.</summary>
    public IReadOnlyList<string> Tool { get; init; } = ["inference"];

    /// <summary>sbatch's --partition.</summary>
    public string? Partition { get; init; }

    /// <summary>sbatch's --account.</summary>
    public string? Account { get; init; }

    /// <summary>sbatch's --time, for each task, such as <c>30</c> or <c>2:00:00</c>.</summary>
    public string? Time { get; init; }

    /// <summary>sbatch's --mem, for each task, such as <c>1G</c>.</summary>
    public string? Memory { get; init; }

    /// <summary>Further arguments of sbatch, such as <c>--qos=short</c>.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>The replicates that one task of an array runs in turn. Many are too short to be worth a task each.</summary>
    public int ReplicatesPerTask { get; init; } = 50;

    /// <summary>Variables to set for Slurm's commands, such as SLURM_CONF. Tasks inherit them.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    /// <summary>Told of each submission, in a sentence.</summary>
    public IProgress<string>? Notes { get; init; }

    /// <summary>Told how many replicates are finished, while waiting.</summary>
    public IProgress<int>? Progress { get; init; }

    /// <summary>Stops the waiting with an <see cref="OperationCanceledException"/>. The jobs go on.</summary>
    public CancellationToken CancellationToken { get; init; }
}

/// <summary>Slurm is absent, has refused a request, or has run tasks that came to nothing. The message holds its own reason.</summary>
public sealed class SlurmException : IOException
{
    /// <summary>Creates the exception.</summary>
    public SlurmException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
