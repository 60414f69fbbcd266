using System.Text.Json;
using System.Text.Json.Serialization;
using Inference.Models.Tables;
using static System.FormattableString;

namespace Inference.Models.Household;

// The config as a file, and settings that are derived from others.
public sealed partial record HouseholdOptions
{
    private const int CurrentVersion = 1;

    [JsonInclude]
    [JsonPropertyOrder(-1)]
    internal int Version { get; init; } = CurrentVersion;

    /// <summary>A table of counts, which reading a config turns into <see cref="Surveillance"/>.</summary>
    [JsonInclude]
    internal string? SurveillanceFile { get; init; }

    /// <summary>Reads a JSON config, and the surveillance file that it may name.</summary>
    /// <exception cref="InputException">A key is unknown or a value makes no sense.</exception>
    public static HouseholdOptions Read(string path) =>
        Parse(Config.Read<JsonElement>(path).GetRawText(), path, Path.GetDirectoryName(Path.GetFullPath(path)));

    /// <summary>Reads the text of a JSON config.</summary>
    /// <param name="json">The text.</param>
    /// <param name="name">What messages call it.</param>
    /// <param name="folder">Where a relative surveillance_file lies; by default the working directory.</param>
    /// <exception cref="InputException">A key is unknown or a value makes no sense.</exception>
    public static HouseholdOptions Parse(string json, string name = "the config", string? folder = null)
    {
        // The version is looked at first, since a later one may have keys that this one would call misspelt.
        if (Config.Parse<JsonElement>(json, name) is { ValueKind: JsonValueKind.Object } root
            && root.TryGetProperty("version", out JsonElement version)
            && version.ValueKind == JsonValueKind.Number && version.GetDouble() != CurrentVersion)
        {
            throw new InputException(Invariant($"{name} has version {version}, but this release reads version {CurrentVersion}."));
        }

        HouseholdOptions options = Config.Parse<HouseholdOptions>(json, name);
        try
        {
            if (options.SurveillanceFile is { } file)
            {
                Require.That(options.Surveillance is null, "Give either surveillance or surveillance_file, not both.");
                options = options with { Surveillance = ReadSurveillance(Path.Combine(folder ?? "", file)), SurveillanceFile = null };
            }

            OptionsCheck.Run(options);
            return options;
        }
        catch (InputException problem)
        {
            throw new InputException($"In {name}: {problem.Message}", problem);
        }
    }

    /// <summary>Reads community counts from a table with the columns cases, and date or day_index.</summary>
    public static IReadOnlyList<SurveillanceCount> ReadSurveillance(string path, TableOptions? format = null) =>
        ReadSurveillance(Table.Read(path, (format ?? new()) with { ExpectedColumns = [Columns.Date, Columns.Day, Columns.Cases] }));

    /// <summary>Takes community counts from a table with the columns cases, and date or day_index. A blank count is passed over.</summary>
    public static IReadOnlyList<SurveillanceCount> ReadSurveillance(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        return new SurveillanceTable(table);
    }

    /// <summary>These settings as a JSON config that stands by itself.</summary>
    public string ToJson() => Config.ToJson(this);

    /// <summary>
    /// These settings with the fit told all that the simulator knows except the parameters: its dates, curves, roles and covariates.
    /// The fit then has a parameter for each entry of <see cref="HouseholdSimulation.Truth"/>, whoever happens to be simulated.
    /// </summary>
    public HouseholdOptions WithFitMatchingSimulation() => new Scenario(this).Matched();

    /// <summary>
    /// As <see cref="WithFitMatchingSimulation"/>, with the true parameters drawn from the fit's priors. Simulating and fitting with
    /// the result checks calibration: with daily tests or hidden infections, the truth's rank among the draws is uniform.
    /// </summary>
    public HouseholdOptions WithTruthFromPriors(long seed) =>
        new Scenario(this).DrawnFromPriors(new RandomStream(seed, purpose: "household truth"));
}
