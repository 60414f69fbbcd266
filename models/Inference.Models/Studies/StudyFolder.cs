using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Inference.Models.Studies;

/// <summary>One replicate of one design, both counted from 1.</summary>
internal readonly record struct Unit(int Design, int Replicate);

/// <summary>A study's files: its plan, and a file for each finished replicate. Any number of processes may add to them at once.</summary>
internal sealed partial class StudyFolder
{
    public const string PlanName = "inference-study.json", SlurmName = "slurm";

    private const int Version = 1;
    private const string ReplicatesName = "replicates";

    // What the tool gathers into the folder.
    private static readonly string[] Outputs = ["summary.csv", "replicates.csv", "results.json", "report.html"];

    private StudyFolder(string path, JsonObject stored)
    {
        FullPath = path;
        Plan = stored.Deserialize<StudyPlan>(StudyJson.Options)!;

        // Of the stored text, so that a release that adds a setting still knows the replicates of an earlier one.
        stored.Remove("replicates");
        Id = Hash(stored.ToJsonString());
    }

    public string FullPath { get; }

    public StudyPlan Plan { get; }

    /// <summary>Marks the replicates of these settings, so that those of a replaced study's last tasks are never taken for them.</summary>
    public string Id { get; }

    [GeneratedRegex(@"^(\d+\.json|batch-\w+\.json|[\d_]+\.log|task\.sh)(\.\w+\.partial)?$")]
    private static partial Regex OwnFile { get; }

    public static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..16];

    public static StudyFolder Open(string folder)
    {
        string file = Path.Combine(Locate(folder), PlanName);
        try
        {
            JsonNode? root = File.Exists(file)
                ? JsonNode.Parse(File.ReadAllText(file))
                : throw new InputException($"'{folder}' holds no study: it has no {PlanName}. Name the --out folder of a study.");
            return root?["version"]?.GetValue<int>() is { } version and not Version
                ? throw new InputException(Invariant($"{file} has version {version}, but this release reads version {Version}."))
                : new(Locate(folder), root?["plan"]?.AsObject() ?? throw new JsonException("It has no plan."));
        }
        catch (Exception cause) when (cause is JsonException or InvalidOperationException or NotSupportedException or FormatException
            or (ArgumentException and not InputException))
        {
            throw new InputException($"{file} is damaged ({cause.Message.TrimEnd('.')}). Restore it, or start again with --force.", cause);
        }
    }

    public static StudyFolder Create(string folder, StudyPlan plan, bool overwrite)
    {
        string path = Locate(folder), file = Path.Combine(path, PlanName);
        JsonNode wanted = ToNode(plan);
        if (overwrite)
        {
            Clear(path);
        }
        else if (File.Exists(file))
        {
            StudyFolder earlier = Open(folder);
            if (Difference(ToNode(earlier.Plan with { Replicates = plan.Replicates }), wanted) is { } difference)
            {
                throw new InputException(
                    $"{folder} holds a study with other settings: {difference}. Give the same ones to go on with it, "
                    + "choose another folder, "
                    + "or add --force to replace it.");
            }

            if (earlier.Plan.Replicates == plan.Replicates)
            {
                return earlier;
            }

            wanted = JsonNode.Parse(File.ReadAllText(file))!["plan"]!.DeepClone();
            wanted["replicates"] = plan.Replicates;
        }
        else if (Outputs.Select(name => Path.Combine(path, name)).FirstOrDefault(Path.Exists) is { } foreign)
        {
            throw new InputException($"{foreign} exists already. Move it, choose another folder, or add --force to replace it.");
        }

        try
        {
            StudyJson.Write(file, new JsonObject { ["version"] = Version, ["plan"] = wanted });
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The folder {folder} cannot be written to ({cause.Message.TrimEnd('.')}). Choose another.", cause);
        }

        return Open(folder);
    }

    /// <summary>A replicate's result; null if it is absent, damaged or another study's, and so has to be run.</summary>
    public ReplicateResult? Read(Unit unit) =>
        StudyJson.TryRead<Stored>(PathOf(unit)) is { } stored
            && (stored.Study, stored.Design, stored.Result.Number) == (Id, unit.Design, unit.Replicate)
            && stored.Result.Estimates.Values.All(estimate => estimate is { Rank: >= 0 and <= 1 })
            ? stored.Result
            : null;

    public bool HasFile(Unit unit) => File.Exists(PathOf(unit));

    public void Write(Unit unit, ReplicateResult result) => StudyJson.Write(PathOf(unit), new Stored(Id, unit.Design, result));

    private static string Locate(string folder) => string.IsNullOrWhiteSpace(folder) || File.Exists(folder)
        ? throw new InputException($"'{folder}' is not a folder. A study needs one for its replicates.")
        : Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    private static JsonNode ToNode(StudyPlan plan) => JsonSerializer.SerializeToNode(plan, StudyJson.Options)!;

    // The order of keys counts, as that of a profile's roles decides who is who.
    private static string? Difference(JsonNode? was, JsonNode? now, string key = "the plan")
    {
        string Text(JsonNode? node) => node is null ? "not set" : Tables.SafeText.Quote(node.ToJsonString().Trim('"'));
        if (was?.ToJsonString() == now?.ToJsonString())
        {
            return null;
        }

        string? inner = (was, now) is (JsonObject first, JsonObject second)
            ? first.Concat(second).Select(entry => Difference(first[entry.Key], second[entry.Key], entry.Key))
                .FirstOrDefault(text => text is not null)
            : null;
        return inner ?? $"{key} was {Text(was)}, and is now {Text(now)}";
    }

    // Only files with our own names are removed.
    private static void Clear(string path)
    {
        string replicates = Path.Combine(path, ReplicatesName), slurm = Path.Combine(path, SlurmName);
        if (File.Exists(Path.Combine(path, PlanName)))
        {
            string[] designs = Directory.Exists(replicates) ? Directory.GetDirectories(replicates, "design-*") : [];
            foreach (string file in designs.Append(slurm).Where(Directory.Exists).SelectMany(Directory.GetFiles))
            {
                if (OwnFile.IsMatch(Path.GetFileName(file)))
                {
                    File.Delete(file);
                }
            }

            Array.ForEach(Outputs, name => File.Delete(Path.Combine(path, name)));
        }
    }

    private string PathOf(Unit unit) =>
        Path.Combine(FullPath, ReplicatesName, Invariant($"design-{unit.Design}"), Invariant($"{unit.Replicate:D6}.json"));

    private sealed record Stored(string Study, int Design, ReplicateResult Result);
}
