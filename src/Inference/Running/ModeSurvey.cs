using System.Diagnostics;
using Inference.Modes;
using Inference.Results;
using Inference.Sampling;
using Inference.Sampling.Adaptation;
using Inference.Storage;

namespace Inference.Running;

/// <summary>
/// A run's search for modes. Before the chains start it takes a <see cref="Census"/>, where the posterior is one smooth density. After they
/// end it holds the draws against that, and sends <see cref="Scouts"/> where there is no census or it left something open.
/// </summary>
/// <remarks>The work is split among the first few chains' workspaces, so its results do not depend on the number of threads.</remarks>
internal sealed class ModeSurvey(ITarget target, SampleOptions options, CancellationToken stop)
{
    private const int MostWorkers = 4, Climbs = 32, Kicks = 24;

    // A default run takes 5,600 iterations of at least 3 gradients each, and more as the fourth root of the dimension.
    private const double DefaultIterations = 5600, DefaultBudget = 3200;

    private readonly int _width = new ElementIndex(target.Variables).Count;
    private readonly Terrain?[] _terrains = new Terrain?[MostWorkers];
    private readonly IChainTarget?[] _smooth = new IChainTarget?[MostWorkers];
    private readonly List<Mode>[] _ends = [[], [], [], []];
    private readonly Cost[] _costs = [Cost.None, Cost.None, Cost.None, Cost.None];
    private Census? _census;

    /// <summary>How many chains' workspaces it borrows. A run that is too short to tune itself is not surveyed.</summary>
    /// <remarks>Tempering makes a search of its own.</remarks>
    public int Workers { get; } =
        options.WarmupOrDefault < WarmupSettings.ShortestAdvised || target is TemperedTarget ? 0 : Math.Min(options.Chains, MostWorkers);

    /// <summary>One worker's part of the census.</summary>
    public void Climb(int worker, IChainTarget chain)
    {
        IChainTarget? smooth = chain.HasSweeps ? target.CreateSmooth() : chain;
        if (smooth is not { Dimension: > 0 and <= Census.MostDimensions })
        {
            return;
        }

        long started = Stopwatch.GetTimestamp();
        var terrain = new Terrain(smooth, _width, stop);
        var random = new RandomStream(options.Seed!.Value, worker, "census");
        long budget = Budget(smooth.Dimension) / Workers;
        _ends[worker] = terrain.ClimbFromDispersedStarts(Climbs / Workers, 2 * worker, 3 * budget / 4, random);
        terrain.ClimbFromKicks(_ends[worker], Kicks / Workers, budget, random);
        (_smooth[worker], _terrains[worker]) = (smooth, terrain);
        _costs[worker] = new Cost(terrain.Evaluations, Stopwatch.GetElapsedTime(started), []);
    }

    /// <summary>Puts the workers' climbs together, and weighs the modes if there are several.</summary>
    public void Tally()
    {
        if (_terrains[0] is { } terrain)
        {
            long started = Stopwatch.GetTimestamp();
            _census = new Census(options.Seed!.Value, Budget(terrain.Dimension) / 2).With(_ends.SelectMany(ends => ends), terrain);
            _costs[0] = new Cost(terrain.Evaluations, _costs[0].Time + Stopwatch.GetElapsedTime(started), []);
        }
    }

    /// <summary>What the census has cost in a chain's workspace.</summary>
    public Cost CostOf(int chain) => chain < MostWorkers ? _costs[chain] : Cost.None;

    /// <summary>Null where the chain may not be moved. It cannot be stopped half way, or a resumed run would differ.</summary>
    public Rescue? RescueFor(Chain chain) =>
        _census is null || chain.Target.HasSweeps || chain.Target.HasInitialValues || options.InitialValues is not null
            ? null
            : new Rescue(chain, _census, new Terrain(chain.Target, _width, CancellationToken.None));

    /// <summary>Adds the modes that the chains ended in, and says what the draws miss.</summary>
    /// <returns>The findings, and whether scouts should look further.</returns>
    public (Finding[] Findings, bool IsOpen) Review(Posterior posterior, ChainCheckpoint[] ends, PeakProbe probe)
    {
        if (_census is null || _terrains[0] is not { } terrain)
        {
            return ([], Workers > 0);
        }

        double[] position = new double[terrain.Dimension];
        Mode?[] climbed = Array.ConvertAll(ends, end =>
            _smooth[0]!.TryRestore(end.Position, end.State, position) ? terrain.ClimbFrom(position) : null);
        Census census = _census.With(climbed.OfType<Mode>(), terrain);
        if (census.Modes.Count < 2)
        {
            return ([], census.HasLooseEnds);
        }

        Mode?[] modes = Array.ConvertAll(climbed, end => end is null ? null : census.Find(end, terrain));
        Finding[] findings = [.. new ModeChecks(posterior, census, probe.JoinsTheDraws).Findings(modes)];
        return (findings, census.HasLooseEnds && findings.Warnings().Count == 0);
    }

    private long Budget(int dimension)
    {
        double iterations = options.Chains * (options.WarmupOrDefault + ((double)options.Draws * options.Thin));
        return (long)(DefaultBudget * Math.Pow(dimension, 0.25) * Math.Clamp(iterations / DefaultIterations, 0.1, 2));
    }
}
