using Inference.Results;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>What every fit works out from the tests and the settings: roles, classes, parameters and the season.</summary>
internal abstract class StudyFrame
{
    protected StudyFrame(HouseholdTests tests, HouseholdOptions options)
    {
        OptionsCheck.Run(options);
        (Tests, Options, Calendar) = (tests, options, tests.CalendarFor(options));
        Findings = [.. tests.Findings];
        (string Role, double Count)[] census =
            [.. tests.Participants.CountBy(person => person.Role).Select(role => (role.Key, (double)role.Value))];
        Roles = ParameterSet.OrderRoles(
            census.Select(role => role.Role).Concat(options.Fit.Roles), ParameterSet.ReferenceRole(options.Fit, census));
        Findings.AddRange(OptionsCheck.UnknownRoles(options, Roles, simulation: false)
            .Select(text => Found.Input("unused-setting", text + " That entry has no effect.")));

        ViralScale? scale = tests.Scale ?? options.ViralScale;
        Targets = new(tests, options.Fit.Susceptibility, options.Fit.Categories, Findings);
        Sources = new(tests, options.Fit.Infectivity, options.Fit.Categories, Findings);
        Parameters = ParameterSet.Create(options.Fit.Priors, ChooseResponse(scale), Roles, Targets.Names, Sources.Names)
            .With(HistoryParameters.Blocks(options, tests.Scale, Roles));
        Curves = [.. Roles.Select(role => ViralCurve.ForFit(options.Curves, scale, role))];
        Season = Household.Season.ForRoles(options, Roles, Calendar, Findings);
        SummedSeason = Array.ConvertAll(Season, RunningSum);
        Recruitment = new(tests);
    }

    public HouseholdTests Tests { get; }

    public HouseholdOptions Options { get; }

    public StudyCalendar Calendar { get; }

    /// <summary>The reference role comes first.</summary>
    public string[] Roles { get; }

    public ParameterSet Parameters { get; }

    /// <summary>The classes of people by susceptibility.</summary>
    public CovariateClasses Targets { get; }

    /// <summary>The classes of infected people by infectivity.</summary>
    public CovariateClasses Sources { get; }

    /// <summary>S by role and day.</summary>
    public double[][] Season { get; }

    /// <summary>S summed up to each day, by role.</summary>
    public double[][] SummedSeason { get; }

    public List<Finding> Findings { get; }

    /// <summary>The configured curve of each role.</summary>
    public ViralCurve[] Curves { get; }

    public Recruitment Recruitment { get; }

    /// <summary>A person's row in a table of infections, before any is filled in.</summary>
    public Infection Uninfected(Participant person) => new()
    {
        Household = person.Household,
        Person = person.Id,
        Role = person.Role,
        IsIndex = Recruitment.IsThroughCases && Recruitment.IsIndex(person),
        Covariates = Tests.Covariates.Zip(person.Covariates).ToDictionary(),
    };

    private static double[] RunningSum(double[] values)
    {
        double sum = 0;
        return Array.ConvertAll(values, value => sum += value);
    }

    private Response ChooseResponse(ViralScale? scale)
    {
        Infectiousness kind = Options.Infectiousness ?? (Tests.Scale is null ? Infectiousness.Constant : Infectiousness.Viral);
        bool hasTwoRates = (Options.Fit.Priors.Beta2 ?? Options.Fit.Priors.LogBeta2)?.Family != PriorFamily.Fixed;
        if (kind == Infectiousness.Constant && hasTwoRates)
        {
            Findings.Add(Found.Model(
                "assumed-infectiousness",
                $"{(Tests.Scale is null ? "With no viral values, infectiousness" : "Infectiousness")} is taken as constant, "
                + "so the data tell only the sum of beta1 and beta2.").AsNote());
        }
        else if (kind == Infectiousness.Viral && Tests.Scale is null)
        {
            Findings.Add(Found.Model(
                "assumed-infectiousness",
                Invariant($"The tests have no viral values, so infectiousness follows the {scale ?? ViralScale.Log10} curves alone.")));
        }

        return ResponseCurve.Choose(kind, scale);
    }
}
