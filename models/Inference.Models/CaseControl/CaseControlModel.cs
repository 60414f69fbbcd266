using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using static System.FormattableString;

namespace Inference.Models.CaseControl;

/// <summary>Odds ratios from a matched case-control study whose exposures may be misreported.</summary>
public static class CaseControlModel
{
    // A Gibbs sweep moves about a fifth as far as a NUTS step.
    private const int SweepsPerDraw = 5;

    // All fits' draws are held at once, at 8 bytes each.
    private const long MostValues = 500_000_000;
    private const int MostSetsForGibbs = 100_000;

    /// <summary>Runs both classical analyses and the crude, informed and corrected fits of each exposure, several fits at a time.</summary>
    /// <param name="exposures">The data, from <see cref="CaseControlData"/> or made directly.</param>
    /// <param name="options">The priors.</param>
    /// <param name="sampling">
    /// The options of every fit. Each gets its own seed and its own subfolder of the output folder. Unless they are set, the draws
    /// are 2,000 and the target acceptance is 0.92, or 1,000 and 0.8 where <see cref="Exposure.IsByPerson"/>. Gibbs thins by 5.
    /// </param>
    /// <exception cref="OperationCanceledException">
    /// The run was cancelled. What was drawn is in the output folder, if there is one.
    /// </exception>
    public static CaseControlFit Fit(IReadOnlyList<Exposure> exposures, CaseControlOptions? options = null, SampleOptions? sampling = null)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        options ??= new CaseControlOptions();
        sampling ??= new SampleOptions();
        sampling = sampling is { Sampler: SamplerKind.Gibbs, Thin: 1 } ? sampling with { Thin = SweepsPerDraw } : sampling;
        sampling.Validate();
        PlannedFit[][] plans = PlannedFit.For(exposures, options);
        CheckRoom(plans, sampling);

        // The first fit runs on the seed itself, so its checkpoint remembers one that was not given.
        long seed = sampling.Seed ?? For(plans[0][0], sampling).Settled().Seed!.Value;
        Queue<SampledFit> fits = new(Run([.. plans.SelectMany(plan => plan)], sampling with { Seed = seed }, options.Progress));
        ExposureFit[] results = [.. plans.Select(plan => new ExposureFit(plan[0].Exposure, [.. plan.Select(_ => fits.Dequeue())]))];
        IEnumerable<Finding> findings =
            exposures.SelectMany(data => data.ReadingFindings).Union(CaseControlChecks.Of(exposures, options, results));
        return new CaseControlFit(results, [.. findings], seed);
    }

    /// <summary>Checks the priors, and names the subfolder of <see cref="SampleOptions.OutputFolder"/> that each fit will use.</summary>
    public static IReadOnlyList<string> Subfolders(IReadOnlyList<Exposure> exposures, CaseControlOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(exposures);
        return [.. PlannedFit.For(exposures, options ?? new CaseControlOptions()).SelectMany(plan => plan, (_, fit) => fit.Folder)];
    }

    /// <summary>The corrected model of one exposure, to sample by itself or to add to.</summary>
    public static Model CreateModel(Exposure exposure, PriorRange sensitivity, PriorRange specificity) =>
        CreateModel(exposure, new CaseControlOptions { Sensitivity = sensitivity, Specificity = specificity });

    /// <summary>The same with any priors, among which must be a sensitivity and a specificity.</summary>
    public static Model CreateModel(Exposure exposure, CaseControlOptions priors)
    {
        ArgumentNullException.ThrowIfNull(exposure);
        ArgumentNullException.ThrowIfNull(priors);
        Require.That(!exposure.IsGraded, $"'{exposure.Name}' is graded, so it has no model that is corrected for misreporting.");
        Require.That(
            priors is not { Sensitivity: null, Specificity: null },
            "A model has one choice of priors, not the grid. Give a sensitivity and a specificity.");
        return PlannedFit.For([exposure], priors)[0][^1].Build(SamplerKind.Auto);
    }

    private static SampledFit[] Run(PlannedFit[] plans, SampleOptions sampling, IProgress<Posterior>? progress)
    {
        // Whole fits run side by side, so that compiling and summarising use every core too. A few long ones share out their chains.
        int threads = sampling.Threads ?? Environment.ProcessorCount;
        int atOnce = Math.Clamp(plans.Count(plan => plan.Priors is not null), 1, threads);
        var fits = new SampledFit[plans.Length];
        var inOrder = Partitioner.Create(Enumerable.Range(0, plans.Length), EnumerablePartitionerOptions.NoBuffering);
        try
        {
            Parallel.ForEach(inOrder, new ParallelOptions { MaxDegreeOfParallelism = atOnce }, i =>
            {
                sampling.CancellationToken.ThrowIfCancellationRequested();
                Posterior posterior = plans[i].Build(sampling.Sampler).Sample(For(plans[i], sampling with { Threads = threads / atOnce }));
                sampling.CancellationToken.ThrowIfCancellationRequested();
                fits[i] = new SampledFit(plans[i], posterior);
                progress?.Report(posterior);
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions.OrderBy(failure => failure is OperationCanceledException).First());
        }

        return fits;
    }

    // A fit's seed depends on neither the exposure's name nor its place, so other exposures in the table do not change its results.
    // Without an odds-ratio prior the informed fit is the crude one, and gets the same draws.
    private static SampleOptions For(PlannedFit plan, SampleOptions sampling) => plan.WithDefaults(sampling) with
    {
        Seed = plan.Priors is null
            ? sampling.Seed
            : new RandomStream(sampling.Seed!.Value, purpose: plan.Analysis).NextInt(int.MaxValue),
        OutputFolder = sampling.OutputFolder is { } folder ? Path.GetFullPath(Path.Combine(folder, plan.Folder)) : null,
    };

    private static void CheckRoom(PlannedFit[][] plans, SampleOptions sampling)
    {
        if (sampling.Sampler == SamplerKind.Gibbs && Array.Find(plans, plan => plan[0].Exposure.Sets > MostSetsForGibbs) is [var large, ..])
        {
            throw new InputException(
                Invariant($"'{large.Exposure.Name}' has {large.Exposure.Sets:N0} sets, ")
                + Invariant($"past the limit of {MostSetsForGibbs:N0} for Gibbs, ") +
                "which has an unknown for each. The default sampler has no such limit.");
        }

        const int StatisticsAndScalars = 9;
        static int Kept(Exposure data) =>
            data.People is { } people ? 4 + (2 * people.Terms.Length) : data.Groups.Sum(group => group.Controls + 2);
        double values = sampling.Chains
            * plans.Sum(
                plan => (double)plan.Length * plan[0].WithDefaults(sampling).Draws * (StatisticsAndScalars + Kept(plan[0].Exposure)));
        if (values > MostValues)
        {
            throw new InputException(
                Invariant($"These fits would hold {values:N0} numbers, past the limit of {MostValues:N0} on draws times parameters. ") +
                "Ask for fewer draws, analyse fewer exposures at a time, or give a sensitivity and a specificity in place of the grid.");
        }
    }
}
