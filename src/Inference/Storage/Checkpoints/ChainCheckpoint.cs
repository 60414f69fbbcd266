namespace Inference.Storage;

/// <summary>What a chain has spent: gradients, time, and proposals that could not be evaluated, by cause.</summary>
internal sealed record Cost(long Gradients, TimeSpan Time, Dictionary<string, long> Rejections)
{
    public static Cost None => new(0, TimeSpan.Zero, []);

    public static Cost Read(BinaryReader reader) =>
        new(reader.ReadInt64(), TimeSpan.FromTicks(reader.ReadInt64()), reader.ReadNamed(reader.ReadInt64));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Gradients);
        writer.Write(Time.Ticks);
        writer.WriteList(Rejections, entry =>
        {
            writer.Write(entry.Key);
            writer.Write(entry.Value);
        });
    }
}

/// <summary>A stopped chain. All but its <see cref="Workings"/> means the same whatever algorithm warmed it up.</summary>
internal sealed record ChainCheckpoint
{
    /// <summary>How many draws its CSV file holds.</summary>
    public required int Draws { get; init; }

    /// <summary>Where the gradient step is, on the unconstrained scale.</summary>
    public required double[] Position { get; init; }

    /// <summary>Where there are sweeps: all unknowns, and then the tuning of the sweep's steps.</summary>
    public required double[] State { get; init; }

    /// <summary>The log density there; NaN if it is not known.</summary>
    public required double LogDensity { get; init; }

    public required ulong[] Random { get; init; }

    public required ulong[] RecordRandom { get; init; }

    /// <summary>Whether the step, the depth and the metric are final.</summary>
    public required bool IsWarmedUp { get; init; }

    public required double StepSize { get; init; }

    public required int LeastDepth { get; init; }

    public required double[] Scales { get; init; }

    public required double[][] Directions { get; init; }

    public required double[] Variances { get; init; }

    /// <summary>With thinning, the iterations since the last kept draw.</summary>
    public required int SinceKept { get; init; }

    public required double[] PendingStatistics { get; init; }

    public required int Divergences { get; init; }

    /// <summary>How often warm-up moved it out of a negligible mode.</summary>
    public required int Rescues { get; init; }

    public required Cost WarmupCost { get; init; }

    public required Cost Cost { get; init; }

    /// <summary>
    /// Warm-up's inner state, or its outcome beyond the step and the metric. A release that cannot read it redoes the warm-up.
    /// </summary>
    public required byte[] Workings { get; init; }

    public static ChainCheckpoint Read(BinaryReader reader) => new()
    {
        Draws = reader.ReadInt32(),
        Position = reader.ReadNumbers(),
        State = reader.ReadNumbers(),
        LogDensity = reader.ReadDouble(),
        Random = reader.ReadList(reader.ReadUInt64),
        RecordRandom = reader.ReadList(reader.ReadUInt64),
        IsWarmedUp = reader.ReadBoolean(),
        StepSize = reader.ReadDouble(),
        LeastDepth = reader.ReadInt32(),
        Scales = reader.ReadNumbers(),
        Directions = reader.ReadList(() => reader.ReadNumbers()),
        Variances = reader.ReadNumbers(),
        SinceKept = reader.ReadInt32(),
        PendingStatistics = reader.ReadNumbers(),
        Divergences = reader.ReadInt32(),
        Rescues = reader.ReadInt32(),
        WarmupCost = Cost.Read(reader),
        Cost = Cost.Read(reader),
        Workings = reader.ReadBytes(reader.ReadInt32()),
    };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Draws);
        writer.WriteNumbers(Position);
        writer.WriteNumbers(State);
        writer.Write(LogDensity);
        writer.WriteList(Random, writer.Write);
        writer.WriteList(RecordRandom, writer.Write);
        writer.Write(IsWarmedUp);
        writer.Write(StepSize);
        writer.Write(LeastDepth);
        writer.WriteNumbers(Scales);
        writer.WriteList(Directions, writer.WriteNumbers);
        writer.WriteNumbers(Variances);
        writer.Write(SinceKept);
        writer.WriteNumbers(PendingStatistics);
        writer.Write(Divergences);
        writer.Write(Rescues);
        WarmupCost.Write(writer);
        Cost.Write(writer);
        writer.Write(Workings.Length);
        writer.Write(Workings);
    }
}
