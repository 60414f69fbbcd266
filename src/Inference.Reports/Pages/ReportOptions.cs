namespace Inference.Reports;

/// <summary>What a report says beyond the result itself.</summary>
public sealed record ReportOptions
{
    /// <summary>The page's title, in place of the default for its kind of result.</summary>
    public string? Title { get; init; }

    /// <summary>The command that repeats the run.</summary>
    public string? Command { get; init; }

    /// <summary>The input files. The report gives the name and the SHA-256 hash of each.</summary>
    public IReadOnlyList<string> DataFiles { get; init; } = [];

    /// <summary>The SHA-256 hash of each input by its name, where the hash is known already or the input is not a file.</summary>
    public IReadOnlyDictionary<string, string> DataHashes { get; init; } = new Dictionary<string, string>();
}
