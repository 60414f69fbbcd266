namespace Inference.Storage;

/// <summary>Reads a chain's checkpoint of format 1, which was the fields of that release's objects, end to end.</summary>
internal static class FirstFormat
{
    private const int RandomWords = 4, Statistics = 7, Number = sizeof(double), Whole = sizeof(int);
    private const int StandingBytes = Whole + (3 * Number);

    // The file does not say how many unknowns the gradient step had. Where that has changed, it is searched for up to here.
    private const int MostDimensionsTried = 2000;

    /// <summary>The checkpoint, or null if it has the sizes of no dimension that was tried.</summary>
    public static ChainCheckpoint? Read(BinaryReader reader, SampleOptions options, int likeliestDimension)
    {
        long start = reader.BaseStream.Position;
        foreach (int dimension in Enumerable.Range(0, MostDimensionsTried).Prepend(likeliestDimension))
        {
            try
            {
                reader.BaseStream.Position = start;
                ChainCheckpoint checkpoint = ReadAs(reader, options, dimension);
                if (reader.BaseStream.Position == reader.BaseStream.Length)
                {
                    return checkpoint;
                }
            }
            catch (Exception error) when (error is IOException or ArgumentException or FormatException)
            {
                // The fields do not line up, so this is not the dimension.
            }
        }

        return null;
    }

    private static ChainCheckpoint ReadAs(BinaryReader reader, SampleOptions options, int dimension)
    {
        (long ticks, double rescueGap, long warmupTicks) = (reader.ReadInt64(), reader.ReadDouble(), reader.ReadInt64());

        // An iteration below 0 belongs to the scouts, whose state comes next.
        int iteration = reader.ReadInt32(), sampled = iteration - options.WarmupOrDefault;
        Skip(reader, iteration < 0 ? ((long)dimension * Number) + (2 * StandingBytes) : 0);
        (int sinceKept, int divergences) = (reader.ReadInt32(), reader.ReadInt32());
        (double stepSize, int leastDepth) = (reader.ReadDouble(), reader.ReadInt32());
        var warmupCost = new Cost(reader.ReadInt64(), TimeSpan.FromTicks(warmupTicks), reader.ReadNamed(reader.ReadInt64));
        double[] statistics = reader.ReadNumbers(Statistics);
        ulong[] random = reader.ReadList(reader.ReadUInt64, RandomWords), recordRandom = reader.ReadList(reader.ReadUInt64, RandomWords);
        var cost = new Cost(reader.ReadInt64(), TimeSpan.FromTicks(ticks), reader.ReadNamed(reader.ReadInt64));
        Skip(reader, StandingBytes);
        double[] position = reader.ReadNumbers(dimension);
        Skip(reader, (long)dimension * Number);
        double logDensity = reader.ReadDouble();
        double[] scales = reader.ReadNumbers(dimension), variances = reader.ReadNumbers();
        double[][] directions = reader.ReadList(() => reader.ReadNumbers(), variances.Length);
        if (sampled < 0 && dimension > 0)
        {
            SkipWarmup(reader, options, dimension);
        }

        // With no gradient step, the density was evaluated only at the start and for kept draws.
        bool isDensityCurrent = dimension > 0 || iteration == 0 || (sampled > 0 && sinceKept == 0);
        return new ChainCheckpoint
        {
            Draws = Math.Max(0, sampled) / options.Thin,
            Position = position,
            State = reader.ReadNumbers(),
            LogDensity = isDensityCurrent ? logDensity : double.NaN,
            Random = random,
            RecordRandom = recordRandom,
            IsWarmedUp = sampled >= 0,
            StepSize = stepSize,
            LeastDepth = leastDepth,
            Scales = scales,
            Directions = directions,
            Variances = variances,
            SinceKept = sinceKept,
            PendingStatistics = statistics,
            Divergences = divergences,
            Rescues = rescueGap > 0 ? 1 : 0,
            WarmupCost = warmupCost,
            Cost = cost,
            Workings = [],
        };
    }

    private static void SkipWarmup(BinaryReader reader, SampleOptions options, long dimension)
    {
        // The step's tuner, the two probes and the two estimators of scales.
        Skip(reader, ((7 + (13 * dimension)) * Number) + (6 * Whole));
        if (options is { Metric: not (MetricKind.Unit or MetricKind.Diagonal), WarmupOrDefault: >= 20 } && dimension > 1)
        {
            // The store of draws and gradients from which correlations were estimated.
            long pairs = reader.ReadInt32();
            Skip(reader, (2 * Whole) + ((3 + (2 * dimension * pairs)) * Number));
        }

        Skip(reader, Whole + sizeof(bool));
    }

    private static void Skip(BinaryReader reader, long bytes) => reader.BaseStream.Position += bytes;
}
