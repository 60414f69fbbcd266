using static Inference.Common.NearOne;
using static Inference.Numerics.Special;

namespace Inference.Numerics;

// Random counts, in a time that is bounded whatever their size. They are held as doubles, which are exact up to 2^53.
internal static partial class Variates
{
    /// <summary>Below this mean a search from 0 is quickest; from here up, Hörmann's (1993) transformed rejection holds.</summary>
    private const double RejectionFrom = 10;

    public static double NextPoisson(this RandomStream random, double mean)
    {
        if (!double.IsFinite(mean))
        {
            return mean;
        }

        if (mean < RejectionFrom)
        {
            double count = 0, mass = Math.Exp(-mean);
            for (double left = random.NextDouble() - mass; left > 0 && mass > 1e-20; left -= mass)
            {
                mass *= mean / ++count;
            }

            return count;
        }

        double b = 0.931 + 2.53 * Math.Sqrt(mean), a = -0.059 + 0.02483 * b;
        double height = 1.1239 + 1.1328 / (b - 3.4), sure = 0.9277 - 3.6224 / (b - 2);
        while (true)
        {
            double u = random.NextDouble() - 0.5, v = random.NextDouble(), margin = 0.5 - Math.Abs(u);
            double count = Math.Floor((2 * a / margin + b) * u + mean + 0.43);
            if ((margin >= 0.07 && v <= sure)
                || (count >= 0 && Math.Log(v * height / (a / (margin * margin) + b)) <= PoissonLogMass(count, mean)))
            {
                return count;
            }
        }
    }

    public static double NextBinomial(this RandomStream random, double trials, double p)
    {
        if (p > 0.5)
        {
            return trials - random.NextBinomial(trials, 1 - p);
        }

        double mean = trials * p;
        if (!double.IsFinite(mean))
        {
            return mean;
        }

        if (mean < RejectionFrom)
        {
            double count = 0, odds = p / (1 - p), mass = Math.Exp(trials * Log1p(-p));
            for (double left = random.NextDouble() - mass; left > 0 && mass > 1e-20 && count < trials; left -= mass)
            {
                mass *= odds * (trials - count) / ++count;
            }

            return count;
        }

        double sd = Math.Sqrt(mean * (1 - p)), b = 1.15 + 2.53 * sd, a = -0.0873 + 0.0248 * b + 0.01 * p;
        double height = (2.83 + 5.1 / b) * sd, sure = 0.92 - 4.2 / b, mode = Math.Floor((trials + 1) * p);
        while (true)
        {
            double u = random.NextDouble() - 0.5, v = random.NextDouble(), margin = 0.5 - Math.Abs(u);
            double count = Math.Floor((2 * a / margin + b) * u + mean + 0.5);
            if (count >= 0 && count <= trials && ((margin >= 0.07 && v <= sure)
                || Math.Log(v * height / (a / (margin * margin) + b)) <= BinomialLogMass(count, trials, p)
                    - BinomialLogMass(mode, trials, p)))
            {
                return count;
            }
        }
    }

    /// <summary>The marked items among those drawn without replacement, by Devroye's (1987) rejection for log-concave masses.</summary>
    public static double NextHypergeometric(this RandomStream random, double draws, double marked, double unmarked)
    {
        double lowest = Math.Max(0, draws - unmarked), highest = Math.Min(draws, marked), total = marked + unmarked;
        if (!(lowest < highest))
        {
            return lowest;
        }

        double mode = Math.Clamp(Math.Floor((draws + 1) * ((marked + 1) / (total + 2))), lowest, highest);
        double atMode = LogWeight(mode), peak = Math.Exp(atMode - BinomialLogMass(draws, total, draws / total)), flat = 1 + peak / 2;
        while (true)
        {
            double distance = random.NextDouble() * (1 + flat) <= flat ? random.NextDouble() * flat : flat + random.NextExponential();
            double count = mode + Math.Round(distance / peak) * (random.NextDouble() < 0.5 ? -1 : 1);
            if (count >= lowest && count <= highest
                && !(Math.Min(0, flat - distance) - random.NextExponential() > LogWeight(count) - atMode))
            {
                return count;
            }
        }

        double LogWeight(double count) =>
            BinomialLogMass(count, marked, draws / total) + BinomialLogMass(draws - count, unmarked, draws / total);
    }

    /// <summary>Shares out the trials, each class taking a binomial part of what the later ones left.</summary>
    public static void NextMultinomial(this RandomStream random, double trials, ReadOnlySpan<double> weights, Span<double> counts)
    {
        // Running totals, so that the weight that remains never comes from a subtraction.
        double total = 0;
        for (int i = 0; i < counts.Length; i++)
        {
            counts[i] = total += weights[i];
        }

        for (int i = counts.Length - 1; i >= 0; i--)
        {
            trials -= counts[i] = weights[i] == 0 ? 0 : random.NextBinomial(trials, weights[i] / counts[i]);
        }
    }
}
