using static System.FormattableString;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.Epidemics;

/// <summary>The unknowns of an epidemic, their priors, and negative binomial counts about its curve, in the model language.</summary>
internal sealed class SirModel
{
    public const string R0 = "r0", Period = "infectious_period", Population = "population", Initial = "initial";
    public const string Dispersion = "dispersion", ExtraNoise = "extra_noise", Reported = "reported";

    private const int MostChanges = 8;

    private readonly Expr _dispersion, _reported;

    /// <param name="counts">The counts.</param>
    /// <param name="options">What is known, and the priors.</param>
    /// <param name="ridge">The sampler's coordinates; null for those of the first release.</param>
    public SirModel(EpidemicCounts counts, EpidemicOptions options, Ridge? ridge = null)
    {
        Check(counts, options);
        (Counts, Options) = (counts, options);
        Coordinates = new SirCoordinates(Model, options, counts.Steps[^1], counts.ShowsGrowth, ridge);

        // The default priors are for the people behind the counts.
        double share = options.Reported ?? 1;
        var population = new Estimand(Population, "the population", 2 * counts.Counts.Sum() / share, 1);
        var initial = new Estimand(Initial, "the number infected at the start", Math.Max(counts.Counts[0], 1) / share, 1.5);
        Expr r0 = Declare(new Estimand(R0, "R0", 2, 0.75).Within(options.R0Prior), Coordinates.R0);
        Expr period =
            Declare(new Estimand(Period, "the infectious period", 3, 0.75).Within(options.InfectiousPeriodPrior), Coordinates.Period);
        Expr people = options.Population ?? Declare(population.Within(options.PopulationPrior), Coordinates.Population);
        Expr infected = options.Initial ?? DeclareInitial(initial.Within(options.InitialPrior));
        Expr[] factors = [.. Coordinates.Factors.Select((factor, i) =>
            Declare(new Estimand(FactorName(i), $"the change at {counts.Label(options.Changes[i])}", 1, 1), factor))];
        _reported = options.EstimateReported ? Model.Track(Reported, Coordinates.Reported) : share;
        Curve = new SirCurve(r0, period, people, infected, options.Changes, factors);
        Expr noise = Coordinates.ExtraNoise is { } early ? Model.Track(ExtraNoise, early) : Model.Parameter(ExtraNoise, NoisePrior);
        _dispersion = Model.Track(Dispersion, 1 / Square(noise));
        Model.Observe("counts", NoiseAround(ExpectedAt(counts.Steps)), [.. counts.Counts]);
    }

    public static Distribution NoisePrior => HalfNormal(1);

    public Model Model { get; } = new();

    public SirCoordinates Coordinates { get; }

    public SirCurve Curve { get; }

    public EpidemicCounts Counts { get; }

    public EpidemicOptions Options { get; }

    /// <summary>The unknowns with log-normal priors, in the order of their declaration.</summary>
    public List<Estimand> Unknowns { get; } = [];

    /// <summary>The name of the unknown that is the extra noise.</summary>
    public string NoiseName => Coordinates.ExtraNoise is null ? ExtraNoise : SirCoordinates.EarlyNoise;

    public static string FactorName(int change) => Invariant($"change_{change + 1}");

    public Distribution NoiseAround(Expr expected) => NegativeBinomial(expected, _dispersion);

    public Expr ExpectedAt(IReadOnlyList<double> steps) => _reported * (Options.Observed == CountKind.Prevalence
        ? Curve.Infected(steps)
        : Curve.Flow(Options.Observed, steps, [.. steps.Select(Counts.StepsCovered)]));

    private static void Check(EpidemicCounts counts, EpidemicOptions options)
    {
        Require.That(Enum.IsDefined(options.Observed), (int)options.Observed, "The kind of count", "Prevalence, Incidence or Removals");
        Require.That(options.Forecast is >= 0 and <= 1000, options.Forecast, "The number of steps to forecast", "from 0 to 1000");
        Require.Positive(options.Initial ?? 1, "The number infected at the start");
        Require.That(
            (options.Population is null || options.PopulationPrior is null) && (options.Initial is null || options.InitialPrior is null),
            "The population and the number infected at the start can each have a value or a prior, but not both.");
        Require.That(options.Reported is null or (>= 1e-9 and <= 1), options.Reported ?? 1, "The reported share", "above 0 and at most 1");
        Require.That(!options.EstimateReported || options.Reported is null, "The reported share can be given or estimated, but not both.");
        Require.That(
            !options.EstimateReported || options.Population is not null,
            "To estimate the reported share, give the population (--population): the counts tell only the product of the two.");
        CheckChanges(counts, options.Changes);
        if (options.Observed == CountKind.Prevalence && counts.NotPrevalence is { } reason)
        {
            throw new InputException($"{reason} So the counts cannot be of the people ill: use --observed incidence or removals.");
        }

        if (options.Population is { } population)
        {
            CheckPopulation(counts, options, population);
        }
    }

    private static void CheckChanges(EpidemicCounts counts, IReadOnlyList<double> changes)
    {
        Require.That(changes.Count <= MostChanges, changes.Count, "The number of changes", Invariant($"at most {MostChanges}"));
        foreach ((int i, double step) in changes.Index())
        {
            Require.That(
                step > 0 && step < counts.Steps[^1],
                $"The change at {counts.Label(step)} is outside the counts. It must come after the start at {counts.Label(0)} "
                + $"and before the last count at {counts.Label(counts.Steps[^1])}.");
            Require.That(i == 0 || step > changes[i - 1], $"The change at {counts.Label(step)} is given twice.");
        }
    }

    private static void CheckPopulation(EpidemicCounts counts, EpidemicOptions options, double population)
    {
        Require.Positive(population, "The population");
        Require.That(!(options.Initial >= population), options.Initial ?? 0, "The number infected at the start",
            Invariant($"below the population, which is {population}"));

        double total = 0;
        foreach ((int i, double count) in counts.Counts.Index())
        {
            if (count > population)
            {
                throw counts.ErrorAt(
                    i, Invariant($"{count} people are counted as ill, which is more than the population of {population}."));
            }

            if (options.Observed != CountKind.Prevalence && (total += count) > population)
            {
                throw counts.ErrorAt(
                    i,
                    Invariant($"the counts so far add up to {total}, which is more than the population of {population}. ")
                    + "If each is the number ill at that time, use --observed prevalence. If they are running totals, add --cumulative.");
            }
        }
    }

    // With an unknown share, the default prior is for the first cases who would be reported, since that is what the first count shows.
    private Expr DeclareInitial(Estimand unknown)
    {
        if (!Options.EstimateReported || Options.InitialPrior is not null)
        {
            return Declare(unknown, Coordinates.Initial);
        }

        Unknowns.Add(unknown with { IsOfReported = true, Words = "the reported part of those infected at the start" });
        Model.AddLogDensity(
            LogNormal(Math.Log(unknown.Median) - Log(Coordinates.Reported), unknown.Spread).LogDensity(Coordinates.Initial));
        return Model.Track(unknown.Name, Coordinates.Initial);
    }

    private Expr Declare(Estimand unknown, Expr value)
    {
        Unknowns.Add(unknown);
        Model.AddLogDensity(unknown.Prior.LogDensity(value));
        return Model.Track(unknown.Name, value);
    }
}
