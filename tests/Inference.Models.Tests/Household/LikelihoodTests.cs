using Inference.Models.Household;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

public class LikelihoodTests
{
    private const string Simulation = """
        'start': '2024-01-01', 'end': '2024-02-29', 'immunity': { 'default': { 'shape': 3, 'scale': 4 } },
        'simulation': {
          'households': 6, 'test_interval': INTERVAL, 'infectious_period': { 'shape': 6, 'scale': 1 },
          'covariates': [{ 'name': 'x', 'coverage': { 'default': 0.5 } }],
          'parameters': { 'alpha': 0.01, 'beta1': 0.02, 'beta2': 0.03, 'beta_susc': { 'x': -0.4 }, 'beta_inf': { 'x': 0.7 } } }
        """;

    [Theory]
    [InlineData("'delta': 0.5", 1, "default")]
    [InlineData("'delta': 0.5, 'role_mixing': { 'adult': { 'infant': 3, 'adult': 0 }, 'infant': { 'adult': 0.5 } }", 4, "default")]
    [InlineData("'viral_scale': 'ct', 'max_infections': 2", 3, "default")]
    [InlineData("'infectiousness': 'generation'", 5, "default")]
    [InlineData("'infectiousness': 'constant', 'max_infections': 1", 4, "default")]
    [InlineData("'contact_matrix': [[0,1,2,3,4,5,6],[2,0,1,0,1,1,1],[1,3,0,1,2,1,1],[1,1,1,0,1,1,1],"
        + "[2,1,1,1,0,1,1],[1,1,1,1,1,0,1],[1,1,1,1,1,1,0]]",
        4,
        "default")]
    [InlineData("'delta': 1", 4, "hhbayes")]
    [InlineData("'infectiousness': 'generation'", 3, "hhbayes")]
    public void TheCollapsedLikelihoodEqualsASumOverEveryPersonAndDay(string settings, int interval, string convention)
    {
        string simulation = Simulation.Replace("INTERVAL", FormattableString.Invariant($"{interval}"), StringComparison.Ordinal);
        HouseholdOptions options = Options(
            $"{{ {settings}, {simulation}, 'fit': {{ 'susceptibility': ['x'], 'infectivity': ['x'], 'convention': '{convention}' }} }}");
        options = options with
        {
            Seasonality = new[] { "adult", "infant", "toddler", "elderly" }.Index().ToDictionary(
                role => role.Item,
                role => (IReadOnlyList<double>)[.. Enumerable.Range(0, 60).Select(day => 1.1 + Math.Sin(day + role.Index))]),
        };
        HouseholdTests tests = EnterLateAndLeaveEarly(HouseholdTransmission.Simulate(options, seed: interval).Tests);
        var study = new PreparedStudy(tests, options, seed: 1);
        double[] values = study.Parameters.ValuesOf(options.Simulation.Parameters);
        var parameters = study.Parameters.Blocks.ToDictionary(
            block => block.Name, block =>
                block.Labels is null ? (Expr)values[study.Parameters[block.Name]][0] : values[study.Parameters[block.Name]]);
        var hazards = new Hazards(study);
        hazards.SetParameters(values);
        var random = new RandomStream(1);

        for (int state = 0; state < 5; state++)
        {
            EpisodeDays days = hazards.Days;
            double expected = study.Homes.Sum(home => new DayByDay(tests, home.Members[0].Person.Household, options).LogLikelihood(
                [.. home.Episodes.Select(
                    e => new Dated(e.Member.Person.Id, days.Start[e.Index], days.End[e.Index], days.Immunity[e.Index]))]));
            Expr collapsed = HouseholdModel.LogLikelihood(study, parameters, new DaysAtRisk(study, days.Start, days.End, days.Immunity));
            Assert.True(double.IsFinite(expected));
            Near.Equal(expected, collapsed.Evaluate()[0], 1e-10);
            new DaySampler(study, hazards).Sweep(random);
        }
    }

    [Theory]
    [InlineData("'test_interval': 3", "'viral_scale': 'log10'")]
    [InlineData("'test_interval': 1", "'viral_scale': 'ct'")]
    [InlineData("'test_interval': 4", "'infectiousness': 'generation'")]
    public void TheGradientMatchesFiniteDifferences(string tests, string kind)
    {
        HouseholdOptions options = Options($$"""
            { {{kind}}, 'end': '2024-09-01',
              'simulation': { 'households': 4, {{tests}}, 'parameters': { 'alpha': 0.005 },
                'covariates': [{ 'name': 'x', 'coverage': { 'default': 0.5 }, 'effect_on': 'both' }] } }
            """).WithFitMatchingSimulation();
        var study = new PreparedStudy(HouseholdTransmission.Simulate(options, seed: 1).Tests, options, 1);
        (Model model, EpisodeDays days) = (new(), new(study));
        var parameters = study.Parameters.Blocks.ToDictionary(
            block => block.Name, block => model.Parameter(block.Name, Dist.LogNormal(0, 1), labels: block.Labels));
        model.AddLogDensity(HouseholdModel.LogLikelihood(study, parameters, new DaysAtRisk(study, days.Start, days.End, days.Immunity)));

        Gradients.Check(model, [-4, -3, -5, .. Gradients.RandomPosition(study.Parameters.Names.Count - 3)]);
    }

    // Staggered follow-up makes prevalent episodes, and episodes that outlast a person's tests.
    private static HouseholdTests EnterLateAndLeaveEarly(HouseholdTests tests)
    {
        Participant Cut(Participant person, int number)
        {
            Range kept = (number % 3 * person.Days.Length / 6)..^(number % 4 * person.Days.Length / 10);
            return new()
            {
                Household = person.Household,
                Id = person.Id,
                Role = person.Role,
                Covariates = person.Covariates,
                Days = person.Days[kept],
                Positive = person.Positive[kept],
                Values = person.Values[kept],
                EpisodeIds = person.EpisodeIds[kept],
            };
        }

        return new([.. tests.Participants.Select(Cut)], new(tests.Start, tests.Days), tests.Covariates, tests.Scale);
    }
}
