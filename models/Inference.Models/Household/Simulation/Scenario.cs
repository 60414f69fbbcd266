namespace Inference.Models.Household;

/// <summary>A simulation's settings, with every default filled in.</summary>
internal sealed class Scenario
{
    private const int DefaultDays = 365;

    private static readonly DateOnly DefaultStart = new(2024, 7, 1);

    private static readonly Dictionary<string, IReadOnlyList<double>> DefaultProfile = new()
    {
        ["adult"] = [0, 0, 1],
        ["infant"] = [0, 1],
        ["toddler"] = [0.1, 0.5, 0.4],
        ["elderly"] = [0.9, 0.08, 0.02],
    };

    private readonly HouseholdParameters parameters;
    private readonly Response response;
    private readonly ResponseCurve responseCurve;
    private readonly double[][] season;
    private readonly double[] alpha;
    private readonly ViralCurves allCurves;

    public Scenario(HouseholdOptions options)
    {
        OptionsCheck.Run(options);
        Options = options;
        IReadOnlyDictionary<string, IReadOnlyList<double>> profile = options.Simulation.Profile ?? DefaultProfile;
        (Roles, Profile) = ([.. profile.Keys], [.. profile.Values]);
        if (OptionsCheck.UnknownRoles(options, Roles, simulation: true).FirstOrDefault() is { } unknown)
        {
            throw new InputException(unknown);
        }

        DateOnly start = options.Start ?? DefaultStart;
        Calendar = new(start, options.End is { } end ? StudyCalendar.LastDay(end, start) : DefaultDays);
        Scale = options.ViralScale ?? ViralScale.Log10;
        Require.That(
            Scale != ViralScale.Copies, "The simulator gives log10 loads or Ct values. Set viral_scale to \"log10\" or \"ct\".");
        allCurves = ViralCurve.WithSimulatorDefaults(options.Curves, Roles);
        ViralCurves truth = ViralCurve.WithSimulatorDefaults(options.Simulation.Curves ?? options.Curves, Roles);
        Curves = [.. Roles.Select(role => ViralCurve.ForFit(truth, Scale, role))];
        season = Season.ForRoles(options, Roles, Calendar, Findings);

        parameters = KnownParameters(options.Simulation);
        IEnumerable<string> names = options.Simulation.Covariates.Select(covariate => covariate.Name);
        if (parameters.BetaSusc!.Keys.Concat(parameters.BetaInf!.Keys).Except(names).FirstOrDefault() is { } stray)
        {
            throw new InputException($"simulation.parameters gives an effect for \"{stray}\", which is not among simulation.covariates.");
        }

        alpha = [.. Roles.Select(parameters.AlphaOf)];
        response = ResponseCurve.Choose(options.Infectiousness ?? Household.Infectiousness.Viral, Scale);
        (double first, double second) = parameters.Of(response);
        responseCurve = new(response, first, second);
    }

    public HouseholdOptions Options { get; }

    public StudyCalendar Calendar { get; }

    public string[] Roles { get; }

    /// <summary>For each role, the chances of 0, 1, 2, ... members.</summary>
    public IReadOnlyList<double>[] Profile { get; }

    public ViralScale Scale { get; }

    public ViralCurve[] Curves { get; }

    public List<Finding> Findings { get; } = [];

    public double[]? SurveillanceCurve => Options.Surveillance is null ? null : season[0][1..];

    /// <summary>The scale of the values that tests show; null if they show none.</summary>
    public ViralScale? MeasuredScale => Options.Simulation.ViralValues ? Scale : null;

    public double Threshold => Options.Simulation.DetectionThreshold ?? (Scale == ViralScale.Ct ? 40 : 1e-6);

    public double MeanSize => Profile.Sum(MeanCount);

    private bool IsFitHidden => Options.Fit.Infections == InfectionModel.Hidden;

    private string ReferenceRole => ParameterSet.ReferenceRole(Options.Fit, [.. Roles.Zip(Profile.Select(MeanCount))]);

    /// <summary>The parameters, with each covariate's efficacy turned into an effect on the log hazard.</summary>
    public static HouseholdParameters KnownParameters(HouseholdSimulationOptions simulation)
    {
        Dictionary<string, double> Effects(IReadOnlyDictionary<string, double>? given, CovariateEffect side)
        {
            Dictionary<string, double> effects = given?.ToDictionary() ?? [];
            foreach (SimulatedCovariate covariate in simulation.Covariates.Where(
                c => c.EffectOn == side || c.EffectOn == CovariateEffect.Both))
            {
                effects.TryAdd(covariate.Name, Math.Log(1 - covariate.Efficacy));
            }

            return effects;
        }

        return simulation.Parameters with
        {
            BetaSusc = Effects(simulation.Parameters.BetaSusc, CovariateEffect.Susceptibility),
            BetaInf = Effects(simulation.Parameters.BetaInf, CovariateEffect.Infectivity),
        };
    }

    public double CommunityHazard(int role, int day) => alpha[role] * season[role][day];

    public double Susceptibility(SimulatedPerson person) => parameters.PhiOf(Roles[person.Role]) * Multiplier(person, parameters.BetaSusc!);

    public double Infectivity(SimulatedPerson person) => parameters.KappaOf(Roles[person.Role]) * Multiplier(person, parameters.BetaInf!);

    public double ViralValue(int role, SimulatedEpisode episode, int day) => Curves[role].Uncut(day - episode.Start) + episode.Level;

    /// <summary>beta1 + beta2 f.</summary>
    public double Infectiousness(int role, SimulatedEpisode episode, int day) => parameters.Beta1
        + (parameters.Beta2 * responseCurve.At(response == Response.Generation ? day - episode.Start : ViralValue(role, episode, day)));

    public bool IsDetectable(double value) => Scale == ViralScale.Ct ? value <= Threshold : value >= Threshold;

    /// <summary>The same settings, with nothing left that a fit would default differently from the simulator.</summary>
    public HouseholdOptions Matched() => Options with
    {
        Start = Calendar.Start,
        End = Calendar.Start!.Value.AddDays(Calendar.Days - 1),
        Infectiousness = Options.Infectiousness ?? Household.Infectiousness.Viral,
        ViralScale = Scale,
        Curves = allCurves,
        Fit = Options.Fit with
        {
            Roles = Roles,
            InfectiousShape = Options.Fit.InfectiousShape ?? (IsFitHidden ? Options.Simulation.InfectiousPeriod.Shape : null),
            DetectionThreshold = Options.Fit.DetectionThreshold ?? (IsFitHidden ? Options.Simulation.DetectionThreshold : null),
            ReferenceRole = ReferenceRole,
            Susceptibility = [.. Options.Fit.Susceptibility.Union(parameters.BetaSusc!.Keys)],
            Infectivity = [.. Options.Fit.Infectivity.Union(parameters.BetaInf!.Keys)],
        },
    };

    /// <summary>The parameters that a matched fit estimates.</summary>
    public ParameterSet Estimated()
    {
        HouseholdFitOptions fit = Matched().Fit;
        return ParameterSet.Create(
            fit.Priors, response, ParameterSet.OrderRoles(Roles, ReferenceRole), fit.Susceptibility, fit.Infectivity);
    }

    public Dictionary<string, double> Truth()
    {
        ParameterSet set = Estimated();
        return set.Names.Zip(set.ValuesOf(parameters))
            .Where(pair => !double.IsNaN(pair.Second) && (pair.First != "alpha" || alpha.Distinct().Count() == 1))
            .IntersectBy(set.Estimated, pair => pair.First)
            .Concat(HistoryParameters.Truth(Matched(), MeasuredScale, set.Roles))
            .ToDictionary();
    }

    /// <summary>The matched settings, with every true value that the fit estimates drawn from its prior.</summary>
    public HouseholdOptions DrawnFromPriors(RandomStream random)
    {
        ParameterSet set = Estimated();
        HouseholdOptions drawn = Matched() with { Simulation = Options.Simulation with { Parameters = set.Draw(random) } };
        return HistoryParameters.WithDrawnTruth(drawn, MeasuredScale, set.Roles, random);
    }

    private static double MeanCount(IReadOnlyList<double> chances) => chances.Select((chance, count) => chance * count).Sum();

    private double Multiplier(SimulatedPerson person, IReadOnlyDictionary<string, double> effects) =>
        Math.Exp(
            Options.Simulation.Covariates.Where((_, i) => person.Traits[i]).Sum(covariate => effects.GetValueOrDefault(covariate.Name)));
}
