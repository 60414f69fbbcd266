using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;
using Inference.Comparison.Cases;

namespace Inference.Comparison.Running;

/// <summary>What a sampler is asked for: job.json. Without a warm-up, it takes its own default.</summary>
internal sealed record Job(int Seed, int Chains, int Draws, int? Warmup, IReadOnlyList<string> Variables);

/// <summary>What a sampler says of its run: fit.json. Seconds are the processor's, and what it cannot tell is null.</summary>
internal sealed record Fit
{
    /// <summary>The columns of the draws, indexed from 0.</summary>
    public required string[] Names { get; init; }

    /// <summary>Warm-up and draws of all chains, without compiling.</summary>
    public required double Seconds { get; init; }

    public double? FirstDrawSeconds { get; init; }

    public double? LastDrawSeconds { get; init; }

    public double? Gradients { get; init; }

    public double? Divergences { get; init; }

    public double? PeakBytes { get; init; }
}

/// <summary>The files by which the comparison and a sampler's process talk.</summary>
internal sealed record JobFolder(string Location)
{
    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
    };

    public string PathOf(string name) => Path.Combine(Location, name);

    public void WriteJob(Job job, CaseData data)
    {
        File.WriteAllText(PathOf("job.json"), JsonSerializer.Serialize(job, Json));
        File.WriteAllText(PathOf("data.json"), data.Json.GetRawText());
    }

    public Job ReadJob() => JsonSerializer.Deserialize<Job>(File.ReadAllText(PathOf("job.json")), Json)!;

    public CaseData ReadData() => CaseData.Read(PathOf("data.json"));

    /// <summary>Takes the draws of the first chain, column by column, then those of the next.</summary>
    public void WriteFit(Fit fit, IEnumerable<double[]> columns)
    {
        File.WriteAllText(PathOf("fit.json"), JsonSerializer.Serialize(fit, Json));
        using FileStream draws = File.Create(PathOf("draws.bin"));
        foreach (double[] column in columns)
        {
            draws.Write(MemoryMarshal.AsBytes(column.AsSpan()));
        }
    }

    public (Fit Fit, Posterior Draws) ReadFit(Job job)
    {
        Fit fit = JsonSerializer.Deserialize<Fit>(File.ReadAllText(PathOf("fit.json")), Json)!;
        double[] values = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(PathOf("draws.bin")).AsSpan()).ToArray();
        if (values.Length != (long)job.Chains * fit.Names.Length * job.Draws)
        {
            throw new RunFailedException(
                $"draws.bin has {values.Length} numbers, not {job.Chains} chains of {job.Draws} draws of {fit.Names.Length} values.");
        }

        if (job.Variables.Except(fit.Names.Select(name => name.Split('[')[0])).FirstOrDefault() is { } missing)
        {
            throw new RunFailedException($"There are no draws of {missing}.");
        }

        return (fit, Posterior.FromChains(fit.Names, [.. values.Chunk(job.Draws).Chunk(fit.Names.Length)]));
    }
}
