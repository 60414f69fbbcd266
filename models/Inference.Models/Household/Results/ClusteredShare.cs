namespace Inference.Models.Household;

/// <summary>The 95% interval of a share of people who live in households.</summary>
internal static class ClusteredShare
{
    public const double Normal975 = 1.959963984540054;

    /// <summary>Wilson's interval, for as many independent people as would give the variance that is seen between households.</summary>
    public static (double Lower, double Upper) Interval((int Cases, int People)[] households)
    {
        (int people, int count) = (households.Sum(home => home.People), households.Length);
        double rate = (double)households.Sum(home => home.Cases) / people;
        double variance = households.Sum(home => Math.Pow(home.Cases - (rate * home.People), 2)) * count / (count - 1) / people / people;

        // Households that are all alike may leave a variance of rounding errors.
        double effective = variance > 1e-20 ? Math.Clamp(rate * (1 - rate) / variance, count, people) : count;
        double prior = Normal975 * Normal975 / effective, half = Math.Sqrt((prior * rate * (1 - rate)) + (prior * prior / 4));
        return (Math.Max(0, (rate + (prior / 2) - half) / (1 + prior)), Math.Min(1, (rate + (prior / 2) + half) / (1 + prior)));
    }
}
