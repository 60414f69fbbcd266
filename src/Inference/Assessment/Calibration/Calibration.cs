using System.Collections.Concurrent;
using System.Text;
using Inference.Results;
using static System.FormattableString;
using static Inference.Results.SamplingLimits;

namespace Inference;

/// <summary>
/// Simulation-based calibration (Talts, Betancourt, Simpson, Vehtari and Gelman, 2018). If the truth comes from the prior and the
/// data from the model, the truth's rank among a correct posterior's draws is uniform.
/// </summary>
public sealed class Calibration
{
    /// <summary>A correct fit fails <see cref="RankTest.Failing"/> at most this often.</summary>
    internal const double FalseAlarmRate = 0.01;

    private const int MostReplicates = 1_000_000;

    private Calibration(long seed, Outcome[] outcomes, IEnumerable<Finding> doubts)
    {
        (Seed, Replicates) = (seed, outcomes.Length);
        Dictionary<int, string> Problems(bool fitted) => outcomes.Index()
            .Where(each => each.Item.Problem is not null && each.Item.Values is not null == fitted)
            .ToDictionary(each => each.Index + 1, each => each.Item.Problem!);
        (Failed, Unconverged) = (Problems(fitted: false), Problems(fitted: true));
        if (Failed.Count == Replicates)
        {
            throw new InputException($"Every replicate failed. The first: {Failed[1]}");
        }

        var byName = outcomes.SelectMany(outcome => outcome.Values ?? []).ToLookup(value => value.Name);
        Ranks = byName.ToDictionary(values => values.Key, values => new RankTest(values.Select(value => value.Rank)));
        Coverage = byName.ToDictionary(values => values.Key, values => values.Average(value => value.IsCovered ? 1.0 : 0));
        IReadOnlyList<string> failing = RankTest.Failing(Ranks);
        IsUniform = failing.Count == 0;

        List<Finding> findings = [.. doubts];
        if (!IsUniform)
        {
            findings.Add(Found.Sampling(
                "not-calibrated",
                $"The ranks are not uniform for {string.Join(", ", failing.Take(10))}{(failing.Count > 10 ? " and others" : "")}: "
                + "the fits do not give the posterior of the simulated data.",
                "Look at the rank plot, and compare the simulator with the model.").About(failing).Grave());
        }

        IEnumerable<string> Count(IReadOnlyDictionary<int, string> problems, string what) =>
            problems.Take(1)
                .Select(first => Invariant($"{problems.Count} of {Replicates} replicates {what}. Number {first.Key}: {first.Value}"));
        Findings =
        [
            .. findings,
            .. Count(Failed, "failed, and have no ranks").Select(text => Found.Sampling("failed-replicates", text)),
            .. Count(Unconverged, "did not converge, and are ranked all the same")
            .Select(text => Found.Sampling("unconverged-replicates", text)),
        ];
    }

    /// <summary>The seed that repeats the check.</summary>
    public long Seed { get; }

    /// <summary>The number of replicates, those that failed included.</summary>
    public int Replicates { get; }

    /// <summary>Each value's ranks and their test, by names such as <c>mu</c> and <c>theta[0]</c>.</summary>
    public IReadOnlyDictionary<string, RankTest> Ranks { get; }

    /// <summary>How often each value's 95% interval held the truth. For a discrete value, more than 95% is to be expected.</summary>
    public IReadOnlyDictionary<string, double> Coverage { get; }

    /// <summary>Whether all ranks pass, in a test that a correct fit fails at most once in 100 times.</summary>
    public bool IsUniform { get; }

    /// <summary>Why a replicate has no fit, by its number from 1.</summary>
    public IReadOnlyDictionary<int, string> Failed { get; }

    /// <summary>
    /// What is wrong with a replicate's draws, by its number. These count in every figure: leaving them out would bias it.
    /// </summary>
    public IReadOnlyDictionary<int, string> Unconverged { get; }

    /// <summary>Every warning and note, each with its kind.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>Every reason to doubt the fits or the check.</summary>
    public IReadOnlyList<string> Warnings => Findings.Warnings();

    /// <summary>
    /// Checks any simulator against any fit. For a model with priors that can be drawn, <see cref="Model.Calibrate"/> does it all.
    /// </summary>
    /// <param name="replicate">
    /// Draws a truth and data from the stream, fits them with the options, and returns the true values under the posterior's names.
    /// Several threads call it at once. If it throws, the replicate is counted in <see cref="Failed"/>.
    /// </param>
    /// <param name="options">The number of replicates, the seed and the sampler's settings.</param>
    /// <exception cref="InputException">An option is out of range, or every replicate failed.</exception>
    /// <exception cref="OperationCanceledException">The sampling options' token was cancelled.</exception>
    public static Calibration Run(
        Func<RandomStream, SampleOptions, (IReadOnlyDictionary<string, double> Truth, Posterior Posterior)> replicate,
        CalibrationOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(replicate);
        return Perform(replicate, options ?? new(), []);
    }

    /// <summary>
    /// Why one fit among hundreds counts as not converged, or null: R-hat above 1.05, a bulk ESS below 100, or over 1% of draws divergent.
    /// A posterior's own warnings are stricter, and short runs set them off by chance.
    /// </summary>
    public static string? ConvergenceProblem(Posterior posterior)
    {
        ArgumentNullException.ThrowIfNull(posterior);
        ParameterSummary[] rows = [.. posterior.Summary().Rows.Where(row => !row.IsConstant || row.Kind == VariableKind.Parameter)];
        return posterior switch
        {
            _ when Array.Find(rows, row => row.IsConstant) is { } stuck => $"{stuck.Name} never moved.",
            _ when Array.Find(rows, row => !(row.RHat <= GraveRHat)) is { } apart =>
                Invariant($"{apart.Name} has an R-hat of {apart.RHat:F3}."),
            _ when Array.Find(rows, row => !(row.EssBulk >= GraveEss)) is { } slow =>
                Invariant($"{slow.Name} has a bulk ESS of {Math.Floor(slow.EssBulk)}."),
            _ when posterior.Divergences > GraveDivergentShare * posterior.DrawCount =>
                Invariant($"{posterior.Divergences} of {posterior.DrawCount} draws diverged."),
            _ => null,
        };
    }

    /// <summary>A table of each value's test and coverage, then the warnings.</summary>
    public override string ToString()
    {
        int width = Ranks.Keys.Append("name").Max(name => name.Length);
        StringBuilder text = new StringBuilder().AppendLine($"{"name".PadRight(width)}    rank p  coverage".TrimEnd());
        foreach ((string name, RankTest test) in Ranks)
        {
            text.AppendLine(Invariant($"{name.PadRight(width)}  {test.PValue,8:G2}  {100 * Coverage[name],7:F1}%"));
        }

        string[] verdict = IsUniform
            ? [Invariant($"The ranks of {Replicates - Failed.Count} replicates are consistent with a correct fit.")]
            : [];
        return text.AppendLine().AppendJoin(Environment.NewLine, verdict.Concat(Warnings)).ToString();
    }

    internal static Calibration Perform(
        Func<RandomStream, SampleOptions, (IReadOnlyDictionary<string, double> Truth, Posterior Posterior)> replicate,
        CalibrationOptions options,
        IEnumerable<Finding> doubts)
    {
        SampleOptions sampling = options.Sampling;
        sampling.Validate();
        if (options.Replicates is < 1 or > MostReplicates || sampling.OutputFolder is not null)
        {
            throw new InputException(sampling.OutputFolder is null
                ? Invariant($"The number of replicates is {options.Replicates}, but must be from 1 to {MostReplicates:N0}.")
                : "A check of calibration keeps no draws. Leave OutputFolder null.");
        }

        long seed = sampling.Seed ?? Random.Shared.Next();
        var outcomes = new Outcome[options.Replicates];
        int finished = 0;
        Parallel.ForEach(
            Partitioner.Create(Enumerable.Range(0, outcomes.Length), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions
            {
                MaxDegreeOfParallelism = sampling.Threads ?? Environment.ProcessorCount,
                CancellationToken =
                sampling.CancellationToken
            },
            index =>
            {
                outcomes[index] = Attempt(new RandomStream(seed, index + 1, "calibration"));
                options.Progress?.Report(Interlocked.Increment(ref finished));
            });
        sampling.CancellationToken.ThrowIfCancellationRequested();
        return new(seed, outcomes, doubts);

        Outcome Attempt(RandomStream random)
        {
            try
            {
                (IReadOnlyDictionary<string, double> truth, Posterior posterior) =
                    replicate(random, sampling with { Seed = random.NextInt64(), Threads = 1 });
                bool Covers(ParameterSummary fit, double value) => fit.Lower <= value && value <= fit.Upper;
                return new(
                    [.. truth.Select(
                        each => (each.Key, RankTest.RankOf(each.Value, posterior, each.Key, random),
                            Covers(posterior.Summary()[each.Key], each.Value)))],
                    ConvergenceProblem(posterior));
            }
            catch (Exception failure) when (failure is not OutOfMemoryException)
            {
                return new(null, failure.Message);
            }
        }
    }

    private sealed record Outcome((string Name, double Rank, bool IsCovered)[]? Values, string? Problem);
}
