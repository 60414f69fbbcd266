using Inference.Models.Household;
using Inference.Models.Tables;
using Inference.Results;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

public class PreparationTests
{
    private const string Pair = "H,a,adult,1,0 H,a,adult,2,1 H,b,child,1,0 H,b,child,2,0";

    [Theory]
    [InlineData("6", ViralScale.Log10, 6, 0)]
    [InlineData("15.5", ViralScale.Ct, 15.5, 45)]
    [InlineData("1000", ViralScale.Copies, 3, 0)]
    public void TheScaleFollowsTheLargestValueAndANegativeWithoutOneIsAtTheLimit(string value, ViralScale scale, double read, double limit)
    {
        HouseholdTests tests =
            TestsOf(
                ",pcr_sample", $"H,a,adult,1,1,{value} H,a,adult,2,0, H,a,adult,3,0,Undetermined H,a,adult,4,1,ND H,a,adult,5,0,{value}");

        Assert.Equal(scale, tests.Scale);
        Assert.Equal([read, limit, limit, null, read], tests.Of("H").Select(test => test.Value));
        Assert.Contains("is taken as", Assert.Single(tests.Notes), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("2", "5", 5)]
    [InlineData("38", "25", 25)]
    [InlineData("", "25", 25)]
    public void TwoTestsOnOneDayMerge(string negative, string positive, double higher)
    {
        HouseholdTest test = Assert.Single(TestsOf(",pcr_sample", $"H,a,adult,3,1,{positive} H,a,adult,3,0,{negative}").Of("H"));

        Assert.Equal((true, higher), (test.Positive, test.Value.Value));
    }

    [Fact]
    public void PositivesUnderFourteenDaysApartAreOneEpisodeAndNeighbouringTestsBoundIt()
    {
        PreparedStudy study = Prepare("", """
            H,a,adult,10,1 H,a,adult,15,0 H,a,adult,23,1 H,a,adult,26,0 H,a,adult,33,0 H,a,adult,37,1
            H,b,adult,12,0 H,b,adult,60,0
            """, "{ 'immunity': { 'default': { 'shape': 2, 'scale': 5 } } }");

        Assert.Equal(
            [(new(4, 10), new(23, 25), true), (new DayRange(34, 37), new DayRange(37, 43), false)],
            study.Episodes.Select(episode => (episode.Start, episode.End, episode.Before is null)));
        Assert.Equal([new(25, 36), new DayRange(13, 60)], study.Homes[0].Spells.Select(spell => spell.Possible));
    }

    [Fact]
    public void RowOrderDoesNotMatter()
    {
        HouseholdOptions options =
            Options("{ 'end': '2024-09-01', 'simulation': { 'households': 11, 'test_interval': 3, 'parameters': { 'alpha': 0.005 } } }");
        using var folder = new TemporaryFolder();
        HouseholdTransmission.Simulate(options, seed: 1).Tests.Write(folder.PathOf("tests.csv"));
        string[] lines = File.ReadAllLines(folder.PathOf("tests.csv"));
        double[] Draws(IEnumerable<string> rows) => HouseholdTransmission
            .Fit(HouseholdTests.FromTable(TableOf(lines[0], string.Join(' ', rows))), null,
                new SampleOptions { Seed = 1, Chains = 1, Draws = 5, Warmup = 10 })
            .Posterior.Draws("beta1");

        Assert.Equal(Draws(lines[1..]), Draws(lines[1..].Reverse()));
    }

    [Fact]
    public void CovariatesMayBeNumbersAnswersOrCategories()
    {
        PreparedStudy study = Prepare(
            ",age,vaccinated,arm",
            "H,a,child,1,0,0.5,yes,masks H,a,child,2,1,0.5,Y,Masks H,b,child,1,0,2,no,control H,c,,1,0,1,no,soap",
            "{ 'fit': { 'susceptibility': ['age', 'arm'], 'infectivity': ['vaccinated'] } }");

        Assert.Equal(["child", "unknown"], study.Roles);
        Assert.Equal(["age", "arm=masks", "arm=soap"], study.Targets.Names, StringComparer.OrdinalIgnoreCase);
        Assert.Equal([[0.5, 1, 0], [2, 0, 0], [1, 0, 1]], study.Targets.Values);
        Assert.Equal([[1.0]], study.Sources.Values);
        Assert.Contains(study.Findings.Warnings(), warning => warning.Contains("person c of household H", StringComparison.Ordinal));
    }

    [Fact]
    public void SurveillanceIsInterpolatedHeldBeyondItsEndsAndScaledWithinTheStudy()
    {
        IReadOnlyList<SurveillanceCount> counts =
            HouseholdOptions.ReadSurveillance(TableOf("date,cases", "2024-01-07,100 2024-01-02,0 2024-01-04,40"));

        double[][] season = Season.ForRoles(new() { Surveillance = counts }, ["adult"], new(new(2024, 1, 1), 6), []);

        Assert.Equal([0, 0, 0.25, 0.5, 0.75, 1], season[0][1..].Select(value => Math.Round(value, 12)));
    }

    [Fact]
    public void ASurveillanceOfZeroIsFineWhereAHousemateCanBeTheSource()
    {
        string options = "{ 'surveillance': [{ 'day_index': 3, 'cases': 5 }, { 'day_index': 4, 'cases': 0 }] }";
        HouseholdTests tests = TestsOf("", "H,a,adult,4,0 H,a,adult,7,1 H,b,adult,1,0 H,b,adult,5,1 H,b,adult,6,0", options);

        TransmissionLink link =
            Assert.Single(HouseholdTransmission.WhoInfectedWhom(tests, Options(options)).Links(0), link => link.Target == "a");

        Assert.Equal(("b", 5, 1.0), (link.Source, link.Day, Math.Round(link.Probability, 9)));
    }

    [Theory]
    [InlineData("", "H,a,adult,1,0 H,a,child,2,1", "{}", "person a of household H has the role 'child' here, but 'adult' in row 2")]
    [InlineData("", Pair, "{ 'start': '2024-01-01', 'end': '2024-01-01' }", "person a of household H is on day 2 (2024-01-02), after")]
    [InlineData(",x", "H,a,adult,1,0,1 H,a,adult,2,1,2", "{ 'fit': { 'infectivity': ['x'] } }", "one value for each person")]
    [InlineData(",x", "H,a,r,1,1,1 H,b,r,1,0,2 H,c,r,1,0,3 H,d,r,1,0,4o", "{ 'fit': { 'infectivity': ['x'] } }", "person d of household H")]
    [InlineData("", Pair, "{ 'surveillance': [{ 'day_index': 1, 'cases': 4 }, { 'day_index': 2, 'cases': 0 }] }",
        "infected person a of household H on day 2")]
    [InlineData("", Pair, "{ 'surveillance': [{ 'date': '2024-01-01', 'cases': 4 }] }", "--start")]
    [InlineData("", "H,a,adult,1,0 H,a,adult,2,0", "{}", "no infection")]
    [InlineData("", "H,a,adult,1,1 H,a,adult,200,1", "{ 'max_infections': 1 }", "person a of household H has 2 episodes")]
    [InlineData(",episode_id", "H,a,adult,1,1,1 H,a,adult,2,1,2", "{}", "no day of immunity")]
    [InlineData(",episode_id", "H,a,adult,1,1,1 H,a,adult,9,1,2 H,a,adult,19,1,1", "{}", "Episode 1 of person a of household H")]
    [InlineData("", Pair, "{ 'contact_matrix': [[0]] }", "Household H has 2 people")]
    [InlineData("", Pair, "{ 'seasonality': { 'adult': [1, 1] } }", "no series for the role \"child\"")]
    public void WhatTheModelCannotExplainIsNamed(string columns, string rows, string options, string phrase) =>
        Refused(() => HouseholdTransmission.Fit(TestsOf(columns, rows, options), Options(options)), phrase);

    [Fact]
    public void ADateBeforeTheStartIsNamed() => Refused(
        () => HouseholdTests.FromTable(
            TableOf("hh_id,person_id,role,date,test_result", "H,a,adult,2024-06-30,1"), new() { Start = new(2024, 7, 1) }),
        "person a of household H",
        "2024-06-30");

    [Theory]
    [InlineData("", "H,a,adult,1,1 H,a,adult,20,1", "too early for the immunity assumed: 1")]
    [InlineData("", Pair + " H,b,child,3,", "no test_result, which are left out: 1 (person b of household H)")]
    [InlineData("", Pair + " H,b,child,400,0", "mistyped")]
    [InlineData(",episode_id", "H,a,adult,1,1,1 H,b,adult,1,1,0", "start no episode: 1 (person b of household H)")]
    [InlineData(",pcr_sample", "H,a,adult,1,0,0 H,a,adult,2,1,30", "more virus in negative tests")]
    public void WhatIsDoubtfulGetsAWarning(string columns, string rows, string phrase) =>
        Assert.Contains(Prepare(columns, rows).Findings.Warnings(), warning => warning.Contains(phrase, StringComparison.Ordinal));

    [Theory]
    [InlineData("H,a,adult,1,1")]
    [InlineData("H,a,adult,1,0 H,a,adult,2,1")]
    [InlineData("H,a,adult,1,1 H,b,adult,1,0 H,b,adult,4,0")]
    public void TheSmallestStudiesAreFitted(string rows)
    {
        HouseholdFit fit = HouseholdTransmission.Fit(TestsOf("", rows), null, new SampleOptions { Seed = 1, Chains = 1, Draws = 500 });

        Assert.InRange(fit.Parameters["beta1"].Median, Math.Exp(-5.4), Math.Exp(-4.6));
        Assert.Equal(1, fit.WhoInfectedWhom().Infections.Rows.Count(row => row.InfectionDay is not null));
    }

    [Fact]
    public void RolesThatLookLikeIndicesOrHoldPunctuationKeepTheirOwnEstimates()
    {
        HouseholdTests tests = TestsOf("", "H,a,adult,1,1 H,b,1,1,0 H,b,1,2,1 H,c,2,1,0 H,c,2,300,0 H,d,\"[5,17]\",1,0");

        HouseholdFit fit = HouseholdTransmission.Fit(tests, null, new SampleOptions { Seed = 1, Chains = 1, Draws = 50 });

        Assert.Equal(["adult", "1", "2", "[5,17]"], fit.Roles);
        Assert.All(fit.Roles.Skip(1).Index(), role => Near.Equal(
            Enumerable.Range(0, 50)
                .Average(draw => fit.Posterior.Values("phi", draw)[role.Index]), fit.Parameters[$"phi[{role.Item}]"].Mean, 1e-12));
    }

    [Fact]
    public void RolesInAConfigMatchInAnyLetterCase()
    {
        PreparedStudy study = Prepare(
            "", Pair, "{ 'role_mixing': { 'ADULT': { 'Child ': 3 } }, 'fit': { 'reference_role': 'CHILD', 'roles': ['Adult'] } }");

        Assert.Equal(["child", "adult"], study.Roles);
        Assert.Equal(3, study.Homes[0].Contacts[0, 1]);
        Assert.Empty(study.Findings.Warnings());
    }

    [Fact]
    public void TestsReadWithOtherOptionsAreRefused() =>
        Refused(() => HouseholdTransmission.Fit(TestsOf(",ct", "H,a,adult,1,1,30"), Options("{ 'fit': { 'viral_load': 'ct' } }")),
            "options of the fit");

    [Fact]
    public void FillingUsesTheCurveFromAnEpisodesFirstDayAndKeepsAllElse()
    {
        Table table = TableOf(
            Header + ",pcr_sample,note",
                "H,a,adult,4,1,,007 H,a,adult,1,0,,x H,a,adult,2,1,38.5, H,a,adult,9,1,ND, H,a,adult,22,1,, H,b,child,3,1,,");

        FilledTests filled = HouseholdTransmission.Fill(table, Options("{ 'curves': { 'ct': { 'child': { 'c_peak': 20 } } } }"));

        Assert.Equal([37.5, 45, 38.5, 35.4, 45, 27.5], filled.Table["pcr_sample"].Numbers().Select(value => Math.Round(value, 9)));
        Assert.Equal((4, 1, "007"), (filled.FromCurves, filled.AtDetectionLimit, filled.Table["note"].Text(0)));
    }
}
