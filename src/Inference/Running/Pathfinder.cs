using Inference.Diagnostics;
using Inference.Modes;
using Inference.Numerics;
using Inference.Optimisation;
using Inference.Results;
using Inference.Sampling;
using static System.FormattableString;

namespace Inference.Running;

/// <summary>Draws from a mixture of the best normal distributions of several climbs, and resamples those by the true density.</summary>
/// <remarks>
/// A draw is weighed against the whole mixture, and not against its own path as in the paper, where a mode would gain by every path that
/// ends in it.
/// </remarks>
internal sealed class Pathfinder
{
    private const int Paths = 12, ProposalsPerDraw = 2, LeastProposals = 4000;

    // A path whose bound is so far below the best would have no weight.
    private const double NegligibleBound = 15;
    private const double HighestParetoK = 0.7, LeastEffective = 100, LeastResampled = 20;

    private readonly IChainTarget _chain;
    private readonly Terrain _terrain;
    private readonly SampleOptions _options;
    private readonly long _seed;
    private SecantNormal[] _normals = [];
    private double[] _shares = [];

    private Pathfinder(IChainTarget chain, SampleOptions options) =>
        (_chain, _options, _seed, _terrain) = (chain, options, options.Seed!.Value, new Terrain(chain, 0, options.CancellationToken));

    /// <param name="target">A target without sweeps.</param>
    /// <param name="options">The draws, and any seed, initial values and token.</param>
    public static Posterior Sample(ITarget target, SampleOptions options)
    {
        options = (options with { Chains = 1, Warmup = 0 }).Settled();
        DrawTable.RequireRoom(target.Variables, options.Draws);
        var finder = new Pathfinder(target.CreateChain(0), options);
        finder.Climb();

        double[] logWeights = [.. Enumerable.Range(0, Math.Max(LeastProposals, ProposalsPerDraw * options.Draws)).Select(finder.Weigh)];
        options.CancellationToken.ThrowIfCancellationRequested();
        int[] allowed = [.. Enumerable.Range(0, logWeights.Length).Where(proposal => double.IsFinite(logWeights[proposal]))];
        logWeights = allowed.Length > 0 ? Array.ConvertAll(allowed, proposal => logWeights[proposal]) : throw NoApproximation();

        // Where the largest weights are all but equal, their tail is made of rounding errors, and its shape means nothing.
        double cutoff = logWeights.OrderDescending().ElementAt((int)Math.Min(0.2 * logWeights.Length, 3 * Math.Sqrt(logWeights.Length)));
        bool isExact = logWeights.Max() - cutoff < 0.01;
        double k = ParetoSmoothing.Smooth(logWeights, efficiency: 1);
        double[] weights = Array.ConvertAll(logWeights, Math.Exp);
        (k, double effective) = (isExact ? 0 : k, Math.Pow(weights.Sum(), 2) / Vectors.Dot(weights, weights));

        // Resampling would repeat a few points, and so understate the spread even more than the approximation does.
        bool isWeighed = effective >= LeastResampled;
        IEnumerable<int> chosen =
            finder.Resample(isWeighed ? weights : Array.ConvertAll(weights, _ => 1.0)).Select(place => allowed[place]);
        return new Posterior(target.Variables, [finder.Record(chosen, new ElementIndex(target.Variables).Count) with { ParetoK = k }])
        {
            Options = options with { CancellationToken = default },
            IsChain = false,
            Source = target.Source,
            Steps = target.Variables.Where(variable => variable.Kind is VariableKind.Parameter or VariableKind.Discrete)
                .ToDictionary(variable => variable.Name, variable => variable.Kind == VariableKind.Discrete ? "summed out" : "Pathfinder"),
            RunFindings = [.. target.Findings, Verdict(k, effective, isWeighed)],
        };
    }

    private static ModelException NoApproximation() =>
        new("Pathfinder found no normal distribution whose draws the model allows. Sample the model instead.");

    private static Finding Verdict(double k, double effective, bool isWeighed) => k <= HighestParetoK && effective >= LeastEffective
        ? Found.Sampling(
            "approximate-draws",
            Invariant($"These draws come from Pathfinder. Their Pareto k is {k:F2}, and they are worth about {effective:N0} independent ")
            + "ones. They are no Markov chain, so they have no R-hat or ESS.",
            "No approximation can see a mode or a tail that it missed, so check what you publish against a run of NUTS.").AsNote()
        : Found.Sampling(
            "poor-approximation",
            Invariant($"Pathfinder does not fit this posterior: its Pareto k is {k:F2}, where {HighestParetoK} is the limit, and ")
            + Invariant($"weighted by the true density its draws are worth about {effective:N0}")
            + (isWeighed ? "." : ", too few to resample, so they are left as they were drawn.") + " Their spread may be far off.")
            .Advising("--method nuts", "Sample", method => $"Use {method} instead.").Grave(effective < LeastEffective || !(k <= 1));

    private void Climb()
    {
        bool isGiven = _options.InitialValues is not null || _chain.HasInitialValues;
        List<ClimbingPath> paths = [];
        for (int path = 0; path < Paths; path++)
        {
            var start = new Chain(_chain, _options, new RandomStream(_seed, path, "Pathfinder's start"));
            Starting.Find(start, _options.InitialValues, mayClimb: false);

            // Every second path starts further afield, where the density allows.
            double[] position = [.. start.Hamiltonian.Position], afar = new double[position.Length];
            _chain.ProposeDispersed(afar, Dispersal.InTurn(path / 2), start.Random);
            bool isAfar = !isGiven && path % 2 == 1 && new Ascent(_terrain, afar).IsFinite;
            paths.Add(new ClimbingPath(_terrain, isAfar ? afar : position, _seed));
            _options.CancellationToken.ThrowIfCancellationRequested();
        }

        double best = paths.Max(path => path.Bound);
        paths.RemoveAll(path => !(path.Bound > best - NegligibleBound));
        double total = paths.Count > 0 ? paths.Sum(path => Math.Exp(path.Bound - best)) : throw NoApproximation();

        // A bound may understate a mode's mass, so a quarter of the proposals is dealt out evenly.
        _normals = [.. paths.Select(path => path.Best!)];
        _shares = [.. paths.Select(path => (0.75 * Math.Exp(path.Bound - best) / total) + (0.25 / paths.Count))];
    }

    /// <summary>A proposal is drawn again from its number, so that none need be stored.</summary>
    private double[] Propose(int proposal)
    {
        var random = new RandomStream(_seed, proposal, "Pathfinder's proposal");
        double[] point = new double[_chain.Dimension];
        _normals[random.NextIndex(_shares)].Draw(random, point);
        return point;
    }

    private double Weigh(int proposal)
    {
        double[] point = Propose(proposal), scratch = new double[point.Length];
        return _terrain.HeightAt(point)
            - _normals.Zip(_shares, (normal, share) => Math.Log(share) + normal.LogDensity(point, scratch)).Aggregate(Special.LogAddExp);
    }

    /// <summary>Systematic resampling, which repeats a proposal no more than its weight demands, in a random order.</summary>
    private int[] Resample(double[] weights)
    {
        var random = new RandomStream(_seed, purpose: "Pathfinder's resampling");
        int[] chosen = new int[_options.Draws];
        (double stride, double offset, double passed) = (weights.Sum() / chosen.Length, random.NextDouble(), 0);
        for (int draw = 0, place = 0; draw < chosen.Length; draw++)
        {
            while (place < weights.Length - 1 && passed + weights[place] < (draw + offset) * stride)
            {
                passed += weights[place++];
            }

            int other = random.NextInt(draw + 1);
            (chosen[draw], chosen[other]) = (chosen[other], place);
        }

        return chosen;
    }

    private PosteriorChain Record(IEnumerable<int> proposals, int width)
    {
        var draws = new DrawTable(width, _options.Draws);
        var random = new RandomStream(_seed, purpose: "recorded values");
        double[] row = new double[draws.Width];
        foreach (double[] point in proposals.Select(Propose))
        {
            row[(int)Statistic.LogDensity] = _terrain.HeightAt(point);
            _chain.Record(point, row.AsSpan(DrawTable.StatisticCount), random);
            draws.Add(row);
        }

        _options.CancellationToken.ThrowIfCancellationRequested();
        return draws.ToChain(hasTrajectories: false, maxDepth: 0) with { SamplingGradients = _terrain.Evaluations };
    }
}
