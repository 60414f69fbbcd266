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
        Require.That(
            prior.Parameters is { Count: 2 } && prior.Parameters.All(double.IsFinite), $"{place}.params must be two finite numbers.");
        (Family, First, Second) = (prior.Family, prior.Parameters[0], prior.Parameters[1]);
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
    public bool IsCut => Family != PriorFamily.Uniform && (Lower > FromScore(double.NegativeInfinity) || double.IsFinite(Upper));

    /// <summary>Whether the parameter's log is normal, whichever way that was written.</summary>
    public bool IsLogNormal => Family == (IsOnLog ? PriorFamily.Normal : PriorFamily.Lognormal) && !IsCut;

    private string Name => Invariant($"{(Family == PriorFamily.Lognormal ? "LogNormal" : Family)}({First:G6}, {Second:G6})");

    /// <summary>Draws a value of the parameter itself, never of its log.</summary>
    public double Draw(RandomStream random)
    {
        double value;
        do
        {
            value = Family == PriorFamily.Uniform ? Lower + ((Upper - Lower) * random.NextDouble()) : FromScore(random.NextNormal());
        }
        while (value <= Lower || value >= Upper);
        return IsOnLog ? Math.Exp(value) : value;
    }

    public override string ToString() => this switch
    {
        { Family: PriorFamily.Uniform } => Invariant($"Uniform({Lower:G6}, {Upper:G6})"),
        { IsCut: false } => Name,
        { Upper: < double.PositiveInfinity } => Invariant($"{Name}, from {Lower} to {Upper}"),
        _ => Invariant($"{Name}, above {Lower}"),
    };

    private double FromScore(double score) =>
        Family == PriorFamily.Lognormal ? Math.Exp(First + (Second * score)) : First + (Second * score);
}
