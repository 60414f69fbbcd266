using Inference.Models.Household;
using Inference.Models.Tables;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

public class TableLayoutTests
{
    private static readonly (string, int, bool)[] Expected = [("1", 0, true), ("1", 3, true), ("2", 0, false), ("2", 3, true)];

    [Theory]
    [InlineData("HouseholdID,participant,study_day,result", "H,1,0,pos H,1,3,pos H,2,0,neg H,2,3,pos", "")]
    [InlineData("a,b,c,d", "H,1,0,1 H,1,3,1 H,2,0,0 H,2,3,1", "'household': 'a', 'person': 'b', 'time': 'c', 'result': 'd'")]
    [InlineData("hh_id,person_id,pcr_day0,pcr_day3,pcr_day7", "H,1,1,1, H,2,0,1,", "")]
    [InlineData("hh_id,person_id,swab1,day1,swab2,day2", "H,1,1,0,1,3 H,2,0,0,1,3", "'result': 'swab*', 'time': 'day*'")]
    [InlineData("hh_id,member,day,flu", "H,1,0,P H,1,3,P H,2,0,N H,2,3,P", "'result': 'flu'")]
    [InlineData("hh_id,member,day,culture", "H,1,0,A H,1,3,B H,2,0,0 H,2,3,a H,2,5,NA", "'result': 'culture=A,B'")]
    [InlineData("hh_id,member,d0,d3", "H,1,2,2 H,2,1,2", "'result': 'd*=2'")]
    [InlineData("hh_id,member,day,result", "H,1,0,1 H,1,3,1 H,2,0,NA H,2,3,1", "'blank_is_negative': true")]
    [InlineData("hh_id,member,visit,result,t1,t2", "H,1,V1,1,0,3 H,1,V2,1,0,3 H,2,V1,0,0,3 H,2,V2,1,0,3", "'time': 't*'")]
    public void EveryLayoutGivesTheSameTests(string header, string rows, string columns) =>
        Assert.Equal(
            Expected, Read(header, rows, $"'columns': {{ {columns} }}").Of("H").Select(test => (test.Person, test.Day, test.Positive)));

    [Fact]
    public void VisitsTakeTheirDatesAndValuesFromColumnsOfTheirOwn()
    {
        HouseholdTests tests = Read(
            "hh_id,person_id,date_1,ct_1,date_2,ct_2",
            "H,1,2024-03-01,21.5,2024-03-05,Undetermined H,2,2024-03-02,,2024-03-06,33",
            "'viral_load': 'ct_*', 'columns': { 'time': 'date_*' }");

        Assert.Equal(
            [(1, true, 21.5), (5, false, 45), (6, true, 33.0)], tests.Of("H").Select(test => (test.Day, test.Positive, test.Value!.Value)));
    }

    [Theory]
    [InlineData("hh_id,member,day,result", "H,1,0,1 H,2,0,NA H,2,3,1", "", "--blank-is-negative")]
    [InlineData("hh_id,member,swab1,swab2", "H,1,1,1 H,2,0,1", "'result': 'swab*'", "are taken as days")]
    [InlineData("hh_id,member,day,flu", "H,1,0,A H,2,0,none H,2,3,failed", "'result': 'flu=A'", "'failed'")]
    public void AReadingThatMayBeWrongGetsAWarning(string header, string rows, string columns, string phrase) => Assert.Contains(
        Read(header, rows, $"'columns': {{ {columns} }}").Findings,
        finding => finding.Severity != FindingSeverity.Note && finding.ForTool().Text.Contains(phrase, StringComparison.Ordinal));

    [Fact]
    public void HousematesWhoShareAnIdGetAWarning()
    {
        string rows = string.Concat(Enumerable.Range(1, 12).Select(day => $"H,child,{day},0 H,child,{day},0 H,mother,{day},1 "));

        Assert.Contains(
            Read("hh_id,member,day,result", rows, "").Warnings, text => text.StartsWith("12 of 36 tests repeat", StringComparison.Ordinal));
    }

    [Fact]
    public void ASuggestedColumnHoldsTheRightKindOfValues() => Refused(
        () => Read("hh_id,indid,site,npsdatecol,hiv_status,qpcr", "H,a,north,2017-01-18,negative,3.5", ""),
        "--person indid", "--time npsdatecol", "name it with --result COLUMN");

    [Fact]
    public void ACodeThatNoResultHasIsRefused() =>
        Refused(() => Read("hh_id,member,day,flu", "H,1,0,A H,2,0,0", "'columns': { 'result': 'flu=A,C' }"), "is 'C'");

    [Fact]
    public void VisitsTakeTheirDatesFromATableOfHouseholds()
    {
        Table swabs = TableOf("hh_id,member,visit,result", "A,0,1,1 A,0,2,0 B,0,1,1 B,0,2,1 B,0,0,1");
        Table homes = TableOf("hh_id,date_2,date_1", "B,,2024-03-03 A,2024-03-05,2024-03-01");

        var tests = HouseholdTests.FromTables(swabs, [homes], Options("{ 'fit': { 'columns': { 'time': 'date_*' } } }"));

        Assert.Equal([(1, true), (5, false), (3, true)], tests.Households.SelectMany(tests.Of).Select(test => (test.Day, test.Positive)));
        Assert.StartsWith("Tests at a visit with no time, which are left out: 2", Assert.Single(tests.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void NoCaseAmongContactsStillHasAnInterval()
    {
        // Three households that are all alike count as three people: Wilson's upper end is then z² / (3 + z²).
        SecondaryAttackRate rate =
            AttackRates.AmongContacts(TableOf("hh_id,index,result", "A,1,1 A,0,0 A,0,0 B,1,1 B,0,0 C,1,1 C,0,0")).Secondary;

        Assert.Equal(3.841459 / 6.841459, rate.Upper!.Value, 6);
    }

    [Fact]
    public void ASpoiltCellInOneVisitIsNamed() =>
        Refused(() => Read("hh_id,member,pcr_day0,pcr_day3", "H,1,1,1 H,2,0,weak", ""), "row 3, column 'pcr_day3'", "'weak'");

    [Fact]
    public void NumberedVisitsAreNotTakenForDays() =>
        Refused(() => Read("hh_id,person_id,swab1,swab2", "H,1,1,1 H,2,0,1", ""), "--result 'swab*'");

    [Fact]
    public void DayZeroMovesNeitherTheSeasonNorTheLinks()
    {
        const string Rows = "H,a,adult,{0},0 H,a,adult,{1},1 H,b,adult,{0},0 H,b,adult,{1},0 H,b,adult,{2},1";
        IEnumerable<(int, double)> Links(int first)
        {
            string settings = $"{{ 'surveillance': [{{ 'day_index': {first}, 'cases': 9 }}, {{ 'day_index': {first + 3}, 'cases': 1 }}] }}";
            HouseholdTests tests = TestsOf("", string.Format(null, Rows, first, first + 1, first + 2), settings);
            return HouseholdTransmission.WhoInfectedWhom(tests, Options(settings)).Links(0)
                .Select(link => (link.Day - first, link.Probability));
        }

        Assert.Equal(Links(1), Links(0));
    }

    [Fact]
    public void PeopleAndHouseholdsAreJoinedByTheirIds()
    {
        HouseholdOptions options =
            Options("{ 'fit': { 'susceptibility': ['arm'], 'columns': { 'age_bands': [5, 18], 'index': 'member=0' } } }");
        Table swabs = TableOf("person_id,day_index,test_result", "p,1,1 q,1,0 r,1,0 q,2,1");
        Table people = TableOf("person_id,hh_id,age,member", "r,B,,1 q,A,17.9,1 p,A,18,0 s,B,3,0");

        var tests = HouseholdTests.FromTables(swabs, [people, TableOf("hh_id,arm", "B,masks A,control")], options);

        Assert.Equal(
            [("A", "p", "18+", "control", true), ("A", "q", "5-17", "control", false), ("B", "r", "unknown", "masks", false)],
            tests.Participants.Select(person => (person.Household, person.Id, person.Role, person.Covariates[0], person.IsIndex)));
        Assert.Contains(tests.Findings, finding => finding.Kind == "unjoined-rows");
        Refused(() => HouseholdTests.FromTables(swabs, [TableOf("person_id,hh_id", "p,A p,B")]), "row 3", "the same ids stand in row 2");
        Refused(() => HouseholdTests.FromTables(swabs, [TableOf("person_id,hh_id", "p,A q,A")]), "'r' is not in the table");
    }

    [Fact]
    public void ABlankCovariateKeepsItsPersonAtTheOthersMean()
    {
        PreparedStudy study =
            Prepare(",x", "H,a,adult,1,0,1 H,a,adult,2,1, H,b,adult,1,0, H,c,adult,1,0,0", "{ 'fit': { 'susceptibility': ['x'] } }");

        Assert.Equal([1, 0.5, 0], study.Homes[0].Members.Select(member => study.Targets.Values[member.TargetClass][0]));
        Assert.Contains(
            "blank for 1 of 3 people", study.Findings.Single(finding => finding.Kind == "blank-covariate").Text, StringComparison.Ordinal);
    }

    [Fact]
    public void AMarkedIndexCaseIsNeverAtRiskBeforeItsIllness()
    {
        PreparedStudy study = Prepare(
            ",first",
            "A,1,adult,1,0,1 A,1,adult,3,1,1 A,2,adult,1,0,0 A,2,adult,3,0,0 B,1,adult,1,0,1 B,1,adult,3,0,1",
            "{ 'max_infections': 1, 'fit': { 'columns': { 'index': 'first' } } }");

        Assert.Equal("2", Assert.Single(study.Homes.SelectMany(home => home.Spells)).Member.Person.Id);
    }

    [Theory]
    [InlineData("household,index,result", "A,1,1 A,0,1 A,0,0 B,1,1 B,0,0 C,1,1 C,0,1 C,0,0")]
    [InlineData("hh_id,index,positive", "A,index,1 A,contact,1 A,contact,0 B,index,1 B,contact,0 C,index,0 C,contact,1 C,contact,0")]
    [InlineData("index,contact,result", "A,x,1 A,y,0 B,x,0 C,x,1 C,y,0")]
    public void ContactsAloneGiveASecondaryAttackRate(string header, string rows)
    {
        var rates = AttackRates.AmongContacts(TableOf(header, rows));

        Assert.Equal((2, 5, 0.4), (rates.Secondary.Cases, rates.Secondary.Susceptible, rates.Secondary.Rate));
        Assert.Equal((2, 5), (rates.Primary.Infected, rates.Primary.People));
    }

    [Fact]
    public void PeopleWhoLiveAloneGetWilsonsInterval()
    {
        var table = new InfectionTable(
            Enumerable.Range(0, 20)
                .Select(i => new Infection { Household = $"{i}", Person = "1", Role = "a", InfectionDay = i < 5 ? 1 : null }),
            hasInfectors: false);

        PrimaryAttackRate rate = AttackRates.From(table).Primary;

        // prop.test(5, 20, correct = FALSE) in R.
        Assert.Equal((0.1119, 0.4687), (Math.Round(rate.Lower, 4), Math.Round(rate.Upper, 4)));
    }

    private static HouseholdTests Read(string header, string rows, string fit) =>
        HouseholdTests.FromTable(TableOf(header, rows), Options($"{{ 'fit': {{ {fit} }} }}"));
}
