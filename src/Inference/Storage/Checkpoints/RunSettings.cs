namespace Inference.Storage;

/// <summary>The options on which a run's draws depend: stored with its checkpoints, and binding when it is resumed.</summary>
internal static class RunSettings
{
    public static void Write(BinaryWriter writer, SampleOptions options)
    {
        writer.WriteList(options.InitialValues ?? new Dictionary<string, double[]>(), entry =>
        {
            writer.Write(entry.Key);
            writer.WriteNumbers(entry.Value);
        });
        long[] wholes =
        [
            options.Seed ?? 0, options.Chains, options.Draws, options.WarmupOrDefault, options.Thin,
            (int)options.Sampler, (int)options.Metric, options.MaxTreeDepth,
        ];
        Array.ForEach(wholes, writer.Write);
        Array.ForEach([options.TargetAcceptance, options.StepSize ?? 0, options.PathLength], writer.Write);
    }

    /// <summary>These options with the stored settings. Both formats store them alike.</summary>
    public static SampleOptions Read(BinaryReader reader, SampleOptions options) => options with
    {
        InitialValues = reader.ReadNamed(() => reader.ReadNumbers()) is { Count: > 0 } values ? values : null,
        Seed = reader.ReadInt64(),
        Chains = (int)reader.ReadInt64(),
        Draws = (int)reader.ReadInt64(),
        Warmup = (int)reader.ReadInt64(),
        Thin = (int)reader.ReadInt64(),
        Sampler = (SamplerKind)reader.ReadInt64(),
        Metric = (MetricKind)reader.ReadInt64(),
        MaxTreeDepth = (int)reader.ReadInt64(),
        TargetAcceptance = reader.ReadDouble(),
        StepSize = reader.ReadDouble() is > 0 and double step ? step : null,
        PathLength = reader.ReadDouble(),
    };

    /// <summary>The settings that format 1 lacks. They go by name, so that one more needs no new format.</summary>
    public static void WriteNamed(BinaryWriter writer, SampleOptions options)
    {
        (string Name, int? Value)[] settings =
        [
            ("target ESS", options.TargetEss),
            ("most draws", options.MaxDraws),
            ("most temperatures", options.MaxTemperatures),
            ("reparameterize", options.Reparameterize ? 1 : 0),
        ];
        writer.WriteList(Array.FindAll(settings, setting => setting.Value is not null), setting =>
        {
            writer.Write(setting.Name);
            writer.Write(setting.Value!.Value);
        });
    }

    /// <summary>These options with the named settings that end a run's record, if it has any.</summary>
    public static SampleOptions ReadNamed(BinaryReader reader, SampleOptions options)
    {
        Dictionary<string, int?> named =
            reader.BaseStream.Position < reader.BaseStream.Length ? reader.ReadNamed<int?>(() => reader.ReadInt32()) : [];
        return options with
        {
            TargetEss = named.GetValueOrDefault("target ESS"),
            MaxDraws = named.GetValueOrDefault("most draws"),
            MaxTemperatures = named.GetValueOrDefault("most temperatures") ?? SampleOptions.UsualMaxTemperatures,

            // A run from before this setting goes on in the model's own coordinates, as it began.
            Reparameterize = named.GetValueOrDefault("reparameterize") == 1,
        };
    }

    /// <summary>The stored options, provided that each one asked for is either its default or the same.</summary>
    public static SampleOptions Reconcile(SampleOptions asked, SampleOptions stored)
    {
        Require("seed", options => options.Seed);
        Require("number of chains", options => options.Chains);
        Require("number of draws", options => options.HasOwnDraws ? options.Draws : null);
        Require("target ESS", options => options.TargetEss);
        Require("most draws", options => options.MaxDraws);
        Require("warm-up", options => options.Warmup);
        Require("thinning", options => options.Thin);
        Require("sampler", options => options.Sampler);
        Require("maximum number of temperatures", options => options.MaxTemperatures);
        Require("choice to reparameterize", options => options.Reparameterize);
        Require("metric", options => options.Metric);
        Require("maximum tree depth", options => options.MaxTreeDepth);
        Require("target acceptance", options => options.HasOwnTargetAcceptance ? options.TargetAcceptance : null);
        Require("step size", options => options.StepSize);
        Require("path length", options => options.PathLength);
        if (asked.InitialValues is { Count: > 0 } values && (values.Count != stored.InitialValues?.Count
            || values.Any(entry => stored.InitialValues.GetValueOrDefault(entry.Key)?.SequenceEqual(entry.Value) != true)))
        {
            throw new InputException($"The run in {asked.OutputFolder} cannot be resumed with other initial values than it began with.");
        }

        return stored;

        void Require(string what, Func<SampleOptions, object?> setting)
        {
            if (!Equals(setting(asked), setting(new SampleOptions())) && !Equals(setting(asked), setting(stored)))
            {
                throw new InputException(
                    FormattableString.Invariant($"The run in {asked.OutputFolder} cannot be resumed with {setting(asked)} as the {what}: ")
                        +
                    FormattableString.Invariant($"it began with {setting(stored) ?? "none"}. Leave that option out, or start a new run."));
            }
        }
    }
}
