using MathNet.Numerics.Integration;
using static System.FormattableString;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Models.Epidemics;

/// <summary>S' = -β S I / N and I' = β S I / N - γ I, with negative binomial counts, in the model language.</summary>
internal sealed class SirModel
{
    public const string R0 = "r0", Period = "infectious_period", Population = "population", Initial = "initial";
    public const string Dispersion = "dispersion", ExtraNoise = "extra_noise";

    private static readonly OdeOptions Solver = new() { RelativeTolerance = 1e-7, AbsoluteTolerance = 1e-7, MaxSteps = 5000 };
    private static readonly GaussLegendreRule WithinStep = new(-1, 0, 5);

    private readonly Expr _r0, _period, _population, _initial, _dispersion;

    public SirModel(EpidemicCounts counts, EpidemicOptions options)
    {
        Check(counts, options);
        (Counts, Options) = (counts, options);
        Coordinates = new SirCoordinates(Model, options, counts.Steps[^1], counts.ShowsGrowth);
        var population = new Estimand(Population, "the population", 2 * counts.Counts.Sum(), 1);
        var initial = new Estimand(Initial, "the number infected at the start", Math.Max(counts.Counts[0], 1), 1.5);
        _r0 = Declare(new Estimand(R0, "R0", 2, 0.75).Within(options.R0Prior), Coordinates.R0);
        _period = Declare(new Estimand(Period, "the infectious period", 3, 0.75).Within(options.InfectiousPeriodPrior), Coordinates.Period);
        _population = options.Population ?? Declare(population.Within(options.PopulationPrior), Coordinates.Population);
        _initial = options.Initial ?? Declare(initial.Within(options.InitialPrior), Coordinates.Initial);
        _dispersion = Model.Track(Dispersion, 1 / Square(Model.Parameter(ExtraNoise, NoisePrior)));
        Model.Observe("counts", NoiseAround(ExpectedAt(counts.Steps)), [.. counts.Counts]);
    }

    public static Distribution NoisePrior => HalfNormal(1);

    public Model Model { get; } = new();

    public SirCoordinates Coordinates { get; }

    public EpidemicCounts Counts { get; }

    public EpidemicOptions Options { get; }

    /// <summary>The unknowns other than the noise, in the order of their declaration.</summary>
    public List<Estimand> Unknowns { get; } = [];

    public Distribution NoiseAround(Expr expected) => NegativeBinomial(expected, _dispersion);

    public Expr ExpectedAt(IReadOnlyList<double> steps)
    {
        if (Options.Observed == CountKind.Prevalence)
        {
            return _population * Exp(LogShares([.. steps])[.., 1]);
        }

        // Late in an epidemic, the difference of two running totals would have no digits left. So the rate is integrated over each step.
        double[] times = [.. WithinStep.Abscissas.SelectMany(node => steps.Select(step => step + node))];
        int[] order = [.. Enumerable.Range(0, times.Length).OrderBy(i => times[i])];
        int[] place = [.. Enumerable.Range(0, times.Length).OrderBy(i => order[i])];
        Expr shares = LogShares(Array.ConvertAll(order, i => times[i]));
        Expr logRate = Options.Observed == CountKind.Incidence ? shares[.., 0] + shares[.., 1] : shares[.., 1];
        Expr integral =
            place.Chunk(steps.Count).Select((atNode, k) => WithinStep.GetWeight(k) * Exp(logRate[atNode])).Aggregate((a, b) => a + b);
        return _population / _period * (Options.Observed == CountKind.Incidence ? _r0 : 1) * integral;
    }

    private static void Check(EpidemicCounts counts, EpidemicOptions options)
    {
        Require.That(Enum.IsDefined(options.Observed), (int)options.Observed, "The kind of count", "Prevalence, Incidence or Removals");
        Require.That(options.Forecast is >= 0 and <= 1000, options.Forecast, "The number of steps to forecast", "from 0 to 1000");
        Require.Positive(options.Initial ?? 1, "The number infected at the start");
        if ((options.Population is not null && options.PopulationPrior is not null)
            || (options.Initial is not null && options.InitialPrior is not null))
        {
            throw new InputException("The population and the number infected at the start can each have a value or a prior, but not both.");
        }

        if (options.Population is not { } population)
        {
            return;
        }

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
                throw counts.ErrorAt(i, Invariant(
                    $"the counts so far add up to {total}, which is more than the population of {population}. ")
                    + "If each is the number ill at that time, use --observed prevalence. If they are running totals, "
                    + "give their differences.");
            }
        }
    }

    private Expr Declare(Estimand unknown, Expr value)
    {
        Unknowns.Add(unknown);
        Model.AddLogDensity(unknown.Prior.LogDensity(value));
        return Model.Track(unknown.Name, value);
    }

    // log(S / N) and log(I / N). In logs, one tolerance holds the same relative accuracy from the first case to the last.
    private Expr LogShares(double[] times)
    {
        Expr beta = _r0 / _period, gamma = 1 / _period, infected = _initial / _population;
        return SolveOde((_, y) => [-(beta * Exp(y[1])), (beta * Exp(y[0])) - gamma], [Log1m(infected), Log(infected)], times, 0, Solver);
    }
}
