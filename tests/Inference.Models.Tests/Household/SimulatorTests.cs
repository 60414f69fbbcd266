using Inference.Models.Household;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

public class SimulatorTests
{
    [Fact]
    public void CommunityInfectionsFollowTheSeasonRoleAndVaccine()
    {
        HouseholdSimulation study = Simulate("""
            { 'end': '2024-07-21', 'max_infections': 1, 'surveillance': [{ 'day_index': 1, 'cases': 0 }, { 'day_index': 21, 'cases': 50 }],
              'simulation': { 'households': 3000,
                'parameters': { 'alpha': 0.02, 'alpha_by_role': { 'infant': 0.01 }, 'beta1': 0, 'beta2': 0 },
                'covariates': [{ 'name': 'vaccine', 'coverage': { 'adult': 0.5 }, 'efficacy': 0.75 }] } }
            """);

        // The curve rises from 0 to 1 over 21 days, so it sums to 10.5.
        foreach ((string role, string vaccine, double hazard) in new[] { ("adult", "0", 0.02), ("adult", "1", 0.005), ("infant", "0", 0.04),
            ("toddler", "0", 0.1) })
        {
            Infection[] group = [.. study.Infections.Rows.Where(row => row.Role == role && row.Covariates["vaccine"] == vaccine)];
            AssertShare(1 - Math.Exp(-10.5 * hazard), group, row => row.InfectionDay is not null);
        }

        Assert.All(study.Infections.Rows, row => Assert.Null(row.Infector));
        Assert.DoesNotContain("alpha", study.Truth.Keys);
    }

    [Fact]
    public void AHousemateIsExposedFromTheDayAfterInfectionToTheLastInfectiousDay()
    {
        // Only the adult can be infected from outside, on day 2, and is then infectious for exactly 3 days.
        HouseholdSimulation study = Simulate("""
            { 'start': '2024-01-01', 'end': '2024-01-08', 'delta': 1, 'role_mixing': { 'child': { 'adult': 3 }, 'adult': { 'child': 0 } },
              'seasonality': { 'adult': [0, 1, 0, 0, 0, 0, 0, 0], 'child': [0, 0, 0, 0, 0, 0, 0, 0] }, 'infectiousness': 'constant',
              'simulation': { 'households': 3000, 'profile': { 'adult': [0, 1], 'child': [0, 1] },
                'infectious_period': { 'shape': 10000, 'scale': 0.00025 },
                'parameters': { 'alpha': 100, 'beta1': 0.05, 'beta2': 0.05, 'phi': { 'child': 2 } } } }
            """);

        Infection[] children = [.. study.Infections.Rows.Where(row => row.Role == "child")];
        Assert.Equal([null, 3, 4, 5], children.Select(row => row.InfectionDay).Distinct().Order());
        AssertShare(1 - Math.Exp(-3 * 2 * 0.5 * 3 * 0.1), children, row => row.Infector == "1");
    }

    [Fact]
    public void DurationsAndHouseholdsFollowTheDefaults()
    {
        HouseholdSimulation study =
            Simulate("{ 'simulation': { 'households': 1000, 'test_interval': 30, 'parameters': { 'alpha': 0.003 } } }");
        Infection[] episodes = [.. study.Infections.Rows.Where(row => row.InfectionDay is not null)];

        Near.MonteCarlo(3.5, episodes.Average(row => row.InfectiousEnd - row.InfectionDay).Value, 1.76 / Math.Sqrt(episodes.Length));
        Near.MonteCarlo(160.5, episodes.Average(row => row.ResolvedDay - row.InfectiousEnd).Value, 40 / Math.Sqrt(episodes.Length));
        Near.MonteCarlo(4.42, study.Tests.People / 1000.0, 0.75 / Math.Sqrt(1000));
        Assert.Contains(
            episodes.Zip(episodes.Skip(1)),
            pair => pair.First.Person == pair.Second.Person && pair.First.Household == pair.Second.Household);
        Assert.All(episodes.GroupBy(row => (row.Household, row.Person)), person =>
            Assert.All(person.Zip(person.Skip(1)), pair => Assert.True(pair.Second.InfectionDay > pair.First.ResolvedDay)));
    }

    [Theory]
    [InlineData("log10")]
    [InlineData("ct")]
    public void TestsShowTheCurveAtTheDaysSinceInfection(string scale)
    {
        HouseholdSimulation study =
            Simulate($"{{ 'viral_scale': '{scale}', 'max_infections': 1, 'simulation': {{ 'parameters': {{ 'alpha': 0.01 }} }} }}");

        foreach ((Infection row, Participant person) in study.Infections.Rows.Zip(study.Tests.Participants)
            .Where(pair => pair.First.Role == "infant"))
        {
            foreach ((int test, int day) in person.Days.Index())
            {
                bool inEpisode = row.InfectionDay <= day && day <= row.InfectiousEnd;
                double u = day - (row.InfectionDay ?? 0);
                double expected = scale == "ct"
                    ? (inEpisode ? 33.3 + Math.Max(2.11 * (5.06 - u), 1.38 * (u - 5.06)) : 45)
                    : (inEpisode
                        ? Math.Max(
                            0, Math.Log10(2 * Math.Pow(10, 5.84) / (Math.Exp(-2.82 * (u - 4.09)) + Math.Exp(1.01 * (u - 4.09))))) : 0);
                Near.Equal(expected, person.Values[test], 1e-12);
                Assert.Equal(
                    (scale == "ct" ? expected <= 40 : expected > 0, inEpisode ? 1 : 0), (person.Positive[test], person.EpisodeIds[test]));
            }
        }
    }

    [Fact]
    public void DailyTestsBeginAtAHouseholdsFirstPositiveAndMissSomeInfections()
    {
        HouseholdTests tests = Simulate("""
            { 'simulation': { 'households': 200, 'test_interval': 7, 'daily_after_positive': true, 'sensitivity': 0.7, 'episode_ids': false,
              'parameters': { 'alpha': 0.001 } } }
            """).Tests;

        Assert.False(tests.HasEpisodeIds);
        AssertShare(0.7, [.. tests.Households.SelectMany(tests.Of).Where(test => test.Value > 0)], test => test.Positive);
        foreach (IReadOnlyList<HouseholdTest> household in tests.Households.Select(tests.Of))
        {
            int first = household.Where(test => test.Positive).Min(test => (int?)test.Day) ?? 999;
            Assert.Equal(Enumerable.Range(1, 365).Where(day => day % 7 == 1 || day >= first), household.Where(test => test.Person == "1")
                .Select(test => test.Day));
            Assert.True(first == 999 || first % 7 == 1);
        }
    }

    [Fact]
    public void TheWithinHostCurveMatchesASmallFixedStep()
    {
        var standard = ViralCurve.ForFit(new() { Model = CurveModel.Ode }, ViralScale.Log10, "adult");
        var waning = ViralCurve.ForFit(
            Options("{ 'curves': { 'model': 'ode', 'within_host': { 'default': { 'sigma_b': 0.3, 'tau': 4 } } } }").Curves, null, "x");

        // From the classical Runge-Kutta method with 2,000 steps a day, in another language.
        (int, double, double)[] expectations =
            [(0, 0.0000000, 0.0000000), (2, 4.6168456, 4.6168456), (5, 4.0896462, 3.1325128), (8, 3.1665173, 0.0000000),
                (9, 2.0340715, 0.0000000)];
        foreach ((int day, double expected, double expectedWaning) in expectations)
        {
            Near.Equal(expected, standard[day], 1e-6, 1e-6);
            Near.Equal(expectedWaning, waning[day], 1e-6, 1e-6);
        }
    }

    [Fact]
    public void WrittenTablesReadBackAndASeedRepeatsThem()
    {
        HouseholdOptions options = Options("""
            { 'simulation': { 'households': 12, 'test_interval': 2, 'parameters': { 'alpha': 0.004 },
              'covariates': [{ 'name': '=x', 'coverage': { 'default': 0.5 } }] } }
            """).WithFitMatchingSimulation();
        using var folder = new TemporaryFolder();
        HouseholdSimulation study = HouseholdTransmission.Simulate(options, 5);
        study.Tests.Write(folder.PathOf("tests.csv"));
        study.Infections.Write(folder.PathOf("infections.csv"));

        var tests = HouseholdTests.Read(folder.PathOf("tests.csv"), options);

        Assert.Equal(HouseholdTransmission.Simulate(options, 5).Tests.Of("HH11"), tests.Of("HH11"));
        Assert.NotEqual(HouseholdTransmission.Simulate(options, 6).Tests.Of("HH11"), tests.Of("HH11"));
        Assert.Equal(
            study.Tests.Participants.Select(person => person.Covariates[0]), tests.Participants.Select(person => person.Covariates[0]));
        Assert.Equal(
            study.Infections.Rows.Select(row => row with { Covariates = null }),
            InfectionTable.Read(folder.PathOf("infections.csv")).Rows.Select(row => row with { Covariates = null }));
    }

    [Fact]
    public void TruthFromThePriorsFollowsThemAndCoversEveryParameterOfTheFit()
    {
        HouseholdOptions options = Options("""
            { 'viral_scale': 'ct',
              'simulation': { 'households': 1, 'covariates': [{ 'name': 'x', 'coverage': { 'adult': 0.5 }, 'effect_on': 'both' }] } }
            """);
        HouseholdParameters[] truths =
            [.. Enumerable.Range(0, 1000).Select(seed => options.WithTruthFromPriors(seed).Simulation.Parameters)];

        Near.MonteCarlo(-6, truths.Average(truth => Math.Log(truth.Alpha)), 2 / Math.Sqrt(1000));
        Near.MonteCarlo(4.1105, truths.Average(truth => truth.VlSlope.Value), 1.9 / Math.Sqrt(1000));
        Near.MonteCarlo(1, truths.Average(truth => Math.Pow(truth.BetaInf["x"], 2)), Math.Sqrt(2.0 / 1000));
        Assert.All(truths, truth => Assert.Equal(1, truth.Phi["adult"]));
        Assert.Equal(
            "beta1 beta2 alpha vl_midpoint vl_slope phi[elderly] phi[infant] phi[toddler] kappa[elderly] kappa[infant] kappa[toddler] "
            + "beta_susc[x] beta_inf[x]",
            string.Join(' ', HouseholdTransmission.Simulate(options.WithTruthFromPriors(1), seed: 1).Truth.Keys));
    }

    private static HouseholdSimulation Simulate(string json) => HouseholdTransmission.Simulate(Options(json), seed: 11);

    private static void AssertShare<T>(double chance, T[] group, Func<T, bool> counts) =>
        Near.MonteCarlo(chance, (double)group.Count(counts) / group.Length, Math.Sqrt(chance * (1 - chance) / group.Length));
}
