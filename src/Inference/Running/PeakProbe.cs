using Inference.Diagnostics;
using Inference.Modes;
using Inference.Sampling;

namespace Inference.Running;

/// <summary>
/// Tells a mode from a mere peak. With an unknown for each of many groups, a density has high peaks that hold no mass and cannot be
/// weighed. A chain that starts on one leaves it at once and comes among the run's draws, whereas a mode would keep it.
/// </summary>
/// <param name="posterior">The run's draws.</param>
/// <param name="target">The workspace of a chain that has finished.</param>
/// <param name="gradientOperations">The cost of a gradient, for the warm-up.</param>
/// <param name="stop">Ends a probe early, with a result that must not be used.</param>
internal sealed class PeakProbe(Posterior posterior, IChainTarget target, double gradientOperations, CancellationToken stop)
{
    private const int Iterations = 200, Watched = 100;

    /// <summary>Whether a chain from this peak ends up with values, and a density, like those of the draws.</summary>
    public bool JoinsTheDraws(Mode peak)
    {
        SampleOptions options = posterior.Options! with { Warmup = Iterations, Reparameterize = false };
        var chain = new Chain(target, options, new RandomStream(options.Seed!.Value, purpose: "probe of a peak"));
        if (target.HasSweeps || !Scouts.CanFollow(posterior))
        {
            return false;
        }

        peak.Position.CopyTo(chain.Hamiltonian.Position);
        List<(double Density, double[] Values)> seen = [];
        try
        {
            if (!chain.Hamiltonian.Evaluate())
            {
                return false;
            }

            var warmup = new WarmingUp(chain, options, gradientOperations);
            for (warmup.Begin(); !warmup.IsOver && !stop.IsCancellationRequested;)
            {
                warmup.Advance(wantsDensity: true);
                seen.Add((chain.LogDensity, new double[posterior.Index.Count]));
                target.Record(chain.Hamiltonian.Position, seen[^1].Values, chain.Random);
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The way from a far peak may pass where the user's code refuses.
            return false;
        }

        return seen.Count == Iterations && AreLikeTheDraws(seen[^Watched..]);
    }

    private bool AreLikeTheDraws(List<(double Density, double[] Values)> seen)
    {
        double[] densities = [.. posterior.Chains.SelectMany(chain => chain.LogDensity)], draws = new double[posterior.DrawCount];
        double mean = Convergence.Mean(densities);
        return Math.Abs(seen.Average(each => each.Density) - mean) < 2 * Math.Sqrt(Convergence.Variance(densities, mean))
            && Enumerable.Range(0, posterior.Index.Count).All(column =>
            {
                posterior.CopyColumn(column, draws);
                (double least, double most) = (draws.Min(), draws.Max());
                return 2 * seen.Count(each => each.Values[column] < least || each.Values[column] > most) < seen.Count;
            });
    }
}
