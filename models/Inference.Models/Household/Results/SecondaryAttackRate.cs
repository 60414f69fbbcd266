namespace Inference.Models.Household;

/// <summary>The share of index cases' housemates who became secondary cases. A figure that does not exist is null.</summary>
public sealed class SecondaryAttackRate
{
    internal SecondaryAttackRate((int Secondary, int Susceptible)[] households, SecondaryPooling pooling, bool isOfContacts)
    {
        households = [.. households.Where(household => household.Susceptible > 0)];
        Households = households.Length;
        Cases = households.Sum(household => household.Secondary);
        Susceptible = households.Sum(household => household.Susceptible);
        if (Households == 0)
        {
            return;
        }

        double[] shares = [.. households.Select(household => (double)household.Secondary / household.Susceptible)];
        double mean = shares.Average();
        double rate = pooling == SecondaryPooling.Pooled ? (double)Cases / Susceptible : mean;
        Rate = rate;
        if (Households > 1)
        {
            Sd = Math.Sqrt(shares.Sum(share => Math.Pow(share - mean, 2)) / (Households - 1));

            // Housemates are not independent, so the pooled rate gets the error of a ratio of sums over households.
            double residuals = households.Sum(household => Math.Pow(household.Secondary - (rate * household.Susceptible), 2));
            StandardError = pooling == SecondaryPooling.Pooled
                ? Math.Sqrt(residuals * Households / (Households - 1)) / Susceptible
                : Sd / Math.Sqrt(Households);
            double half = ClusteredShare.Normal975 * StandardError.Value;
            (Lower, Upper) = (Math.Max(rate - half, 0), Math.Min(rate + half, 1));
        }

        if (isOfContacts && pooling == SecondaryPooling.Pooled)
        {
            (Lower, Upper) = ClusteredShare.Interval(households);
        }
    }

    /// <summary>Households in which an index case had a susceptible housemate of this group.</summary>
    public int Households { get; }

    /// <summary>Secondary cases.</summary>
    public int Cases { get; }

    /// <summary>Susceptible housemates.</summary>
    public int Susceptible { get; }

    /// <summary>The secondary attack rate.</summary>
    public double? Rate { get; }

    /// <summary>The standard deviation of the households' own rates.</summary>
    public double? Sd { get; }

    /// <summary>The standard error of <see cref="Rate"/>, with households as the independent units.</summary>
    public double? StandardError { get; }

    /// <summary>
    /// The lower end of the 95% interval: a normal one, cut at 0, or for pooled contacts that of <see cref="PrimaryAttackRate"/>.
    /// </summary>
    public double? Lower { get; }

    /// <summary>The upper end of that interval, at most 1.</summary>
    public double? Upper { get; }
}
