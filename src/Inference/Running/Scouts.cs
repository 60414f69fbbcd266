using Inference.Diagnostics;
using Inference.Modes;
using Inference.Results;
using Inference.Sampling;
using static System.FormattableString;

namespace Inference.Running;

/// <summary>
/// Looks for modes where climbs cannot, as among discrete states. After the run, short chains set out from dispersed starts, and each stops
/// once it comes among the run's draws. One that stays away, at as high a density, has found a region that the run never saw.
/// </summary>
internal sealed class Scouts
{
    private const int ScoutsPerWorker = 6, MostLostPerWorker = 2, LeastDraws = 400;

    // A scout that is still away after Trial iterations is given up if its density is low, and otherwise followed to the end.
    private const int Shortest = 10, Trial = 80, Longest = 400, Memory = 5;
    private const double ShareOfRun = 0.15;

    private readonly Posterior _posterior;
    private readonly double[] _least, _most;
    private readonly double _lowestDensity;
    private readonly SortedDictionary<(int Worker, int Scout), (int Column, double Value)[]> _lost = [];

    public Scouts(Posterior posterior)
    {
        _posterior = posterior;
        (_least, _most) = (new double[posterior.Index.Count], new double[posterior.Index.Count]);
        double[] draws = new double[posterior.DrawCount];
        for (int column = 0; column < _least.Length; column++)
        {
            posterior.CopyColumn(column, draws);
            (double least, double most) = (draws.Min(), draws.Max());
            double margin = KindOf(column) == VariableKind.Tracked ? double.PositiveInfinity : 0.1 * (most - least);
            (_least[column], _most[column]) = (least - margin, most + margin);
        }

        double[] densities = [.. posterior.Chains.SelectMany(chain => chain.LogDensity)];
        double mean = Convergence.Mean(densities);
        _lowestDensity = mean - 3 - Math.Sqrt(Convergence.Variance(densities, mean));
    }

    /// <summary>Fewer draws do not show where the posterior ends.</summary>
    public static bool CanFollow(Posterior posterior) => posterior.DrawCount >= LeastDraws;

    /// <summary>Sends one worker's scouts, in the workspace of a chain that has finished.</summary>
    public void Send(int worker, ChainCourse finished, double gradientOperations, CancellationToken stop)
    {
        SampleOptions options = _posterior.Options! with { Warmup = Longest, Reparameterize = false };
        var chain = new Chain(finished.Chain.Target, options, new RandomStream(options.Seed!.Value, worker, "scouts"));
        var warmup = new WarmingUp(chain, options, gradientOperations);
        double budget = ShareOfRun * (finished.Total + finished.Chain.Hamiltonian.Gradients);
        long iterations = 0;
        for (int scout = 0, lost = 0; scout < ScoutsPerWorker && lost < MostLostPerWorker && HasBudget(); scout++)
        {
            try
            {
                if (TryStart(chain, scout) && Follow(chain, warmup, HasBudget, stop) is { Length: > 0 } strange)
                {
                    lost++;
                    lock (_lost)
                    {
                        _lost[(worker, scout)] = strange;
                    }
                }
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // A far start may be one that the user's code refuses. The run itself is sound.
            }

            iterations += warmup.Iterations;
            warmup.Iterations = 0;
        }

        bool HasBudget() => iterations + warmup.Iterations + chain.Hamiltonian.Gradients < budget;
    }

    public IEnumerable<Finding> Findings()
    {
        (int Column, double Value)[] strange = [.. _lost.Values.SelectMany(values => values).DistinctBy(value => value.Column)];
        string[] names = Array.ConvertAll(strange, value => _posterior.Index.NameOf(value.Column));
        if (strange.Length == 0)
        {
            yield break;
        }

        if (Array.TrueForAll(strange, value => KindOf(value.Column) == VariableKind.Discrete))
        {
            yield return Found.Sampling(
                "frozen-discrete",
                $"The chains never gave {PosteriorChecks.Names(names)} values that are as plausible as those they had. A step changes one "
                + "element at a time, which a constraint on several can forbid.")
                .WithAdvice(reader => reader.WroteTheModel
                    ? "Write the tied elements as one unknown, or add a step of your own that changes them together."
                    : "Do not use these draws.")
                .About(names).Grave();
            yield break;
        }

        IEnumerable<string> values = _lost.Values.First().Take(3).Select(value =>
            Invariant($"{_posterior.Index.NameOf(value.Column)} = {value.Value:G3}"));
        yield return Found.Model(
            "several-modes",
            $"The posterior has a mode that no chain visited, at {string.Join(", ", values)}. Its density is as high as that of the draws, "
            + "and its share of the mass could not be told.")
            .WithAdvice(ModeChecks.AdviceOnModes).About(names).Grave();
    }

    private static bool TryStart(Chain chain, int scout)
    {
        // A start as far out as a climb can take would cost a chain all its iterations.
        var dispersal = new Dispersal(scout % 3 == 2 ? 6 : 2, scout % 3 == 1 ? PriorUse.WhereNarrow : PriorUse.Never);
        return Enumerable.Range(0, 3).Any(_ =>
        {
            chain.Target.ProposeDispersed(chain.Hamiltonian.Position, dispersal, chain.Random);
            return chain.Hamiltonian.Evaluate();
        });
    }

    /// <summary>The values that stayed outside the run's draws through the second half of a whole warm-up.</summary>
    private (int Column, double Value)[] Follow(Chain chain, WarmingUp warmup, Func<bool> hasBudget, CancellationToken stop)
    {
        double[] values = new double[_least.Length], densities = new double[Longest];
        int[] lastInside = new int[values.Length];
        for (warmup.Begin(); !warmup.IsOver;)
        {
            warmup.Advance(wantsDensity: true);
            chain.Target.Record(chain.Hamiltonian.Position, values, chain.Random);
            (int done, int longestAway) = (warmup.Iterations, 0);
            densities[done - 1] = chain.LogDensity + ((chain.Target as IDrawsAfterwards)?.LogDensityOfRecord ?? 0);
            for (int k = 0; k < values.Length; k++)
            {
                lastInside[k] = values[k] < _least[k] || values[k] > _most[k] ? lastInside[k] : done;
                longestAway = Math.Max(longestAway, done - lastInside[k]);
            }

            bool isLow = done % Trial == 0 && densities[(done / 2)..done].Average() < _lowestDensity;
            if (isLow || (done >= Shortest && longestAway < Memory) || (done < Trial && !hasBudget()) || stop.IsCancellationRequested)
            {
                return [];
            }
        }

        return [.. Enumerable.Range(0, values.Length).Where(k => lastInside[k] < Longest / 2).Select(k => (k, values[k]))];
    }

    private VariableKind KindOf(int column) => _posterior.Variables[_posterior.Index.VariableAt(column)].Kind;
}
