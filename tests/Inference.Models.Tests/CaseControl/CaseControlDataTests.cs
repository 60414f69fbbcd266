using Inference.Models.CaseControl;
using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Models.Tests.CaseControl;

public class CaseControlDataTests
{
    private const string Header = "exposure,n0_0,n0_1,n1_0,n1_1";
    private static readonly PeopleColumns Columns = new() { Set = "set", Case = "case", Exposures = ["x"] };

    [Fact]
    public void TheShippedCountsAreThoseOfTheReference()
    {
        IReadOnlyList<Exposure> read =
            CaseControlData.FromCounts(Table.Read(TestFiles.InRepository("models/examples/data/lung-cancer.csv")));
        Assert.Equal(3, read.Count);
        foreach (Exposure exposure in read)
        {
            Exposure expected = Oracle.Exposure(exposure.Name.Replace(' ', '_'));
            Assert.Equal(expected.Groups[0].Counts, Assert.Single(exposure.Groups).Counts);
            Assert.Equal((242, expected.OddsRatioPrior), (exposure.Sets, exposure.OddsRatioPrior));
        }
    }

    [Fact]
    public void AControlsColumnJoinsSetsOfSeveralSizes()
    {
        Table table = Table.Parse("exposure,controls,n0_0,n0_1,n0_2,n1_0,n1_1,n1_2\nx,2,1,2,3,4,5,6\nX,1,7,8,,9,10,\n");
        Exposure exposure = Assert.Single(CaseControlData.FromCounts(table));
        Assert.Equal([[7, 8, 9, 10], [1, 2, 3, 4, 5, 6]], exposure.Groups.Select(group => group.Counts.ToArray()));
    }

    [Theory]
    [InlineData(Header + "\nx,1,-2,3,4", "row 2, column 'n0_1'")]
    [InlineData(Header + "\nx,1,2.5,3,4", "'2.5'")]
    [InlineData(Header + "\nx,1,,3,4", "blank")]
    [InlineData(Header + "\nx,0,0,0,0", "no matched set")]
    [InlineData(Header + "\n,1,2,3,4\ny,1,2,3,4", "name of an exposure")]
    [InlineData(Header + "\nx,1,2,3,4\nx,1,2,3,4", "in row 2 too")]
    [InlineData(Header + ",n0_2\nx,1,2,3,4,5", "no column 'n1_2'")]
    [InlineData(Header + ",or_lower\nx,1,2,3,4,5", "no column 'or_upper'")]
    [InlineData(Header + ",or_lower,or_upper\nx,1,2,3,4,5,2", "above its lower end of 5")]
    [InlineData(Header + ",or_lower,or_upper\nx,1,2,3,4,,2", "column 'or_lower'")]
    [InlineData("set,case,x\n1,1,1", "--set, --case and --exposure")]
    public void BadCountsAreRefusedWithTheirPlace(string text, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<InputException>(() => CaseControlData.FromCounts(Table.Parse(text))).Message);

    [Fact]
    public void AMisspeltPriorColumnIsPointedOut()
    {
        Exposure exposure = CaseControlData.FromCounts(Table.Parse(Header + ",low,high\nx,1,2,3,4,1.5,2.5"))[0];
        Assert.Contains("'low', 'high'", Assert.Single(exposure.ReadingFindings.Warnings()));
    }

    [Fact]
    public void BlankExposuresLeaveOutPeopleAndThenSets()
    {
        Table table = Table.Parse(
            """
            set,case,x
            a,control,yes
            b,case,NA
            a,case,yes
            a,control,no
            b,control,no
            c,case,no
            c,control,
            d,case,no
            d,control,
            d,control,yes
            e,control,yes
            """);
        Exposure exposure = CaseControlData.FromPeople(table, Columns)[0];
        Assert.Equal([[0, 1, 0, 0], [0, 0, 0, 0, 1, 0]], exposure.Groups.Select(group => group.Counts.ToArray()));
        Assert.Equal((2, 3, 3), (exposure.Sets, exposure.PeopleLeftOut, exposure.SetsLeftOut));
    }

    [Fact]
    public void AnotherCodingNeedsItsExposedValue()
    {
        Table table = Table.Parse("set,case,x\n1,1,2\n1,0,1\n2,1,2\n2,0,9\n");
        Assert.Contains("--exposed", Assert.Throws<InputException>(() => CaseControlData.FromPeople(table, Columns)).Message);

        Exposure exposure =
            CaseControlData.FromPeople(table, Columns with { ExposedValues = new Dictionary<string, string> { ["X"] = "2" } })[0];
        Assert.Equal([0, 0, 2, 0], exposure.Groups[0].Counts);
        Assert.Contains("all of '1', '9' as no", Assert.Single(exposure.ReadingFindings.Warnings()));

        PeopleColumns absent = Columns with { ExposedValues = new Dictionary<string, string> { ["x"] = "3" } };
        Assert.Contains("no row has the value '3'", Assert.Throws<InputException>(() => CaseControlData.FromPeople(table, absent)).Message);
    }

    [Theory]
    [InlineData("set,case,x\n7,1,1\n7,,0", "row 3, column 'case'")]
    [InlineData("set,case,x\n7,1,1\n,0,0", "row 3, column 'set'")]
    [InlineData("set,case,x\n7,1,1\n7,2,0", "--case-value")]
    [InlineData("set,case,x\n7,1,1\n8,0,0", "no matched set")]
    [InlineData("set,case,x\n7,1,1\n7,0,0\n8,1,11\n8,0,0", "row 4, column 'x'")]
    [InlineData("set,case,y\n7,1,1\n7,0,0", "no column 'x'")]
    public void BadPeopleAreRefusedWithTheirPlace(string text, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<InputException>(() => CaseControlData.FromPeople(Table.Parse(text), Columns)).Message);

    [Fact]
    public void ASetPastTheLimitIsNamed()
    {
        Table table = Table.Parse("set,case,x\nbig,1,1\n" + string.Concat(Enumerable.Repeat("big,0,0\n", 101)));
        Assert.Matches(
            "Set 'big' .* 100 controls", Assert.Throws<InputException>(() => CaseControlData.FromPeople(table, Columns)).Message);
    }
}
