namespace Inference.Results;

/// <summary>The options on which a run's draws depend: stored with its checkpoints, and binding when it is resumed.</summary>
internal static class RunSettings
{
    /// <summary>Returns the options given when saving, and those options with the stored settings when restoring.</summary>
    public static SampleOptions Transfer(StateArchive archive, SampleOptions options)
    {
        Dictionary<string, double[]> initialValues = archive.IsReading || options.InitialValues is null ? [] : new(options.InitialValues);
        archive.Transfer(initialValues, values => archive.Transfer(values ?? []));
        return options with
        {
            Seed = Whole(options.Seed ?? 0),
            Chains = (int)Whole(options.Chains),
            Draws = (int)Whole(options.Draws),
            Warmup = (int)Whole(options.WarmupOrDefault),
            Thin = (int)Whole(options.Thin),
            Sampler = (SamplerKind)Whole((int)options.Sampler),
            Metric = (MetricKind)Whole((int)options.Metric),
            MaxTreeDepth = (int)Whole(options.MaxTreeDepth),
            TargetAcceptance = Real(options.TargetAcceptance),
            StepSize = Real(options.StepSize ?? 0) is > 0 and double step ? step : null,
            PathLength = Real(options.PathLength),
            InitialValues = initialValues.Count > 0 ? initialValues : null,
        };

        long Whole(long value)
        {
            archive.Transfer(ref value);
            return value;
        }

        double Real(double value)
        {
            archive.Transfer(ref value);
            return value;
        }
    }

    /// <summary>The stored options, provided that each one asked for is either its default or the same.</summary>
    public static SampleOptions Reconcile(SampleOptions asked, SampleOptions stored)
    {
        Require("seed", options => options.Seed);
        Require("number of chains", options => options.Chains);
        Require("number of draws", options => options.HasOwnDraws ? options.Draws : null);
        Require("warm-up", options => options.Warmup);
        Require("thinning", options => options.Thin);
        Require("sampler", options => options.Sampler);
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
                    FormattableString.Invariant($"The run in {asked.OutputFolder} cannot be resumed with {setting(asked)} as the {what}: ") +
                    FormattableString.Invariant($"it began with {setting(stored) ?? "none"}. Leave that option out, or start a new run."));
            }
        }
    }
}
