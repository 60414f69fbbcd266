using static System.FormattableString;

namespace Inference.Models.Studies;

/// <summary>One point of a study's grid: how its data are simulated and fitted. Making one checks its settings.</summary>
internal abstract class Design
{
    /// <summary>What sets it apart, such as households and test_interval.</summary>
    public abstract IReadOnlyDictionary<string, double> Settings { get; }

    /// <summary>The same in words.</summary>
    public abstract string Name { get; }

    /// <summary>The value of a parameter that means no effect; null if it has none.</summary>
    public abstract double? NoEffect(string parameter);

    /// <summary>Runs one replicate. A failure is a result like any other, since running it again would only repeat it.</summary>
    public ReplicateResult Run(StudyPlan plan, int number, CancellationToken cancellation)
    {
        var random = new RandomStream(plan.Seed, number, "study replicate");
        try
        {
            (IReadOnlyDictionary<string, double> truth, Posterior posterior) =
                SimulateAndFit(random, plan.Sampling() with { Seed = random.NextInt64(), CancellationToken = cancellation });
            cancellation.ThrowIfCancellationRequested();
            string? problem = Calibration.ConvergenceProblem(posterior);
            return new()
            {
                Number = number,
                Status = problem is null ? ReplicateStatus.Converged : ReplicateStatus.Unconverged,
                Problem = problem,
                Estimates = truth.ToDictionary(each => each.Key, each =>
                    ReplicateEstimate.Of(
                        each.Value, posterior.Summary()[each.Key], RankTest.RankOf(each.Value, posterior, each.Key, random))),
            };
        }
        catch (Exception failure) when (!IsTheMachines(failure))
        {
            cancellation.ThrowIfCancellationRequested();
            return new() { Number = number, Status = ReplicateStatus.Failed, Problem = failure.Message };
        }
    }

    protected static string Count(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    protected abstract (IReadOnlyDictionary<string, double> Truth, Posterior Posterior) SimulateAndFit(
        RandomStream random, SampleOptions sampling);

    // Another machine, or this one later, may do better.
    private static bool IsTheMachines(Exception? failure) =>
        failure is OutOfMemoryException or IOException or TypeLoadException
            || (failure is not null && IsTheMachines(failure.InnerException));
}
