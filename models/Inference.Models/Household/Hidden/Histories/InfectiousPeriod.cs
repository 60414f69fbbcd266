using MathNet.Numerics;

namespace Inference.Models.Household;

/// <summary>The distribution of e - s, a gamma variable rounded up, tabulated as far as it is asked for.</summary>
internal sealed class InfectiousPeriod(double shape)
{
    private double[] atMost = new double[64], beyond = new double[64], exactly = new double[64], logExactly = new double[64];
    private int known;

    public double Mean
    {
        get;
        set => (known, field) = (value == field ? known : 0, value);
    }

    /// <summary>The chances of 0, 1, ... days, up to at least this many.</summary>
    public double[] Chances(int days)
    {
        Reach(days);
        return exactly;
    }

    public double AtLeast(int days)
    {
        Reach(days);
        return days <= 1 ? 1 : beyond[days - 1];
    }

    /// <summary>The log chance of an end. The closing day stands for all later ones too.</summary>
    public double LogChance(int start, int end, int closed)
    {
        Reach(end - start);
        return end == closed ? Math.Log(AtLeast(end - start)) : logExactly[end - start];
    }

    /// <summary>Draws an end, no later than the closing day.</summary>
    public int DrawEnd(int start, int closed, RandomStream random)
    {
        int end = start + 1;
        double tail = random.NextDouble();
        while (end < closed && AtLeast(end - start + 1) > tail)
        {
            end++;
        }

        return end;
    }

    private void Reach(int days)
    {
        if (days > known)
        {
            Extend(days);
        }
    }

    private void Extend(int days)
    {
        if (days >= atMost.Length)
        {
            Array.Resize(ref atMost, 2 * days);
            Array.Resize(ref beyond, 2 * days);
            Array.Resize(ref exactly, 2 * days);
            Array.Resize(ref logExactly, 2 * days);
        }

        beyond[0] = 1;
        for (int day = known + 1; day <= days; day++)
        {
            // Each tail is worked out where it is the smaller, and so keeps its digits.
            double x = day * shape / Mean;
            bool isEarly = x < shape;
            double tail = isEarly ? SpecialFunctions.GammaLowerRegularized(shape, x) : SpecialFunctions.GammaUpperRegularized(shape, x);
            (atMost[day], beyond[day]) = isEarly ? (tail, 1 - tail) : (1 - tail, Math.Max(tail, Duration.LeastChance));
            exactly[day] = Math.Max(isEarly ? atMost[day] - atMost[day - 1] : beyond[day - 1] - beyond[day], Duration.LeastChance);
            logExactly[day] = Math.Log(exactly[day]);
        }

        known = days;
    }
}
