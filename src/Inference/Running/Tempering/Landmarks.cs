using Inference.Modes;
using Inference.Optimisation;
using Inference.Sampling;
using Inference.Sampling.Gibbs;

namespace Inference.Running;

/// <summary>What a search before the run has found, and the references made of it. All chains share it.</summary>
internal sealed class Landmarks
{
    private const int Climbs = 96, Kicks = 64, RoughClimbs = 8, PriorDraws = 32, MostModes = 24;
    private const double Budget = 25_000, LeastShare = 1e-6, EvenShare = 0.1;

    // A vague prior says nothing about where modes are, so the wide reference reaches at most so far beyond the known ones.
    private const double LeastReach = 20, ReachInSpreads = 30;

    private readonly IChainTarget _target;
    private readonly IHasWholeNumbers? _wholes;
    private readonly Terrain _terrain;
    private readonly RandomStream _random;
    private readonly double[] _position, _weights = [];
    private readonly Ellipsoid[] _shapes = [];

    /// <param name="target">A workspace, which is free again afterwards.</param>
    /// <param name="width">How many values it records.</param>
    /// <param name="options">The seed, and any initial values.</param>
    public Landmarks(IChainTarget target, int width, SampleOptions options)
    {
        // A search that was stopped half way would give a resumed run other references.
        (_target, _wholes, _terrain) = (target, target as IHasWholeNumbers, new Terrain(target, width, CancellationToken.None));
        (_random, _position) = (new RandomStream(options.Seed!.Value, purpose: "landmarks"), new double[target.Dimension]);
        WholeRange range = _wholes?.Range ?? new WholeRange([], []);
        List<double[]> prior = [.. Enumerable.Range(0, PriorDraws).Select(_ => Propose(new Dispersal(2, PriorUse.Always)))];
        Wide = Around([], prior, range);

        target.ProposeStart(_position, 0, options.InitialValues, _random);
        List<Mode> ends = [.. ClimbHere()];
        if (_wholes is null && target.Dimension is > 0 and <= Census.MostDimensions)
        {
            Census census = TakeCensus(ends, options.Seed.Value);
            Mode[] weighed = [.. census.Modes.Select(mode => census.Modes.Count == 1 ? mode.Weighed(_terrain, options.Seed.Value) : mode)
                .Where(mode => mode.Mass is not null).OrderByDescending(mode => mode.Mass!.Log)];
            weighed = Array.FindAll(weighed, mode => mode.Mass!.Most > weighed[0].Mass!.Least + Math.Log(LeastShare));
            (Mode Mode, Ellipsoid? Shape)[] shaped =
                [.. weighed.Take(MostModes).Select(mode => (Mode: mode, Shape: ShapeOf(mode))).Where(each => each.Shape is not null)];
            (Modes, _shapes) = (Array.ConvertAll(shaped, each => each.Mode), Array.ConvertAll(shaped, each => each.Shape!));
            double total = Modes.Sum(mode => Math.Exp(mode.Mass!.Log - Modes[0].Mass!.Log));
            _weights =
                Array.ConvertAll(Modes, mode => (Math.Exp(mode.Mass!.Log - Modes[0].Mass!.Log) / total) + (EvenShare / Modes.Length));
            HasLooseEnds = census.HasLooseEnds || Modes.Length < weighed.Length;
        }
        else
        {
            for (int climb = 0; climb < RoughClimbs; climb++)
            {
                Propose(Dispersal.InTurn(climb));
                ends.AddRange(ClimbHere());
            }
        }

        Wide = Around(ends.FindAll(end => !Census.IsHopeless(end, ends.MaxBy(other => other.Height)!)), prior, range);
    }

    public WideReference Wide { get; }

    /// <summary>The modes in the mixture, the heaviest first.</summary>
    public Mode[] Modes { get; } = [];

    /// <summary>Whether climbs ended at places that may matter and that the mixture lacks.</summary>
    public bool HasLooseEnds { get; }

    public long Evaluations => _terrain.Evaluations;

    /// <summary>Null where no mode could be measured, as beside discrete unknowns.</summary>
    public ModeMixture? CreateMixture() => _shapes.Length > 0 ? new ModeMixture(_shapes, _weights) : null;

    private double[] Propose(Dispersal dispersal)
    {
        _target.ProposeDispersed(_position, dispersal, _random);
        return [.. _position, .. _wholes is null ? [] : _wholes.Held];
    }

    /// <summary>The end of a climb, if there is one, with whole numbers that are drawn between its stages.</summary>
    private Mode[] ClimbHere()
    {
        Mode? end = _terrain.ClimbFrom(_position);
        for (int stage = 0; stage < 4 && end is not null && _wholes is not null; stage++)
        {
            _wholes.Update(end.Position, 1, Wide, _random);
            end = _terrain.ClimbFrom(end.Position);
        }

        return end is null ? [] : [end with { Position = [.. end.Position, .. _wholes is null ? [] : _wholes.Held] }];
    }

    private Census TakeCensus(List<Mode> ends, long seed)
    {
        long budget = (long)(Budget * Math.Pow(_target.Dimension, 0.25));
        ends.AddRange(_terrain.ClimbFromDispersedStarts(Climbs, 0, 3 * budget / 4, _random));
        _terrain.ClimbFromKicks(ends, Kicks, budget, _random);
        return new Census(seed, budget).With(ends, _terrain);
    }

    private Ellipsoid? ShapeOf(Mode mode) => PeakShape.Of(
        _terrain,
        Peak.Of(_terrain, new Ascent(_terrain, [.. mode.Position]), _terrain.LongestClimb, newtonSteps: 1, tolerance: 1e-4))?.ToEllipsoid();

    /// <summary>One standard deviation of each value covers the known modes and the middle two thirds of the prior.</summary>
    private WideReference Around(List<Mode> ends, List<double[]> prior, WholeRange range)
    {
        double[] centres = new double[prior[0].Length], scales = new double[centres.Length];
        for (int i = 0; i < centres.Length; i++)
        {
            double[] drawn = [.. prior.Select(state => state[i]).Where(double.IsFinite).DefaultIfEmpty(0).Order()];
            (double low, double high) = (drawn[drawn.Length / 6], drawn[^(1 + (drawn.Length / 6))]);
            (double Centre, double Spread)[] places = _shapes.Length > 0
                ? Array.ConvertAll(_shapes, shape => (shape.Centre[i], shape.Spread(i)))
                : [.. ends.Select(end => (end.Position[i], 0.5)).DefaultIfEmpty((drawn[drawn.Length / 2], 0.5))];
            double least = places.Min(place => place.Centre - (1.5 * place.Spread));
            double most = places.Max(place => place.Centre + (1.5 * place.Spread));
            double reach = places.Max(place => Math.Max(LeastReach + Math.Abs(place.Centre), ReachInSpreads * place.Spread));
            (low, high) = (Math.Clamp(low, least - reach, least), Math.Clamp(high, most, most + reach));
            (centres[i], scales[i]) = ((low + high) / 2, (high - low) / 2);
        }

        return new WideReference(centres, scales, range);
    }
}
