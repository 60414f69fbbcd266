namespace Inference.Numerics;

/// <summary>The normaliser and tails of the von Mises density, exp(κ (cos t - 1)) on -π to π.</summary>
internal static class CircularNormal
{
    /// <summary>The log of the whole integral, log(2π I₀(κ)) - κ, with its derivative by κ.</summary>
    public static (double Value, double Slope) LogNormaliser(double concentration)
    {
        if (!(concentration >= 0))
        {
            return (double.NaN, double.NaN);
        }

        // The power series of I₀ in κ²/4, or its asymptotic series in 1/(8κ). The moment weighs each term by its power.
        bool large = concentration > 20;
        double term = 1, sum = 1, moment = 0;
        for (int n = 1; term > 1e-17 * Math.Min(sum, n == 1 ? 1 : moment) && (!large || n < 40); n++)
        {
            term *= large ? (2 * n - 1) * (2 * n - 1) / (8 * n * concentration) : concentration * concentration / (4 * n * n);
            sum += term;
            moment += n * term;
        }

        return large
            ? (Special.LogSqrtTwoPi + Math.Log(sum / Math.Sqrt(concentration)), -(0.5 + moment / sum) / concentration)
            : (Math.Log(Math.Tau * sum) - concentration, (moment == 0 ? 0 : 2 * moment / (sum * concentration)) - 1);
    }

    /// <summary>The probability between -π and the angle.</summary>
    public static LogTail LowerTail(double angle, double concentration)
    {
        if (Math.Abs(angle) >= Math.PI)
        {
            return angle < 0 ? LogTail.Nothing : LogTail.Everything;
        }

        if (angle > 0)
        {
            LogTail upper = LowerTail(-angle, concentration);
            return (upper with { ByPoint = -upper.ByPoint }).Complement();
        }

        // 1 - cos t = 2 sin²(t/2), and a difference of cosines is a product of sines.
        double from = -angle, sine = Math.Sin(from / 2), height = 2 * sine * sine;
        double end = 2 * Math.Asin(Math.Sqrt(Math.Min(1, (height + GaussLegendre.Fall / concentration) / 2)));
        double reach = end - from > 1e-9 * from || end == Math.PI ? end - from : GaussLegendre.Fall / (concentration * Math.Sin(from));
        double sum = 0, moment = 0;
        for (int i = 0; i < GaussLegendre.Count; i++)
        {
            double half = reach * GaussLegendre.Nodes[i] / 2, drop = 2 * Math.Sin(from + half) * Math.Sin(half);
            double term = reach * GaussLegendre.Weights[i] * Math.Exp(-concentration * drop);
            sum += term;
            moment += term * drop;
        }

        (double normaliser, double slope) = LogNormaliser(concentration);
        return new(Math.Log(sum) - concentration * height - normaliser, 1 / sum, -height - moment / sum - slope);
    }
}
