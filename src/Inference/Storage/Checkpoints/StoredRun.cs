namespace Inference.Storage;

/// <summary>The contents of checkpoint.run.</summary>
/// <param name="Options">The options that the run began with.</param>
/// <param name="Identity">What each chain's checkpoint repeats, so that one from another run is noticed.</param>
/// <param name="Signature">Its model; null in format 1, whose hash of the model no later release can recompute.</param>
internal sealed record StoredRun(SampleOptions Options, string Identity, ModelSignature? Signature)
{
    public const string FileName = "checkpoint.run";

    /// <summary>The run that these options would go on with; null if they would start a new one.</summary>
    public static StoredRun? ResumedBy(SampleOptions options)
    {
        string path = Path.Combine(options.OutputFolder ?? "", FileName);
        if (!options.Resume || !File.Exists(path))
        {
            return null;
        }

        return CheckpointFile.Read(path, "Start the run again in another folder.", (reader, version) =>
        {
            (SampleOptions stored, string identity) = (RunSettings.Read(reader, options), reader.ReadString());
            ModelSignature? signature =
                version == 1 ? null : new(reader.ReadString(), reader.ReadString(), reader.ReadString()) { Build = reader.ReadString() };
            return new StoredRun(RunSettings.Reconcile(options, RunSettings.ReadNamed(reader, stored)), identity, signature);
        });
    }

    public void Write(BinaryWriter writer)
    {
        RunSettings.Write(writer, Options);
        Array.ForEach([Identity, Signature!.Declarations, Signature.Formulas, Signature.Numbers, Signature.Build], writer.Write);
        RunSettings.WriteNamed(writer, Options);
    }
}
