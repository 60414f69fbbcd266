using System.Runtime.CompilerServices;
using Inference.Numerics;
using Inference.Results;
using Inference.Sampling;

namespace Inference.Running;

/// <summary>The rungs from the posterior to one reference: their swaps, their spacing, and what has been seen along them.</summary>
internal sealed class Leg
{
    // Two pairs for each unit of the barrier give the most round trips for the work (Syed and others 2022).
    private const double PairsPerBarrier = 2, MostRejection = 0.98;

    private double[] _excesses = [], _rejections = [], _offers = [];
    private Bridge _bridge = new(0);
    private int _trips;

    /// <param name="reference">Its far end.</param>
    /// <param name="rungs">From the posterior, which legs share, to the reference.</param>
    public Leg(IReference reference, Rung[] rungs)
    {
        Reference = reference;
        Reset(rungs);
    }

    public IReference Reference { get; }

    public Rung[] Rungs { get; private set; } = [];

    /// <summary>How many states have come from the reference to the posterior.</summary>
    public ref int Trips => ref _trips;

    /// <summary>Offers a swap to every second pair of rungs.</summary>
    /// <param name="parity">0 to begin with the pair at the posterior, and 1 to begin with the next.</param>
    /// <param name="isWarmup">Whether the states are left out of the evidence.</param>
    /// <param name="random">The chain's generator.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Swap(int parity, bool isWarmup, RandomStream random)
    {
        Rung[] rungs = Rungs;
        for (int i = 0; i < rungs.Length; i++)
        {
            _excesses[i] = rungs[i].Replica.LogDensity - Reference.Evaluate(rungs[i].Replica.State, []);
        }

        if (!isWarmup)
        {
            _bridge.Add(rungs, _excesses);
        }

        for (int pair = 0; pair < rungs.Length - 1; pair++)
        {
            // A draw that the posterior rules out is refused at any spacing, so it does not count toward that.
            double chance = Math.Exp(Math.Min(0, (rungs[pair].Power - rungs[pair + 1].Power) * (_excesses[pair + 1] - _excesses[pair])));
            if (double.IsFinite(_excesses[pair + 1] - _excesses[pair]))
            {
                (_rejections[pair], _offers[pair]) = (_rejections[pair] + 1 - chance, _offers[pair] + 1);
            }

            if (pair % 2 == parity && random.NextDouble() < chance)
            {
                (rungs[pair].Replica, rungs[pair + 1].Replica) = (rungs[pair + 1].Replica, rungs[pair].Replica);
            }
        }
    }

    /// <summary>Lays the rungs out afresh, so that all pairs refuse equally many swaps.</summary>
    public void Respace(int mostRungs)
    {
        double[] lengths = Lengths();
        double barrier = lengths.Sum();
        int pairs = (int)Math.Min(Math.Ceiling(PairsPerBarrier * barrier) + 1, Math.Min(mostRungs - 1, 2 * Rungs.Length));
        var rungs = new Rung[pairs + 1];
        (rungs[0], rungs[^1]) = (Rungs[0], Rungs[^1]);
        (int pair, double passed) = (0, 0);
        for (int i = 1; i < rungs.Length - 1; i++)
        {
            double place = barrier * i / (rungs.Length - 1);
            while (pair < lengths.Length - 1 && passed + lengths[pair] <= place)
            {
                passed += lengths[pair++];
            }

            rungs[i] = Rungs[pair].Toward(Rungs[pair + 1], Math.Clamp((place - passed) / lengths[pair], 1e-6, 1 - 1e-6));
        }

        Reset(rungs);
    }

    /// <summary>Forgets what has been seen.</summary>
    public void Reset(Rung[] rungs)
    {
        int pairs = rungs.Length - 1;
        (Rungs, _excesses, _rejections, _offers) = (rungs, new double[rungs.Length], new double[pairs], new double[pairs]);
        (_bridge, _trips) = (new Bridge(pairs), 0);
    }

    public LegRecord Record()
    {
        (double log, double error) = _bridge.Estimate();
        return new LegRecord(Rungs.Length, Lengths().Sum(), _trips, log, error);
    }

    /// <summary>All but the posterior's rung.</summary>
    public void Transfer(StateArchive archive)
    {
        int count = Rungs.Length;
        archive.Transfer(ref count);
        if (archive.IsReading)
        {
            Reset([Rungs[0], .. Enumerable.Range(1, count - 1).Select(_ => Rungs[0].Toward(Rungs[^1], 1))]);
        }

        Array.ForEach(Rungs[1..], rung => rung.Transfer(archive));
        archive.Transfer(_rejections.AsSpan());
        archive.Transfer(_offers.AsSpan());
        archive.Transfer(ref _trips);
        _bridge.Transfer(archive);
    }

    /// <summary>
    /// Each pair's part of the barrier. Where V is normal, the share of refusals is erf(√π / 2 times that), which is inverted here, since
    /// the share itself levels off for a pair that is far apart.
    /// </summary>
    private double[] Lengths() => [.. _rejections.Zip(_offers, (refused, offers) =>
    {
        double share = Math.Clamp(offers > 0 ? refused / offers : 0.5, 1e-3, MostRejection);
        return Math.Sqrt(2 / Math.PI) * StandardNormal.Quantile(Math.Log((1 + share) / (1 - share)));
    })];
}
