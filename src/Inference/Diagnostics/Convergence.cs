using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.IntegralTransforms;

namespace Inference.Diagnostics;

/// <summary>
/// R-hat and effective sample size after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), and E-BFMI after Betancourt (2016).
/// Draws are given as chains of equal length, one after another. Splitting and ranking are the caller's business.
/// </summary>
internal static class Convergence
{
    // Autocorrelation usually dies out within a few lags, and summing those directly is far cheaper than a Fourier transform.
    private const int MostDirectLags = 1024;

    /// <summary>The potential scale reduction; NaN for chains that are too short or all constant.</summary>
    public static double RHat(ReadOnlySpan<double> draws, int chains)
    {
        int length = draws.Length / chains;
        double[] means = new double[chains];
        double within = 0;
        for (int c = 0; c < chains; c++)
        {
            ReadOnlySpan<double> chain = draws.Slice(c * length, length);
            means[c] = Mean(chain);
            within += Variance(chain, means[c]) / chains;
        }

        return Math.Sqrt((Variance(means, Mean(means)) / within) + ((length - 1.0) / length));
    }

    /// <summary>The effective sample size by Geyer's initial monotone sequence, at most S log10 S. Centres each chain in place.</summary>
    /// <returns>NaN for chains of under three draws, and for draws that are all equal or not finite.</returns>
    public static double Ess(Span<double> draws, int chains)
    {
        int length = draws.Length / chains;
        if (length < 3)
        {
            return double.NaN;
        }

        double[] means = new double[chains];
        for (int c = 0; c < chains; c++)
        {
            means[c] = Centre(draws.Slice(c * length, length));
        }

        double[]? transformed = null;
        double lagZero = Autocovariance(draws, length, 0, ref transformed);
        double within = lagZero * length / (length - 1);
        double total = lagZero + (chains > 1 ? Variance(means, Mean(means)) : 0);
        if (!(total > 0 && double.IsFinite(total)))
        {
            return double.NaN;
        }

        // Pairs of autocorrelations are summed while they stay positive, each held to at most the one before.
        double even = 1, odd = 1 - ((within - Autocovariance(draws, length, 1, ref transformed)) / total);
        double sum = 0, bound = double.PositiveInfinity;
        int lag = 0;
        while (lag < length - 5 && even + odd > 0)
        {
            bound = Math.Min(bound, even + odd);
            sum += bound;
            lag += 2;
            even = 1 - ((within - Autocovariance(draws, length, lag, ref transformed)) / total);
            odd = 1 - ((within - Autocovariance(draws, length, lag + 1, ref transformed)) / total);
        }

        // With no pair to go by, R's posterior package takes the draws to be worth half their number, and so do we.
        double time = lag == 0 ? 2 : (2 * sum) - 1 + (even > 0 || even + odd >= 0 ? even : 0);
        return time > 0 ? Math.Min(draws.Length / time, EssCap(draws.Length)) : EssCap(draws.Length);
    }

    public static double EssCap(int draws) => draws * Math.Log10(draws);

    /// <summary>The squared changes in energy from draw to draw, over its squared deviations from the mean.</summary>
    public static double EBfmi(ReadOnlySpan<double> energy)
    {
        double changes = 0;
        for (int i = 1; i < energy.Length; i++)
        {
            changes += (energy[i] - energy[i - 1]) * (energy[i] - energy[i - 1]);
        }

        return energy.Length < 2 ? double.NaN : changes / (Variance(energy, Mean(energy)) * (energy.Length - 1));
    }

    /// <summary>Summed about the first value, so that equal values give exactly that value and a large offset costs no digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Mean(ReadOnlySpan<double> values)
    {
        double origin = values.Length > 0 && double.IsFinite(values[0]) ? values[0] : 0, sum = 0;
        Vector<double> sums = default;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(values[i..]) - new Vector<double>(origin);
        }

        for (; i < values.Length; i++)
        {
            sum += values[i] - origin;
        }

        return origin + ((sum + Vector.Sum(sums)) / values.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Variance(ReadOnlySpan<double> values, double mean)
    {
        double sum = 0;
        Vector<double> sums = default;
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> deviation = new Vector<double>(values[i..]) - new Vector<double>(mean);
            sums += deviation * deviation;
        }

        for (; i < values.Length; i++)
        {
            sum += (values[i] - mean) * (values[i] - mean);
        }

        return (sum + Vector.Sum(sums)) / (values.Length - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Centre(Span<double> values)
    {
        double mean = Mean(values);
        foreach (ref double value in values)
        {
            value -= mean;
        }

        return mean;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Autocovariance(ReadOnlySpan<double> centred, int length, int lag, ref double[]? transformed)
    {
        if (lag >= MostDirectLags)
        {
            return (transformed ??= AllAutocovariances(centred, length))[lag];
        }

        double sum = 0;
        for (int start = 0; start < centred.Length; start += length)
        {
            sum += Numerics.Vectors.Dot(centred.Slice(start, length - lag), centred.Slice(start + lag, length - lag));
        }

        return sum / centred.Length;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double[] AllAutocovariances(ReadOnlySpan<double> centred, int length)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * length));
        var power = new Complex[size];
        var spectrum = new Complex[size];
        for (int start = 0; start < centred.Length; start += length)
        {
            for (int i = 0; i < size; i++)
            {
                spectrum[i] = i < length ? centred[start + i] : 0;
            }

            Fourier.Forward(spectrum, FourierOptions.Matlab);
            for (int i = 0; i < size; i++)
            {
                power[i] += spectrum[i] * Complex.Conjugate(spectrum[i]);
            }
        }

        Fourier.Inverse(power, FourierOptions.Matlab);
        int count = centred.Length;
        return Array.ConvertAll(power[..length], value => value.Real / count);
    }
}
