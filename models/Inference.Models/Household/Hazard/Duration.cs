using MathNet.Numerics;

namespace Inference.Models.Household;

/// <summary>The distribution of a gamma variable rounded up to whole days, tabulated from 0 to a horizon.</summary>
internal sealed class Duration
{
    /// <summary>Stands in for chances that underflow.</summary>
    public const double LeastChance = 1e-300;

    private const int LongestDraw = 1 << 24;

    private readonly double[] atMost;
    private readonly double[] beyond;

    public Duration(GammaDays days, int horizon)
    {
        atMost = new double[horizon + 1];
        beyond = new double[horizon + 1];
        beyond[0] = 1;
        for (int day = 1; day <= horizon; day++)
        {
            atMost[day] = SpecialFunctions.GammaLowerRegularized(days.Shape, day / days.Scale);
            beyond[day] = atMost[day] < 0.5 ? 1 - atMost[day] : SpecialFunctions.GammaUpperRegularized(days.Shape, day / days.Scale);
        }
    }

    /// <summary>A role's immunity: as set, or else the convention's default.</summary>
    public static GammaDays Immunity(HouseholdOptions options, string role, HouseholdConvention convention = default) =>
        ByRole.Entry(options.Immunity, role)
        ?? (convention == HouseholdConvention.Hhbayes ? new() { Shape = 2, Scale = 3 } : new() { Shape = 16, Scale = 10 });

    /// <summary>Draws the least whole k for which the gamma variable is at most k + <paramref name="shift"/>; at least 1.</summary>
    public static int Draw(GammaDays days, RandomStream random, double shift = 0)
    {
        double chance = random.NextDouble();
        bool Reaches(int day) => SpecialFunctions.GammaLowerRegularized(days.Shape, (day + shift) / days.Scale) >= chance;
        int above = 1;
        while (above < LongestDraw && !Reaches(above))
        {
            above *= 2;
        }

        for (int below = above / 2; above - below > 1;)
        {
            int middle = (below + above) / 2;
            (below, above) = Reaches(middle) ? (below, middle) : (middle, above);
        }

        return above;
    }

    /// <summary>The chance of lasting from <paramref name="least"/> to <paramref name="most"/> days, from the more accurate tail.</summary>
    public double Between(int least, int most) =>
        atMost[least - 1] < 0.5 ? atMost[most] - atMost[least - 1] : beyond[least - 1] - beyond[most];

    public double AtLeast(int days) => beyond[days - 1];

    /// <summary>Draws within a range. If it is <paramref name="open"/>, its last day stands for every longer duration too.</summary>
    public int DrawWithin(int least, int most, bool open, RandomStream random)
    {
        double position = random.NextDouble() * (open ? AtLeast(least) : Between(least, most));
        int first = least;
        while (first < most)
        {
            int middle = (first + most) / 2;
            (first, most) = Between(least, middle) > position ? (first, middle) : (middle + 1, most);
        }

        return first;
    }
}
