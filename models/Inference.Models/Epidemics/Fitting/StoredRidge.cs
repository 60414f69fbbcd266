using System.Text.Json;
using Inference.Common;

namespace Inference.Models.Epidemics;

/// <summary>
/// Keeps the ridge beside a run's checkpoints, whose positions mean nothing without it. A run of the first release has no such file.
/// </summary>
internal sealed record StoredRidge(int Version, Ridge Ridge)
{
    private const string FileName = "checkpoint.ridge", RunFileName = "checkpoint.run";
    private const int PresentVersion = 1;

    private static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>The ridge of the run that these options resume, or else the one just found, which is then stored.</summary>
    /// <returns>Null for a run of the first release, which goes on in that release's coordinates.</returns>
    public static Ridge? For(SampleOptions sampling, Ridge found)
    {
        if (sampling.OutputFolder is not { } folder)
        {
            return found;
        }

        string path = Path.Combine(folder, FileName);
        bool holdsRun = File.Exists(Path.Combine(folder, RunFileName));
        if (holdsRun && sampling.Resume)
        {
            return File.Exists(path) ? Read(path) : null;
        }

        // The sampler refuses a folder that holds another run, and that run must stay whole.
        if (!holdsRun || sampling.Overwrite)
        {
            Write(folder, path, found);
        }

        return found;
    }

    private static void Write(string folder, string path, Ridge ridge)
    {
        try
        {
            Directory.CreateDirectory(folder);
            string text = JsonSerializer.Serialize(new StoredRidge(PresentVersion, ridge), Format);
            AtomicFile.Replace(path, temporary => File.WriteAllText(temporary, text));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The output folder {folder} cannot be written to ({error.Message.TrimEnd('.')}).", error);
        }
    }

    private static Ridge Read(string path)
    {
        string damaged = $"{path} is damaged or from a later release, so the run cannot be resumed. Restore it, or start a new run.";
        try
        {
            return JsonSerializer.Deserialize<StoredRidge>(File.ReadAllText(path), Format) is { Version: PresentVersion, Ridge: var ridge }
                && ridge.Values.Length == ridge.Knots.Length && ridge.NoisePowers.Length == ridge.Order.Length
                && ridge.Valleys.Centres.Length == ridge.Valleys.Rises.Length && ridge.Valleys.Widths.Length == ridge.Valleys.Rises.Length
                && ridge.Values.All(values => 2 * values?.Length == ridge.Order.Length * (ridge.Order.Length + 3))
                    ? ridge
                    : throw new InputException(damaged);
        }
        catch (JsonException error)
        {
            throw new InputException(damaged, error);
        }
    }
}
