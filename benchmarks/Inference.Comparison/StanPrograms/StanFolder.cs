using System.IO.Compression;
using System.Text.Json;
using Inference.Comparison.Cases;
using Inference.Stan;

namespace Inference.Comparison.StanPrograms;

/// <summary>Finds the posteriors in a checkout of posteriordb, or in any folder of Stan programs with their data beside them.</summary>
internal static class StanFolder
{
    private static readonly string[] DataEndings = [".data.json", ".json", ".data.R", ".data.r", ".csv"];

    /// <param name="folder">The folder.</param>
    /// <param name="wanted">The names of the posteriors to take; all if there are none.</param>
    /// <param name="log">Is told of each one that cannot be run, and why.</param>
    public static StanCase[] Read(string folder, IReadOnlyCollection<string> wanted, TextWriter log)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException($"There is no folder {folder}.");
        }

        string? database = Array.Find([Path.Combine(folder, "posterior_database"), folder], root =>
            Directory.Exists(Path.Combine(root, "posteriors")) && Directory.Exists(Path.Combine(root, "models", "stan")));
        (string Name, Func<StanCase> Open)[] found =
            [.. (database is null ? InFolder(folder) : InDatabase(database)).OrderBy(each => each.Name, StringComparer.Ordinal)];
        if (wanted.Except(found.Select(each => each.Name)).FirstOrDefault() is { } missing)
        {
            throw new InputException($"{folder} has no posterior {missing}. Its names are like {found.FirstOrDefault().Name}.");
        }

        List<StanCase> cases = [];
        foreach ((string name, Func<StanCase> open) in found.Where(each => wanted.Count == 0 || wanted.Contains(each.Name)))
        {
            try
            {
                StanCase posterior = open();
                cases.Add(posterior.Variables.Count > 0 ? posterior : throw new InputException("It has no parameters."));
            }
            catch (Exception error) when (error is InputException or IOException or JsonException or InvalidDataException)
            {
                log.WriteLine($"{name} is left out. {(error as StanException)?.Problem ?? error.Message}");
            }
        }

        return cases.Count > 0 ? [.. cases] : throw new InputException($"{folder} holds no Stan program that can be run with its data.");
    }

    private static IEnumerable<(string Name, Func<StanCase> Open)> InFolder(string folder) =>
        from program in Directory.EnumerateFiles(folder, "*.stan", SearchOption.AllDirectories)
        let name = Path.ChangeExtension(Path.GetRelativePath(folder, program), null).Replace('\\', '/')
        let data = DataEndings.Select(ending => Path.ChangeExtension(program, null) + ending).FirstOrDefault(File.Exists)
        select (name, new Func<StanCase>(() => new(name, program, data, [])));

    private static IEnumerable<(string Name, Func<StanCase> Open)> InDatabase(string root) =>
        from file in Directory.EnumerateFiles(Path.Combine(root, "posteriors"), "*.json")
        let name = Path.GetFileNameWithoutExtension(file)
        select (name, new Func<StanCase>(() =>
        {
            JsonElement entry = ReadJson(file);
            string? Text(string key) => entry.TryGetProperty(key, out JsonElement value) ? value.GetString() : null;
            return new(
                name,
                Path.Combine(root, "models", "stan", $"{Text("model_name")}.stan"),
                PlainOrZipped(Path.Combine(root, "data", "data", $"{Text("data_name")}.json")),
                Reference(Path.Combine(root, "reference_posteriors", "summary_statistics"), Text("reference_posterior_name")));
        }));

    private static ReferenceMoments[] Reference(string folder, string? name)
    {
        string[] files =
            [.. "mean_value mean_squared_value".Split(' ').Select(kind => PlainOrZipped(Path.Combine(folder, kind, kind, $"{name}.json")))];
        if (!files.All(File.Exists))
        {
            return [];
        }

        (JsonElement first, JsonElement second) = (ReadJson(files[0]), ReadJson(files[1]));
        return [.. first.GetProperty("names").EnumerateArray().Select((variable, i) =>
        {
            (double mean, double error) = (first.GetProperty("mean_value")[i].GetDouble(), first.GetProperty("mcse_mean")[i].GetDouble());
            double variance = second.GetProperty("mean_squared_value")[i].GetDouble() - (mean * mean);
            return new ReferenceMoments(variable.GetString()!, mean, Math.Sqrt(variance), variance / (error * error));
        })];
    }

    private static string PlainOrZipped(string path) => File.Exists(path) ? path : path + ".zip";

    private static JsonElement ReadJson(string path)
    {
        using ZipArchive? archive = path.EndsWith(".zip", StringComparison.Ordinal) ? ZipFile.OpenRead(path) : null;
        using var reader = new StreamReader(archive?.Entries[0].Open() ?? File.OpenRead(path));
        return JsonElement.Parse(reader.ReadToEnd());
    }
}
