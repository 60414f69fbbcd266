using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Inference.Reports.Pages;

/// <summary>What is needed to repeat a run. It holds no clock time, so that one seed gives one page.</summary>
internal sealed class Provenance
{
    public Provenance(ReportOptions options)
    {
        Add("Version", $"Inference {Version} on {RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}");
        if (options.Command is not null)
        {
            Add("Command", options.Command);
        }

        foreach (string file in options.DataFiles)
        {
            Add($"SHA-256 of {Path.GetFileName(file)}", HashOf(file));
        }

        foreach ((string name, string hash) in options.DataHashes)
        {
            Add($"SHA-256 of {name}", hash);
        }
    }

    public static string Version { get; } =
        typeof(Report).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public List<(string Name, string Value)> Facts { get; } = [];

    public Provenance Add(string name, string value)
    {
        Facts.Add((name, value));
        return this;
    }

    /// <summary>Adds the seed and the sampler's settings, where the draws are our own.</summary>
    public Provenance AddSettings(SampleOptions? options)
    {
        if (options is null)
        {
            return this;
        }

        Add("Seed", FormattableString.Invariant($"{options.Seed}"));
        Add(
            "Draws",
            $"{Format.Count(options.Chains, "chain")} of {Format.Count(options.Draws, "draw")}"
            + $" after a warm-up of {Format.Count(options.Warmup ?? 0)}"
            + (options.TargetEss is { } ess ? $", and as many more as an ESS of {Format.Count(ess)} took" : "")
            + (options.Thin > 1 ? $", keeping one iteration in {Format.Count(options.Thin)}" : ""));
        return Add(
            "Settings",
            $"sampler {options.Sampler}, metric {options.Metric}, target acceptance {Format.Short(options.TargetAcceptance)}"
            + $", maximum tree depth {Format.Count(options.MaxTreeDepth)}"
            + (options.Sampler == SamplerKind.Hmc ? $", path length {Format.Short(options.PathLength)}" : "")
            + (options.StepSize is double step ? $", step size {Format.Short(step, 15)}" : "")
            + (options.InitialValues is { Count: > 0 } given ? $", initial values given for {Format.List([.. given.Keys])}" : ""));
    }

    /// <summary>Adds a hash of the numbers that were analysed, whatever file they came from.</summary>
    public Provenance AddData(IEnumerable<double> values)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Span<byte> bytes = stackalloc byte[sizeof(double)];
        foreach (double value in values)
        {
            System.Buffers.Binary.BinaryPrimitives.WriteDoubleLittleEndian(bytes, double.IsNaN(value) ? double.NaN : value);
            hash.AppendData(bytes);
        }

        return Add("SHA-256 of the data analysed", Convert.ToHexStringLower(hash.GetHashAndReset()));
    }

    private static string HashOf(string file)
    {
        try
        {
            // A spreadsheet program may have the file open.
            using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return stream.CanSeek ? Convert.ToHexStringLower(SHA256.HashData(stream)) : "none: the data came through a pipe";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"The data file '{file}' cannot be read for its hash: {error.Message}", error);
        }
    }
}
