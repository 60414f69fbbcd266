using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

public class RowChoiceTests
{
    private const string Regions = "date,region,n|2024-01-01,North,1|2024-01-01,South,2|2024-01-01,Total,3|"
        + "2024-01-02,North,4|2024-01-02,NA,5|2024-01-02,Total,9";

    [Theory]
    [InlineData("date,n|2024-01-01,2|2024-01-02,3|Grand Total,5", "2,3")]
    [InlineData("date,n|2024-01-01,2|2024-01-02,3|,5", "2,3")]
    [InlineData("date,n|2024-01-01,2|2024-01-02,3|Whole season,5", "2,3")]
    [InlineData("week,n|1,2|2,3|3,7|Gesamt:,14", "2,3,7")]
    [InlineData("week,n|合计,12|1,2|2,3|3,7", "2,3,7")]
    [InlineData("week,n,rate|1,2,0.5|2,4,0.7|Σ,6,0.6", "2,4")]
    [InlineData("name,n,time,m|young,10,100,7|old,30,200,8|Any age,40,300,15", "10,30")]
    [InlineData("age,group,n|young,1,10|young,0,5|old,1,30|old,0,6|All ages,1,40|All ages,0,11", "10,5,30,6")]
    [InlineData("week,n|1,2|2,3|Subtotal,5|3,1|4,1|Subtotal,2|Total,7", "2,3,1,1")]
    [InlineData("name,n,time|smoking,10,100|Total,10,100", "10")]
    [InlineData(Regions, "1,2,4,5")]
    public void TotalsAreLeftOutWhateverTheyAreCalled(string text, string kept)
    {
        Table table = Parse(text);
        Assert.Equal(kept, string.Join(',', table["n"].Texts()));
        Assert.Equal("total-row", Assert.Single(table.Findings).Kind);
        Assert.Equal(text.Count(letter => letter == '|'), Parse(text, new() { KeepTotals = true }).RowCount);
    }

    [Theory]
    [InlineData("week,n|1,2|2,3|3,5")]
    [InlineData("date,n|2024-01-01,1|2024-01-02,2|2024-01-03,3")]
    [InlineData("date,n|2024-01-01,1|2024-01-02,2|,7")]
    [InlineData("name,n|a,1|b,2|c,3")]
    [InlineData("name,n,time|Partial,10,100|Total,12,100")]
    [InlineData("name,n,m|Total hip,5,9|Knee,2,3|All others,1,4")]
    [InlineData("set,n,operation|1,1,Total|1,0,Partial|2,1,Partial|2,0,Total")]
    [InlineData("set,n,operation|1,1,Partial|1,0,Partial|2,1,Partial|2,0,Total")]
    [InlineData("id,n,leukaemia|1,1,ALL|2,0,AML|3,1,CML|4,0,AML")]
    public void DataThatOnlyResembleTotalsAreKept(string text) => Assert.Equal(text.Count(letter => letter == '|'), Parse(text).RowCount);

    [Fact]
    public void RandomTablesLoseNoRowAndTheirTotalsAreFound()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int[][] rows = [.. Enumerable.Range(0, random.Next(3, 12)).Select(_ => new[] { random.Next(1, 30), random.Next(50, 900) })];
            string text = "name,n,time|" + string.Join('|', rows.Select((row, i) => $"place {(char)('a' + i)},{row[0]},{row[1]}"));
            Assert.Equal(rows.Length, Parse(text).RowCount);
            Assert.Equal(rows.Length, Parse($"{text}|the county,{rows.Sum(row => row[0])},{rows.Sum(row => row[1])}").RowCount);
        }
    }

    [Theory]
    [InlineData("1,4", "region=north")]
    [InlineData("1,2,4", "region=North", "Region = South")]
    [InlineData("4", "region=North", "date=2 Jan 2024")]
    [InlineData("3,9", "region=Total")]
    [InlineData("5", "region=NA")]
    [InlineData("2,5", "region!=North", "region!=Total")]
    [InlineData("4", "n=4.0")]
    public void WhereChoosesRows(string kept, params string[] conditions) =>
        Assert.Equal(kept, string.Join(',', Parse(Regions, new() { Where = conditions })["n"].Texts()));

    [Fact]
    public void ChosenRowsKeepTheirNumbers() => Assert.Equal(5, Parse(Regions).Where("region", "North").RowNumber(1));

    [Theory]
    [InlineData("region=Nort", "Did you mean 'North'?")]
    [InlineData("regin=North", "Did you mean 'region'?")]
    [InlineData("region", "COLUMN=VALUE")]
    public void AConditionThatCannotBeMetIsRefused(string condition, string phrase) =>
        Refusal.Says(() => Parse(Regions, new() { Where = [condition] }), phrase);

    [Fact]
    public void AllMissingColumnsAreListedAtOnce() =>
        Refusal.Says(
            () => Parse(Regions).RequireAll(["dat", "n", "regions"]), "'dat'. Did you mean 'date'?", "'regions'. Did you mean 'region'?");

    private static Table Parse(string text, TableOptions options = null) => Table.Parse(text.Replace('|', '\n'), options);
}
