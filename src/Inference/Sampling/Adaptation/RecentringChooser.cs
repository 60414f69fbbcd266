using Inference.Sampling.Dynamics;
using Inference.Sampling.Recentring;
using static Inference.Sampling.Adaptation.WarmupSettings;

namespace Inference.Sampling.Adaptation;

/// <summary>
/// Where some coordinate mixes slowly, looks for scales and their effects, and recentres the chain if its recent draws forecast a gain.
/// Costs are counts of arithmetic operations and never times, so that a seed always gives the same draws.
/// </summary>
/// <param name="hamiltonian">The chain's.</param>
/// <param name="stepOperations">The cost of a leapfrog step in the model's own coordinates.</param>
internal sealed class RecentringChooser(Hamiltonian hamiltonian, double stepOperations)
{
    private readonly int _dimension = hamiltonian.Dimension;

    // In the model's own coordinates, whatever the chain's are.
    private DrawWindow _window = new(hamiltonian.Dimension);
    private double _leapfrogs;

    /// <summary>Keeps the chain's current point.</summary>
    public void Add(int leapfrogs)
    {
        double[] pair = new double[2 * _dimension];
        hamiltonian.ModelPosition(out _).CopyTo(pair);
        hamiltonian.Gradient.CopyTo(pair.AsSpan(_dimension));
        if (hamiltonian.Recentring is not null)
        {
            hamiltonian.Model.Evaluate(pair.AsSpan(0, _dimension), pair.AsSpan(_dimension));
            hamiltonian.Gradients++;
        }

        _window.Pairs.Add(pair);
        _leapfrogs += leapfrogs;
    }

    /// <summary>Decides on the draws that were kept, and forgets them.</summary>
    /// <returns>Those draws in the chain's new coordinates, or null if it stays in the ones that it has.</returns>
    public DrawWindow? Choose()
    {
        (DrawWindow window, double leapfrogs) = (_window, _leapfrogs / _window.Pairs.Count);
        (_window, _leapfrogs) = (new DrawWindow(_dimension), 0);
        CoordinateMoments[] moments = window.Moments();
        double correlation = -1;
        foreach (CoordinateMoments each in moments)
        {
            correlation = Math.Max(correlation, Math.Min(each.Autocorrelation, MostWindowCorrelation));
        }

        double iterations = (1 + correlation) / (1 - correlation);
        bool isRecentred = hamiltonian.Recentring is not null;
        bool isFailing = iterations * leapfrogs > FailingWork * IdealLeapfrogs(_dimension);
        bool isTooDear = GradientsToFitEach * _dimension > EffectiveDrawsWorthAFit * iterations * leapfrogs;
        if ((correlation <= SlowScaleCorrelation || isTooDear) && !(isRecentred && isFailing))
        {
            return null;
        }

        if (BetterTrial(window, moments, iterations, leapfrogs, out bool isFunnel) is { } better)
        {
            hamiltonian.Recentre(better.Density);
            return better.Scores;
        }

        // A chain that was still on its way to the posterior looked as if it were in a funnel.
        if (isRecentred && isFailing && !isFunnel)
        {
            hamiltonian.Recentre(null);
            return window;
        }

        return null;
    }

    public void Transfer(StateArchive archive)
    {
        _window.Transfer(archive);
        archive.Transfer(ref _leapfrogs);
    }

    /// <summary>A recentring that forecasts less work for an effective draw than the chain has needed.</summary>
    private RecentringTrial? BetterTrial(
        DrawWindow window, CoordinateMoments[] moments, double iterations, double leapfrogs, out bool isFunnel)
    {
        var probe = new Probe(hamiltonian.Model, window.Means()[.._dimension], Array.ConvertAll(moments, each => each.Width));
        List<Scale> scales = FindScales(probe, moments);
        double confinement = 1;
        scales.ForEach(scale => confinement = Math.Max(confinement, moments[scale.Coordinate].Confinement));

        // So few draws understate a slow scale's correlation. How tightly its effects hold it tells more, though a metric may loosen that.
        double work = hamiltonian.Recentring is { } present
            ? iterations * leapfrogs * (stepOperations + present.Normal.Operations)
            : Math.Clamp(confinement, iterations, 3 * iterations) * leapfrogs * stepOperations;
        RecentringTrial? best = scales.Count > 0 ? BestTrial(new ConditionalFit(probe, scales), window, work) : null;
        hamiltonian.Gradients += probe.Evaluations;
        isFunnel = confinement > FunnelConfinement || best?.Unevenness > FunnelUnevenness;

        // A chain that met no trouble in so few draws will meet it, if its effects' widths vary much.
        double allowance = hamiltonian.Recentring is null ? Math.Min(best?.Unevenness ?? 1, MostUnevennessCredit) : 1;
        double mostLeft = confinement > FunnelConfinement ? MostConfinementLeft : FunnelConfinement;
        return isFunnel && best?.Confinement < mostLeft && best.Work < work * allowance ? best : null;
    }

    /// <summary>Tries the slowest coordinates first, and gives up after a run of misses. Some slow one must be a scale.</summary>
    private List<Scale> FindScales(Probe probe, CoordinateMoments[] moments)
    {
        List<Scale> scales = [];
        var search = new ScaleSearch(probe);
        int misses = 0;
        int[] order = new int[moments.Length];
        double[] speeds = new double[moments.Length];
        for (int k = 0; k < order.Length; k++)
        {
            bool isWide = moments[k].Variance > LeastScaleSpread * LeastScaleSpread;
            (order[k], speeds[k]) = (k, isWide ? -moments[k].Autocorrelation : double.MaxValue);
        }

        Array.Sort(speeds, order);
        for (int rank = 0; rank < order.Length && speeds[rank] < double.MaxValue; rank++)
        {
            // In a recentred chain a scale is fast, and is known to be one.
            bool isSlow = -speeds[rank] > SlowScaleCorrelation, isHopeful = scales.Count > 0 || hamiltonian.Recentring is not null;
            if (isHopeful ? misses > MostLaterScaleMisses + (2 * scales.Count) : misses > MostScaleMisses || !isSlow)
            {
                break;
            }

            if (search.Classify(order[rank], mayHaveHeavyTails: isSlow) is { } scale)
            {
                scales.Add(scale);
            }
            else
            {
                misses++;
            }
        }

        return scales;
    }

    /// <summary>The best of a few recentrings, which keep fewer and fewer of the data's weak ties.</summary>
    private RecentringTrial? BestTrial(ConditionalFit fit, DrawWindow window, double work)
    {
        (RecentringTrial? best, int lastEntries) = (null, 0);
        foreach (double weakest in (double[])[1e-4, 0.02, 0.1, 0.4])
        {
            double affordable = Math.Min(work, best?.Work ?? work) / IdealLeapfrogs(_dimension);
            if (fit.Build(weakest, Math.Min(MostEliminationProducts, affordable)) is { } normal && normal.Constants.Length != lastEntries)
            {
                // What a rougher one leaves out matters more in the tails than these draws show.
                var trial = new RecentringTrial(new RecentredDensity(hamiltonian.Model, normal), window, stepOperations);
                bool isBetter = trial.Work < (best?.Work / LeastGainOfFewerTies ?? double.PositiveInfinity);
                (best, lastEntries) = (isBetter ? trial : best, normal.Constants.Length);
            }
        }

        return best;
    }
}
