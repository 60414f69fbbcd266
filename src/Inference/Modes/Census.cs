namespace Inference.Modes;

/// <summary>The modes that climbs have found, each judged by its mass. It never changes, so chains share it and resume alike.</summary>
internal sealed class Census
{
    /// <summary>Weighing a mode takes its Hessian.</summary>
    public const int MostDimensions = 500;

    /// <summary>Below this share of the posterior, a mode is negligible.</summary>
    public const double NegligibleShare = 0.005;

    private const int LeastWeighed = 3;

    private readonly long _seed, _budget;

    /// <param name="seed">Seeds the weighing.</param>
    /// <param name="budget">The evaluations that one round of weighing may take.</param>
    public Census(long seed, long budget) => (_seed, _budget) = (seed, budget);

    /// <summary>The distinct ends of climbs, the highest first. They are weighed only if there are several.</summary>
    public IReadOnlyList<Mode> Modes { get; private init; } = [];

    /// <summary>The mode that surely has the most mass; null if none has been weighed.</summary>
    public Mode? Leader => Modes.Where(mode => mode.Mass is not null).MaxBy(mode => mode.Mass!.Least);

    /// <summary>Whether some climb ended at a place that could not be weighed, and that may matter.</summary>
    public bool HasLooseEnds => Modes.Count != 1 && (Modes.Count == 0 || Modes.Any(mode => mode.Mass is null && !IsNegligible(mode)));

    /// <summary>This census with the ends of more climbs.</summary>
    public Census With(IEnumerable<Mode> ends, Terrain terrain)
    {
        List<Mode> modes = [.. Modes];
        foreach (Mode end in ends.OrderByDescending(end => end.Height))
        {
            if (Match(modes, end, terrain) is null)
            {
                modes.Add(end);
            }
        }

        return modes.Count == Modes.Count ? this : new Census(_seed, _budget) { Modes = modes.Count > 1 ? Weigh(modes, terrain) : modes };
    }

    /// <summary>The mode that a climb's end belongs to; null if it is a new one.</summary>
    public Mode? Find(Mode end, Terrain terrain) => Match(Modes, end, terrain);

    /// <summary>Whether a mode surely has next to no mass beside the leader.</summary>
    public bool IsNegligible(Mode mode) => Leader is { Mass: { } most } leader && mode != leader && (mode.Mass is { } mass
        ? mass.Most < most.Least + Math.Log(NegligibleShare)
        : IsHopeless(mode, leader));

    /// <summary>A weighed mode's estimated share of the mass of all that were weighed.</summary>
    public double ShareOf(Mode mode) => 1 / Modes.Sum(other => other.Mass is null ? 0 : Math.Exp(other.Mass.Log - mode.Mass!.Log));

    /// <summary>
    /// Whether a place is so low that it would have to be 20,000 times as wide as a peak, in every direction, to rival it.
    /// </summary>
    public static bool IsHopeless(Mode place, Mode peak) => peak.Height - place.Height > 30 + (10 * place.Position.Length);

    // A climb that ends well above a known mode has found something else, even if the way there never dips.
    private static Mode? Match(IEnumerable<Mode> modes, Mode end, Terrain terrain) =>
        modes.OrderBy(mode => Math.Abs(mode.Height - end.Height)).FirstOrDefault(mode => mode.Height >= end.Height
            ? !terrain.HasValley(end, mode)
            : end.Height < mode.Height + 1 && !terrain.HasValley(mode, end));

    private List<Mode> Weigh(List<Mode> ends, Terrain terrain)
    {
        List<Mode> modes = ends.FindAll(end => end.IsExamined);
        (long limit, int weighed) = (terrain.Evaluations + _budget, 0);
        foreach (Mode end in ends.Where(end => !end.IsExamined).OrderByDescending(end => end.Height))
        {
            bool isWorthIt = !modes.Exists(peak => peak.Mass is not null && IsHopeless(end, peak))
                && (weighed++ < LeastWeighed || terrain.Evaluations < limit);
            Mode mode = isWorthIt ? end.Weighed(terrain, _seed) : end;

            // Climbs that stalled on a curved ridge meet once Newton's method has finished them.
            if (!isWorthIt || Match(modes.Where(other => other.Mass is not null || mode.Mass is null), mode, terrain) is null)
            {
                modes.Add(mode);
            }
        }

        return [.. modes.OrderByDescending(mode => mode.Height)];
    }
}
