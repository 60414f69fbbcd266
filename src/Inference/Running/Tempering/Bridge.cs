using Inference.Numerics;
using Inference.Sampling;

namespace Inference.Running;

/// <summary>
/// Estimates the log of the posterior's integral along a leg. Neighbouring rungs' integrals are in the ratio of their means of
/// exp(±gap V / 2), where V is the log of posterior over reference (Meng and Wong 1996). Unlike stepping stones, these have a variance.
/// </summary>
/// <remarks>Sums are kept by batches of scans, which merge in pairs as a run grows. Their spread gives the error.</remarks>
internal sealed class Bridge
{
    private const int Batches = 16;

    // For each batch, and then each pair of rungs: the logs of the sums at the hotter and at the colder.
    private readonly double[][] _sums;
    private int _scans, _batchLength = 1;

    public Bridge(int pairs) =>
        _sums = [.. Enumerable.Range(0, Batches).Select(_ => Enumerable.Repeat(double.NegativeInfinity, 2 * pairs).ToArray())];

    /// <param name="rungs">From the posterior to the reference.</param>
    /// <param name="excesses">V at each.</param>
    public void Add(Rung[] rungs, double[] excesses)
    {
        if (_scans == Batches * _batchLength)
        {
            _batchLength *= 2;
            for (int batch = 0; batch < Batches; batch++)
            {
                _sums[batch] = batch < Batches / 2
                    ? [.. _sums[2 * batch].Zip(_sums[(2 * batch) + 1], Special.LogAddExp)]
                    : Array.ConvertAll(_sums[batch], _ => double.NegativeInfinity);
            }
        }

        double[] sums = _sums[_scans++ / _batchLength];
        for (int pair = 0; pair < rungs.Length - 1; pair++)
        {
            double half = (rungs[pair].Power - rungs[pair + 1].Power) / 2;
            sums[2 * pair] = Special.LogAddExp(sums[2 * pair], half * excesses[pair + 1]);
            sums[(2 * pair) + 1] = Special.LogAddExp(sums[(2 * pair) + 1], -half * excesses[pair]);
        }
    }

    /// <summary>The estimate, and its standard error by the delta method, which allows for the ties between rungs.</summary>
    public (double Log, double Error) Estimate()
    {
        int used = (_scans + _batchLength - 1) / _batchLength;
        (double log, double[] effects) = (0, new double[used]);
        for (int k = 0; k < _sums[0].Length; k++)
        {
            double total = _sums.Aggregate(double.NegativeInfinity, (sum, batch) => Special.LogAddExp(sum, batch[k]));
            double sign = 1 - (2 * (k % 2));
            log += sign * total;
            for (int batch = 0; batch < used; batch++)
            {
                effects[batch] += sign * Math.Exp(_sums[batch][k] - total);
            }
        }

        return (log, used < 2 ? double.NaN : Math.Sqrt(Vectors.Dot(effects, effects) * used / (used - 1)));
    }

    public void Transfer(StateArchive archive)
    {
        archive.Transfer(ref _scans);
        archive.Transfer(ref _batchLength);
        Array.ForEach(_sums, batch => archive.Transfer(batch.AsSpan()));
    }
}
