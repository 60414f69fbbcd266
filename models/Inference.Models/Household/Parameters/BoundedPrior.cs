using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>A prior, checked and cut to the range that its parameter may take.</summary>
internal sealed class BoundedPrior
{
    // A prior that lies further than this many standard deviations outside its range was meant for another scale.
    private const double Reach = 3;

    public BoundedPrior(string key, HouseholdPrior prior, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        Key = key;
        string place = "fit.priors." + key;
        if (prior.Family == PriorFamily.Fixed)
        {
            Require.That(prior.Parameters is [var only] && double.IsFinite(only), $"{place}.params must be one finite number.");
            (Family, First, Lower, Upper) = (prior.Family, prior.Parameters[0], lower, upper);
            Require.That(First >= lower && First <= upper, Invariant($"{place} is fixed at {First}, but must be from {lower} to {upper}."));
            return;
        }

        Require.That(
            prior.Parameters is { Count: 2 } && prior.Parameters.All(double.IsFinite), $"{place}.params must be two finite numbers.");
        (Family, First, Second) = (prior.Family, prior.Parameters[0], prior.Parameters[1]);
        if (Family == PriorFamily.Beta)
        {
            Require.That(First > 0 && Second > 0, $"{place} is {Name}, but both its shapes must be above 0.");
            (Lower, Upper) = (Math.Max(lower, 0), Math.Min(upper, 1));
            Require.That(
                Lower < Upper && Quantile(0.999) > Lower && !key.StartsWith("log_", StringComparison.Ordinal),
                $"{place} is {Name}, which lies between 0 and 1 and does not suit {key}. Is it on the right scale?");
            return;
        }

        bool uniform = Family == PriorFamily.Uniform;
        Require.That(!uniform || First < Second, $"{place} is {Name}, but its lower end must be below its upper end.");
        Require.That(uniform || Second > 0, $"{place} is {Name}, but its standard deviation must be above 0.");
        Lower = uniform ? Math.Max(lower, First) : Family == PriorFamily.Lognormal ? Math.Max(lower, 0) : lower;
        Upper = uniform ? Math.Min(upper, Second) : upper;
        Require.That(
            uniform ? Lower < Upper : FromScore(Reach) > Lower && FromScore(-Reach) < Upper,
            Invariant($"{place} is {Name}, which lies outside the range of {key}, {lower} to {upper}. Is it on the right scale?"));
    }

    /// <summary>The name of what it describes, such as log_beta1.</summary>
    public string Key { get; }

    /// <summary>Whether it describes the log of its parameter.</summary>
    public bool IsOnLog { get; init; }

    public PriorFamily Family { get; }

    public double First { get; }

    public double Second { get; }

    public double Lower { get; }

    public double Upper { get; }

    /// <summary>Whether its range is narrower than its family's own.</summary>
    public bool IsCut => Family switch
    {
        PriorFamily.Uniform or PriorFamily.Fixed => false,
        PriorFamily.Beta => Lower > 0 || Upper < 1,
        _ => Lower > FromScore(double.NegativeInfinity) || double.IsFinite(Upper),
    };

    public bool IsFixed => Family == PriorFamily.Fixed;

    /// <summary>Whether the parameter's log is normal, whichever way that was written.</summary>
    public bool IsLogNormal => Family == (IsOnLog ? PriorFamily.Normal : PriorFamily.Lognormal) && !IsCut;

    private string Name => Invariant($"{(Family == PriorFamily.Lognormal ? "LogNormal" : Family)}({First:G6}, {Second:G6})");

    /// <summary>Draws a value of the parameter itself, never of its log.</summary>
    public double Draw(RandomStream random)
    {
        double value;
        do
        {
            value = Family is PriorFamily.Normal or PriorFamily.Lognormal ? FromScore(random.NextNormal()) : Quantile(random.NextDouble());
        }
        while (!IsFixed && (value <= Lower || value >= Upper));
        return IsOnLog ? Math.Exp(value) : value;
    }

    /// <summary>The value of the parameter itself that has this share of the prior below it.</summary>
    public double ValueAt(double share)
    {
        (double below, double within) = IsCut ? (Share(Lower), Share(Upper) - Share(Lower)) : (0, 1);
        double value = Quantile(below + (share * within));
        return IsOnLog ? Math.Exp(value) : value;
    }

    /// <summary>The log density of the parameter itself, up to a constant.</summary>
    public double LogDensity(double value)
    {
        double x = IsOnLog ? Math.Log(value) : value;
        if (!(x > Lower && x < Upper))
        {
            return double.NegativeInfinity;
        }

        static double Bell(double score) => -0.5 * score * score;
        return (IsOnLog ? -x : 0) + Family switch
        {
            PriorFamily.Normal => Bell((x - First) / Second),
            PriorFamily.Lognormal => Bell((Math.Log(x) - First) / Second) - Math.Log(x),
            PriorFamily.Beta => ((First - 1) * Math.Log(x)) + ((Second - 1) * Math.Log(1 - x)),
            _ => 0,
        };
    }

    /// <summary>The distribution of what it describes. A fixed value has none.</summary>
    public Distribution ToDistribution()
    {
        Distribution whole = Family switch
        {
            PriorFamily.Uniform => Dist.Uniform(Lower, Upper),
            PriorFamily.Normal => Dist.Normal(First, Second),
            PriorFamily.Beta => Dist.Beta(First, Second),
            _ => Dist.LogNormal(First, Second),
        };
        return IsCut ? whole.Truncated(Lower, double.IsFinite(Upper) ? (Expr)Upper : null) : whole;
    }

    public override string ToString() => this switch
    {
        { Family: PriorFamily.Uniform } => Invariant($"Uniform({Lower:G6}, {Upper:G6})"),
        { IsFixed: true } => Invariant($"Fixed at {First:G6}"),
        { IsCut: false } => Name,
        { Upper: < double.PositiveInfinity } => Invariant($"{Name}, from {Lower} to {Upper}"),
        _ => Invariant($"{Name}, above {Lower}"),
    };

    private double Quantile(double share) => Family switch
    {
        PriorFamily.Fixed => First,
        PriorFamily.Uniform => Lower + ((Upper - Lower) * share),
        PriorFamily.Beta => Dist.Beta(First, Second).Quantile(share),
        _ => FromScore(Normal.InvCDF(0, 1, share)),
    };

    private double Share(double x) => Family == PriorFamily.Beta
        ? Beta.CDF(First, Second, x)
        : Normal.CDF(First, Second, Family == PriorFamily.Lognormal ? Math.Log(x) : x);

    private double FromScore(double score) =>
        Family == PriorFamily.Lognormal ? Math.Exp(First + (Second * score)) : First + (Second * score);
}
