using static System.FormattableString;

namespace Inference;

/// <summary>How to sample. The same options and seed give the same draws on one machine, whatever the number of threads.</summary>
public sealed partial record SampleOptions
{
    internal const double UsualTargetAcceptance = 0.8;

    private const int MostChains = 10_000;
    private const int MostIterations = 1_000_000_000;
    private const int DeepestTree = 20;

    private readonly double? _targetAcceptance;
    private readonly int? _draws;

    /// <summary>The number of chains.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>The draws kept from each chain, 1000 by default.</summary>
    public int Draws
    {
        get => _draws ?? DefaultDraws;
        init => _draws = value;
    }

    /// <summary>The iterations that tune each chain and are not kept. By default 400, or 800 with a dense or low-rank metric.</summary>
    public int? Warmup { get; init; }

    /// <summary>Keeps one iteration in this many. A chain still yields <see cref="Draws"/> draws, and so runs longer.</summary>
    public int Thin { get; init; } = 1;

    /// <summary>The seed. When null, one is chosen and recorded in <see cref="Posterior.Seed"/>.</summary>
    public long? Seed { get; init; }

    /// <summary>The most threads to use. By default, one for each processor.</summary>
    public int? Threads { get; init; }

    /// <summary>The algorithm.</summary>
    public SamplerKind Sampler { get; init; }

    /// <summary>The form of the metric, which gradient steps use to undo the posterior's scales and correlations.</summary>
    public MetricKind Metric { get; init; }

    /// <summary>
    /// The mean acceptance that warm-up aims for, 0.8 by default. A higher one gives smaller steps and fewer divergences.
    /// </summary>
    public double TargetAcceptance
    {
        get => _targetAcceptance ?? DefaultTargetAcceptance;
        init => _targetAcceptance = value;
    }

    /// <summary>
    /// Whether the engine may sample in other coordinates than the model's, as for hierarchical effects. Draws are always the model's own.
    /// </summary>
    public bool Reparameterize { get; init; } = true;

    /// <summary>A trajectory has fewer than 2 to this power leapfrog steps.</summary>
    public int MaxTreeDepth { get; init; } = 10;

    /// <summary>The step size that warm-up starts from. With a warm-up of 0 it is used exactly as given.</summary>
    public double? StepSize { get; init; }

    /// <summary>
    /// The mean length of a static HMC trajectory, in units of the metric: about that many posterior standard deviations.
    /// </summary>
    public double PathLength { get; init; } = 2;

    /// <summary>Where every chain starts, by name and on the constrained scale; matrices row by row. The rest start at random.</summary>
    public IReadOnlyDictionary<string, double[]>? InitialValues { get; init; }

    /// <summary>Told of each chain's progress, from that chain's thread: at each change of phase and about ten times a second.</summary>
    public IProgress<SampleProgress>? Progress { get; init; }

    /// <summary>Stops the run early. Nothing is thrown: the posterior holds the finished draws and says that it is incomplete.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>A folder to which the run streams its draws (chain-1.csv, ...) and saves checkpoints.</summary>
    public string? OutputFolder { get; init; }

    /// <summary>
    /// Goes on with the run in <see cref="OutputFolder"/>, or starts one if there is none. Options left at their defaults take the
    /// stored run's values; others must agree with them.
    /// </summary>
    public bool Resume { get; init; }

    /// <summary>Replaces an earlier run in <see cref="OutputFolder"/>, which is otherwise refused.</summary>
    public bool Overwrite { get; init; }

    /// <summary>The time between a chain's checkpoints.</summary>
    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(1);

    internal bool HasOwnDraws => _draws is not null;

    internal bool HasOwnTargetAcceptance => _targetAcceptance is not null;

    private double DefaultTargetAcceptance { get; init; } = UsualTargetAcceptance;

    private int DefaultDraws { get; init; } = 1000;

    internal int WarmupOrDefault => Warmup ?? (Metric is MetricKind.Dense or MetricKind.LowRank ? 800 : 400);

    /// <summary>These options with another target acceptance, unless one has been set: for a model that needs smaller steps.</summary>
    public SampleOptions WithDefaultTargetAcceptance(double value) => this with { DefaultTargetAcceptance = value };

    /// <summary>These options with another number of draws, unless one has been set: for a model that mixes slowly.</summary>
    public SampleOptions WithDefaultDraws(int value) => this with { DefaultDraws = value };

    /// <summary>Checks every option, as sampling does before it starts.</summary>
    /// <exception cref="InputException">An option is out of range.</exception>
    public void Validate()
    {
        RequireBetween("The number of chains", Chains, 1, MostChains);
        RequireBetween("The number of draws", Draws, 1, MostIterations);
        RequireBetween("The warm-up", WarmupOrDefault, 0, MostIterations);
        RequireBetween("The thinning", Thin, 1, MostIterations);
        RequireBetween("Draws times thinning", (long)Draws * Thin, 1, MostIterations);
        ValidateTargetEss();
        RequireBetween("The maximum number of temperatures", MaxTemperatures, 3, 1000);
        RequireBetween("The maximum tree depth", MaxTreeDepth, 1, DeepestTree);
        Require(Threads is null or > 0, $"The number of threads is {Threads}, but must be at least 1.");
        Require(TargetAcceptance is > 0 and < 1, $"The target acceptance is {TargetAcceptance}, but must be above 0 and below 1.");
        Require(StepSize is null or (> 0 and <= double.MaxValue), $"The step size is {StepSize}, but must be a finite number above 0.");
        Require(PathLength is > 0 and <= double.MaxValue, $"The path length is {PathLength}, but must be a finite number above 0.");
        Require(Enum.IsDefined(Sampler), $"The sampler is {Sampler}, but must be Auto, Nuts, Walnuts, Hmc, Gibbs or Tempering.");
        Require(Enum.IsDefined(Metric), $"The metric is {Metric}, but must be Auto, Unit, Diagonal, Dense or LowRank.");
        Require(CheckpointInterval >= TimeSpan.Zero, $"The checkpoint interval is {CheckpointInterval}, but cannot be negative.");
        Require(
            OutputFolder is null || !string.IsNullOrWhiteSpace(OutputFolder), $"The output folder is blank. Name one, or leave it null.");
        Require(!Resume || OutputFolder is not null, $"Resume needs an OutputFolder: the folder of the run to go on with.");
        Require(!(Resume && Overwrite), $"Resume and Overwrite are both set. Choose between going on with the run and replacing it.");
        foreach ((string name, double[] values) in InitialValues ?? new Dictionary<string, double[]>())
        {
            Require(values is not null, $"The initial value of {name} is null. Give numbers, or leave the name out.");
            int bad = Array.FindIndex(values!, value => !double.IsFinite(value));
            Require(bad < 0, $"The initial value of {name} has {(bad < 0 ? 0 : values![bad])} at index {bad}, but must be finite.");
        }
    }

    private static void RequireBetween(string what, long value, int least, int most) =>
        Require(value >= least && value <= most, $"{what} is {value}, but must be between {least} and {most:N0}.");

    private static void Require(bool holds, FormattableString message)
    {
        if (!holds)
        {
            throw new InputException(Invariant(message));
        }
    }
}
