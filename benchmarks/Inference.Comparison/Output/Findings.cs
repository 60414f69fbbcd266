using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Inference.Comparison.Running;
using Inference.Comparison.Samplers;

namespace Inference.Comparison.Output;

internal sealed record Settings(int Chains, int Draws, int? Warmup);

internal sealed record CaseEntry(string Name, bool IsSimulated, bool InMean);

/// <summary>A sampler with no version was not installed.</summary>
internal sealed record SamplerEntry(string Name, string? Version);

internal sealed record Machine(string Processor, int Cores, int VectorBits, string System, string Runtime)
{
    public static Machine Describe()
    {
        const string Info = "/proc/cpuinfo";
        string? model = File.Exists(Info)
            ? File.ReadLines(Info).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            : null;
        return new(
            model?.Split(':', 2)[1].Trim() ?? Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER")
                ?? RuntimeInformation.OSArchitecture.ToString(),
            Environment.ProcessorCount,
            Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : Vector128.IsHardwareAccelerated ? 128 : 64,
            RuntimeInformation.OSDescription,
            RuntimeInformation.FrameworkDescription);
    }
}

/// <summary>A figure over the seeds.</summary>
internal sealed record Spread(double Median, double Least, double Greatest)
{
    public static Spread? Of(IEnumerable<double?> figures)
    {
        double[] sorted = [.. figures.OfType<double>().Order()];
        return sorted.Length == 0 ? null : new((sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2, sorted[0], sorted[^1]);
    }
}

/// <summary>All that a comparison found: comparison.json.</summary>
internal sealed record Findings(Machine Machine, Settings Settings, int Seeds, int Jobs, CaseEntry[] Cases, SamplerEntry[] Samplers)
{
    private const int CurrentVersion = 1;

    [JsonPropertyOrder(-1)]
    public int Version { get; init; } = CurrentVersion;

    /// <summary>By sampler, over the cases that it and rstan both finished.</summary>
    public Dictionary<string, double?> GeometricMeanRatios => Samplers.ToDictionary(sampler => sampler.Name, sampler =>
        Ratios(sampler.Name) is { Length: > 0 } ratios ? Math.Exp(ratios.Average(each => Math.Log(each.Ratio))) : (double?)null);

    public List<Measurement> Runs { get; init; } = [];

    public static Findings Read(string path)
    {
        try
        {
            JsonElement json = JsonElement.Parse(File.ReadAllText(path));
            return json.ValueKind == JsonValueKind.Object && json.TryGetProperty("version", out JsonElement version)
                && version.GetRawText() == $"{CurrentVersion}"
                ? json.Deserialize<Findings>(JobFolder.Json)!
                : throw new InputException(
                    $"{path} is not a comparison of version {CurrentVersion}. Leave out --keep, or name another folder.");
        }
        catch (JsonException error)
        {
            throw new InputException($"{path} is damaged: {error.Message} Leave out --keep, or name another folder.");
        }
    }

    public void Write(string path) => File.WriteAllText(path, JsonSerializer.Serialize(this, JobFolder.Json) + "\n");

    public Measurement[] Of(string posterior, string sampler) => [.. Runs.Where(run => run.Case == posterior && run.Sampler == sampler)];

    /// <summary>Whether a run's draws were so poor that their ESS means little.</summary>
    public bool IsDoubtful(string posterior, string sampler) => Of(posterior, sampler).Any(run => run.IsUnmixed || run.IsOffTheReference);

    /// <summary>The least bulk ESS a second.</summary>
    public Spread? Speed(string posterior, string sampler) => Spread.Of(Of(posterior, sampler).Select(run => run.EssBulk / run.Seconds));

    /// <summary>A sampler's median speed over rstan's.</summary>
    public double? Ratio(string posterior, string sampler) =>
        Speed(posterior, Rstan.BaselineName) is { Median: > 0 } baseline ? Speed(posterior, sampler)?.Median / baseline.Median : null;

    /// <summary>The ratios that count for the mean, from the least up.</summary>
    public (string Case, double Ratio)[] Ratios(string sampler) =>
    [
        .. from each in Cases
           let ratio = Ratio(each.Name, sampler)
           where each.InMean && ratio is not null
           orderby ratio
           select (each.Name, ratio.Value),
    ];
}
