using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.Epidemics;
using Inference.Models.Tables;

namespace Inference.Cli.Commands;

internal enum EpidemicModel
{
    Sir,
    Births,
    Drift,
}

/// <summary>The flags that describe an epidemic model, which <c>simulate</c> and <c>analyse</c> share.</summary>
internal sealed class EpidemicModelFlags
{
    private readonly Option<EpidemicModel?> model =
        Flag.Choice<EpidemicModel>("--model", "Kermack-McKendrick, the same with births and deaths, or antigenic drift. [default: sir]");

    private readonly Option<double?> beta = Flag.Number("--beta", "The rate at which one case infects one person; with drift, its bound.");
    private readonly Option<double?> r0 = Flag.Number("--r0", "R0 with no vaccination, in place of --beta.");
    private readonly Option<double?> gamma = Flag.Number("--gamma", "The rate of recovery.");
    private readonly Option<double?> period = Flag.Number("--infectious-period", "1 / gamma, in place of --gamma.");
    private readonly Option<double?> population = Flag.Number("--population", "The number of people. [default with drift: 1]", "N");
    private readonly Option<double?> initial = Flag.Number("--initial", "Those infected at time 0. [default: 1; with drift, 0.1%]", "N");
    private readonly Option<double?> immune = Flag.Number("--immune", "sir, births: those immune at time 0. [default: 0]", "N");
    private readonly Option<double?> latent = Flag.Number("--latent-period", "sir: the mean time from infection to being infectious.");
    private readonly Option<double?> waning = Flag.Number("--waning", "sir: the rate at which the recovered lose their immunity.");
    private readonly Option<double?> amplitude =
        Flag.Number("--seasonal-amplitude", "sir: how far beta swings with the seasons, from 0 to 1.");
    private readonly Option<double?> season = Flag.Number("--seasonal-period", "sir: the period of the seasons. [default: 365]");
    private readonly Option<double?> deaths = Flag.Number("--death-rate", "births: mu, one over the length of life.");
    private readonly Option<double?> births =
        Flag.Number("--births", "births: those born in a unit of time, in place of --population.", "N");
    private readonly Option<double?> scale = Flag.Number("--beta-scale", "drift: beta(a) rises as 1 - exp(-a / this).");
    private readonly Option<double?> jump = Flag.Number("--beta-step", "drift: beta(a) steps up at this distance.");
    private readonly Option<string?> points = Flag.Text("--beta-table", "FILE", "drift: beta(a) from a table with the columns a and beta.");
    private readonly Option<double?> floor = Flag.Number("--beta-start", "drift: beta(0), above 0 for an imperfect vaccine. [default: 0]");
    private readonly Option<double?> speed = Flag.Number("--drift-speed", "drift: k, the units of drift in a unit of time. [default: 1]");
    private readonly Option<double?> vaccination = Flag.Number("--vaccination", "drift: the rate of vaccination. [default: 0]");
    private readonly Option<double?> distance = Flag.Number("--initial-distance", "drift: the mean of a at time 0. [default: 6]");
    private readonly TableFlags tables;

    public EpidemicModelFlags(ToolCommand command)
    {
        Array.ForEach([model, beta, r0, gamma, period, population, initial, immune, .. SirOnly, .. BirthsOnly, .. DriftOnly], command.Add);
        tables = new TableFlags(command);
    }

    /// <summary>The flags of the drift model that a scan can vary.</summary>
    public Option<double?>[] Scannable => [beta, r0, gamma, period, population, scale, jump, floor, speed, vaccination];

    private Option[] SirOnly => [latent, waning, amplitude, season];

    private Option[] BirthsOnly => [deaths, births];

    private Option[] DriftOnly => [scale, jump, points, floor, speed, vaccination, distance];

    /// <summary>Which model was asked for. A flag of another model is refused, since it would have no effect.</summary>
    public EpidemicModel Kind(Invocation call, params Option[] alsoDriftOnly)
    {
        EpidemicModel kind = call.Get(model) ?? EpidemicModel.Sir;
        (EpidemicModel Owner, Option[] Flags)[] groups =
        [
            (EpidemicModel.Sir, kind == EpidemicModel.Drift ? [immune, .. SirOnly] : SirOnly),
            (EpidemicModel.Births, BirthsOnly),
            (EpidemicModel.Drift, [.. DriftOnly, .. alsoDriftOnly]),
        ];
        foreach ((EpidemicModel owner, Option[] flags) in groups.Where(group => group.Owner != kind))
        {
            if (Array.Find(flags, call.Has) is { } stray)
            {
                throw new InputException($"{stray.Name} belongs to --model {Flag.Word(owner)}, but the model is {Flag.Word(kind)}.");
            }
        }

        return kind;
    }

    public KermackMcKendrick Outbreak(Invocation call)
    {
        double people = call.Get(population) ?? throw Missing(population), recovery = Gamma(call.Get);
        return new KermackMcKendrick
        {
            Beta = Beta(call.Get, recovery / people),
            Gamma = recovery,
            Population = people,
            InitialInfected = Initial(call, people),
            InitialRecovered = call.Get(immune) ?? 0,
            LatentPeriod = call.Get(latent) ?? 0,
            WaningRate = call.Get(waning) ?? 0,
            SeasonalAmplitude = call.Get(amplitude) ?? 0,
            SeasonalPeriod = call.Get(season) ?? 365,
        };
    }

    public BirthsAndDeaths Demography(Invocation call)
    {
        double mu = Positive(deaths, call.Get(deaths) ?? throw Missing(deaths)), recovery = Gamma(call.Get);
        double born = Either(call.Get, births, population, people => mu * Positive(population, people));
        return new BirthsAndDeaths
        {
            Beta = Beta(call.Get, (recovery + mu) * mu / Positive(births, born)),
            Gamma = recovery,
            DeathRate = mu,
            Births = born,
            InitialInfected = Initial(call, born / mu),
            InitialRecovered = call.Get(immune) ?? 0,
        };
    }

    /// <summary>The drift model, with one flag set to a value of the caller's if the flag is not null.</summary>
    public Func<Option<double?>?, double, AntigenicDrift> Drift(Invocation call, out IReadOnlyList<Finding> findings)
    {
        Table? table = call.Get(points) is { } path ? tables.Read(call, path, "a", "distance", "beta") : null;
        TransmissionCurve? tabled = table is null ? null : TransmissionCurve.FromTable(table);
        findings = table?.Findings ?? [];
        double mean = Positive(distance, call.Get(distance) ?? 6);
        return (varied, value) =>
        {
            double? Get(Option<double?> flag) => flag == varied ? value : call.Get(flag);

            if (tabled is not null && Array.Find([beta, r0, scale, jump, floor], flag => Get(flag) is not null) is { } stray)
            {
                throw new InputException($"{points.Name} gives all of beta(a), so {stray.Name} cannot be used with it.");
            }

            double recovery = Gamma(Get), people = Get(population) ?? 1;
            return new AntigenicDrift
            {
                Beta = tabled ?? Curve(Get, Beta(Get, recovery / people)),
                Gamma = recovery,
                DriftSpeed = Get(speed) ?? 1,
                VaccinationRate = Get(vaccination) ?? 0,
                Population = people,
                InitialInfected = call.Get(initial),
                InitialDensity = a => Math.Exp(-a / mean),
            };
        };
    }

    private static InputException Missing(Option flag) => new($"This model needs {flag.Name}.");

    private static double Positive(Option flag, double value) =>
        value > 0 ? value : throw new InputException($"{flag.Name} is {value}, but must be above 0.");

    private static double Either(
        Func<Option<double?>, double?> get, Option<double?> direct, Option<double?> other, Func<double, double> convert) =>
        (get(direct), get(other)) switch
        {
            ({ } value, null) => value,
            (null, { } value) => convert(value),
            (null, null) => throw new InputException($"This model needs {direct.Name} or {other.Name}."),
            _ => throw new InputException($"Give {direct.Name} or {other.Name}, but not both."),
        };

    // With a population of 1, the numbers are shares, and one case would be everybody.
    private double Initial(Invocation call, double people) => call.Get(initial) ?? (people is > 0 and < 2
        ? throw new InputException($"With a population of {people}, give {initial.Name}: its default of 1 would be nearly everybody.")
        : 1);

    private double Gamma(Func<Option<double?>, double?> get) =>
        Positive(gamma, Either(get, gamma, period, time => 1 / Positive(period, time)));

    private double Beta(Func<Option<double?>, double?> get, double atThreshold)
    {
        Positive(population, get(population) ?? 1);
        return Either(get, beta, r0, value => Positive(r0, value) * atThreshold);
    }

    private TransmissionCurve Curve(Func<Option<double?>, double?> get, double bound) => (get(scale), get(jump)) switch
    {
        ({ } length, null) => TransmissionCurve.Saturating(bound, length, get(floor) ?? 0),
        (null, { } at) => TransmissionCurve.Step(bound, at, get(floor) ?? 0),
        _ => throw new InputException($"The drift model needs one shape for beta(a): {scale.Name}, {jump.Name} or {points.Name}."),
    };
}
