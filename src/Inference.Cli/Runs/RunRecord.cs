using System.Text.Json;
using System.Text.Json.Serialization;
using Inference.Cli.Output;

namespace Inference.Cli.Runs;

/// <summary>What an output folder says of its run: enough to go on with it, and to remove it without touching anything else.</summary>
internal sealed record RunRecord
{
    public const string FileName = "inference-run.json";
    private const int CurrentFormat = 1;

    public int Format { get; init; } = CurrentFormat;

    public string ToolVersion { get; init; } = ToolInfo.Version;

    public required IReadOnlyList<string> Arguments { get; init; }

    public required string WorkingDirectory { get; init; }

    /// <summary>Where the folder was at first, so that data which moves along with it can be found again.</summary>
    public string? Folder { get; init; }

    public long? Seed { get; init; }

    public required IReadOnlyList<InputRecord> Inputs { get; init; }

    /// <summary>The files and subfolders of the run, relative to the folder. Each is listed before it is written.</summary>
    public required IReadOnlyList<string> Files { get; init; }

    /// <summary>The folders in which the sampler keeps draws and checkpoints, relative to the folder.</summary>
    public required IReadOnlyList<string> Fits { get; init; }

    public bool Finished { get; init; }

    public static RunRecord Read(string path)
    {
        try
        {
            JsonElement json = JsonElement.Parse(File.ReadAllText(path));
            int format = json.GetProperty("format").GetInt32();
            if (format > CurrentFormat)
            {
                throw new InputException(
                    $"{path} has format {format}, and this version of the tool reads up to format {CurrentFormat}. Update the tool.");
            }

            RunRecord record = json.Deserialize(RunRecordJson.Default.RunRecord)!;
            bool whole = !record.Arguments.Concat(record.Files).Concat(record.Fits).Concat<object>(record.Inputs).Any(item => item is null);
            return whole ? record : throw new JsonException("A list holds a null.");
        }
        catch (Exception cause) when (cause is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InputException(
                $"{path} is damaged, so the run cannot be told from other files. Its draws are untouched; use another folder.", cause);
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, RunRecordJson.Default.RunRecord);
}

/// <summary>An input of a run, by the name that the user gave it.</summary>
/// <param name="Name">The path as it was typed.</param>
/// <param name="Sha256">The hash of its bytes.</param>
/// <param name="Copy">For a pipe, which cannot be read twice: the file in the output folder that keeps its bytes.</param>
internal sealed record InputRecord(string Name, string Sha256, string? Copy = null);

[JsonSerializable(typeof(RunRecord))]
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
internal sealed partial class RunRecordJson : JsonSerializerContext;
