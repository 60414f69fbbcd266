using System.Globalization;
using Inference.Models.Epidemics;
using Inference.Models.Tables;
using Inference.Models.Tests.Tables;

namespace Inference.Models.Tests.Epidemics;

public class PublishedCountsTests
{
    [Theory]
    [InlineData("iso_week.csv", "2023-W42", "2024-W13")]
    [InlineData("year_week.csv", "2023-W42", "2024-W13")]
    [InlineData("grand_total.csv", "2024-01-01", "2024-01-24")]
    public void EachLayoutGivesTheSameSeries(string file, string first, string last)
    {
        EpidemicCounts counts = Case(file, new() { Column = "cases", Sort = true }), expected = Case("new_cases_reference.csv");
        Assert.Equal(expected.Steps.Zip(expected.Counts), counts.Steps.Zip(counts.Counts));
        Assert.Equal((first, last), (counts.Label(1), counts.Label(24)));
        Assert.Empty(counts.Warnings);
    }

    [Fact]
    public void ThousandsAreCounts() => Assert.Equal([160, 390, 800, 1350, 1620, 980, 300], Case("thousands.csv").Counts);

    [Fact]
    public void ACorrectionIsTakenFromTheDaysBefore()
    {
        EpidemicCounts counts = Case("negative_correction.csv");
        Assert.Equal([17, 7, 0, 3], counts.Counts.Skip(16).Take(4));
        Assert.Equal(("corrections", FindingSeverity.Note), (Assert.Single(counts.Findings).Kind, counts.Findings[0].Severity));
        Assert.Equal([4, 0, 0, 0, 1], Read("day,n|1,5|2,2|3,1|4,-4|5,1").Counts);
        Refusal.Says(() => Epidemic.Fit(counts, new() { Observed = CountKind.Prevalence }), "correction", "incidence");
    }

    [Fact]
    public void RunningTotalsAreRecognisedAndTheirDifferencesSumToTheLast()
    {
        var options = new CountOptions { Column = "total_cases" };
        Assert.True(RunningTotals.Check(Case("cumulative_one_correction.csv", options)).IsGrave);
        EpidemicCounts counts = Case("cumulative_one_correction.csv", options with { Cumulative = true });
        Assert.Equal((24, 728), (counts.Counts.Count, counts.Counts.Sum()));
        Assert.Null(RunningTotals.Check(counts));
    }

    [Fact]
    public void SimulatedTotalsAreRecognisedAndSimulatedCountsAreNot()
    {
        var random = new RandomStream(1);
        for (int trial = 0; trial < 300; trial++)
        {
            (double height, double width) = (Math.Exp(Dist.Uniform(3, 9).Draw(random)), Dist.Uniform(3, 15).Draw(random));
            int[] counts = [.. Enumerable.Range(0, (int)(8 * width))
                .Select(t => (int)Dist.Poisson(height / Math.Pow(Math.Cosh((t / width) - 3), 2)).Draw(random))];
            int total = 0, end = 5 + (trial % (counts.Length - 5));
            Assert.True(RunningTotals.Check(new([.. counts.Select(count => total += count)]))?.IsGrave, $"trial {trial}");
            Assert.False(counts[..end].Sum() > 0 && RunningTotals.Check(new(counts[..end])) is { IsGrave: true }, $"trial {trial}");
        }
    }

    [Fact]
    public void ADifferenceOverAGapCoversTheGapAndAFirstTotalFromBeforeIsNoCount()
    {
        EpidemicCounts counts = Read("day,n|1,900|2,910|3,|5,970|6,1000", new() { Cumulative = true });
        Assert.Equal(
            [(1, 10, 1), (4, 60, 3), (5, 30, 1)], counts.Steps.Select((step, i) => (step, counts.Counts[i], counts.StepsCovered(step))));
        Assert.Equal([3, 4], Read("day,n|1,1|2,3|3,6|4,10|5,2", new() { Cumulative = true, From = "3", To = "4" }).Counts);
    }

    [Fact]
    public void AbsentDaysAreRemarkedOnAndCanBeZeros()
    {
        Assert.Contains("--absent zero", Assert.Single(Case("zero_days_omitted.csv").Findings).ForTool().Text);
        IReadOnlyList<double> written = Case("zero_days_written.csv").Counts;
        Assert.Equal(written, Case("zero_days_omitted.csv", new() { Column = "cases", Absent = AbsentSteps.Zero }).Counts);
        Assert.Equal(written, Case("line_list.csv", new() { LineList = "onset" }).Counts);
        Assert.Equal(written.Chunk(7).Select(week => week.Sum()), Case("line_list.csv", new() { LineList = "onset", Step = 7 }).Counts);
    }

    [Theory]
    [InlineData("week,n|202351,1|202352,2|202401,3", "2024-W02")]
    [InlineData("epiweek,n|202052,1|202053,2|202101,3", "2021-W02")]
    [InlineData("YEAR,WEEK,n|2014,52,1|2014,53,2|2015,1,3", "2015-W02")]
    [InlineData("MMWR year,MMWR week,n|2015,51,1|2015,52,2|2016,1,3", "2016-W02")]
    [InlineData("when,n|KW 51/2023,1|KW 52/2023,2|KW 1/2024,3", "2024-W02")]
    [InlineData("month,n|2023-11,1|2023-12,2|2024-01,3", "2024-02-29")]
    [InlineData("year,month,n|2023,11,1|2023,12,2|2024,1,3", "2024-02-29")]
    [InlineData("day,month,year,n|30,12,2023,1|31,12,2023,2|1,1,2024,3", "2024-01-02")]
    [InlineData("year,month,date,n|2023,12,30,1|2023,12,31,2|2024,1,1,3", "2024-01-02")]
    [InlineData("date,n,note|2023-12-30,1,|,,revised|2023-12-31,2,|2024-01-01,3,|,,9", "2024-01-02")]
    [InlineData("week,n|51,1|52,2|1,3", "2")]
    [InlineData("week,n|1,3|51,1|52,2", "2")]
    [InlineData("place,1/30/24,1/31/24,2/1/24|n,1,2,3|m,7,8,9", "2024-02-02")]
    public void TimesRunOnOverTheNewYear(string text, string next)
    {
        EpidemicCounts counts = Read(text, new() { Sort = true });
        Assert.Equal([(1, 1), (2, 2), (3, 3)], counts.Steps.Zip(counts.Counts));
        Assert.Equal((next, 4), (counts.Label(4), counts.StepOf(next)));
    }

    [Fact]
    public void TheCountOfAWeekOrAMonthCoversItsOwnDays()
    {
        // Week 7 of 2024 runs from the 12th to the 18th of February.
        const string Weekly = "week,n|2024-W06,1|2024-W07,2|2024-W08,3|2024-W09,4", Monthly = "month,n|2024-03,1|2024-04,2|2024-05,3";
        Near.Equal(1 + (3 / 7.0), Read(Weekly).StepOf("2024-02-14"), 1e-8);
        Assert.Equal(("2024-W07", "2024-W07"), (Read(Weekly).Label(1.2), Read(Weekly).Label(2)));
        Assert.Equal([2, 3], Read(Weekly, new() { From = "2024-02-14", To = "2024-02-28" }).Counts);
        Assert.Equal("2024-04-15", Read(Monthly).Label(1.5));
        Assert.Equal([2, 3], Read(Monthly, new() { From = "2024-04", To = "2024-05" }).Counts);
        Assert.Equal([1, 2], Read(Monthly, new() { From = "2024-03-01", To = "2024-05-30" }).Counts);
        Assert.Equal(
            [2, 3], Read("date,n|2024-03-31,1|2024-04-01,2|2024-04-30,3|2024-05-01,4", new() { From = "2024-04", To = "2024-04" }).Counts);
    }

    [Theory]
    [InlineData("week_start,n|2024-01-07,1|2024-01-14,2", true)]
    [InlineData("date,n|2024-01-01,1|2024-01-08,2", true)]
    [InlineData("date,n|2024-01-01,1|2024-02-01,2", true)]
    [InlineData("week_ending,n|2024-01-01,1|2024-01-08,2", false)]
    [InlineData("date,n|2024-01-06,1|2024-01-13,2", false)]
    [InlineData("start,n|2024-01-01,1|2024-01-02,2", false)]
    public void DatesThatSeemToStartTheirStepsAreRemarkedOn(string text, bool remarked) =>
        Assert.Equal(remarked, Read(text).DatedByStart is not null);

    [Theory]
    [InlineData("2023-03-05", "--from")]
    [InlineData("2025-03-05", "--to")]
    public void ACaseFarFromAllOthersIsNamed(string stray, string flag)
    {
        string list = "onset|" + string.Concat(Enumerable.Range(10, 15).Select(day => $"2024-03-{day}|"));
        EpidemicCounts Cases(string text) => EpidemicCounts.Read(Table.Parse(text.Replace('|', '\n')), new() { LineList = "onset" });
        Assert.Empty(Cases(list + "2024-02-28").Findings);
        string warning = Assert.Single(Cases(list + stray).Findings).ForTool().Text;
        Assert.All(["row 17", stray, flag], phrase => Assert.Contains(phrase, warning));
        Refusal.Says(() => Cases(list + "2048-03-05"), "2024-03-10 to 2048-03-05", "mistyped");
    }

    [Theory]
    [InlineData("1/30/24,1/31/24,2/1/24")]
    [InlineData("2024-W01,2024-W02,2024-W03")]
    [InlineData("20240130,20240131,20240201")]
    public void TheRowThatIsAskedForIsNotTakenForTheHeader(string dates)
    {
        string text = $"State,Country,Lat,{dates}\n,Chad,15.4,7,8,9\n,Mali,17.5,1,2,3\n,Togo,8.6,4,5,6";
        Assert.All([text, text.Replace(',', ';').Replace('.', ',')], form => Assert.Equal(
            [1, 2, 3], EpidemicCounts.Read(Table.Parse(form, new() { ExpectedColumns = ["Mali"] }), new() { Column = "Mali" }).Counts));
    }

    [Fact]
    public void ALineListMayHaveExcelsSerialDates()
    {
        var counts = EpidemicCounts.Read(Table.Parse("onset\n45292\n45294\n45294"), new() { LineList = "onset" });
        Assert.Equal([1, 0, 2], counts.Counts);
        Assert.Equal("2024-01-01", counts.Label(1));
    }

    [Fact]
    public void IsoWeeksAreThoseOfDotNet()
    {
        for (var day = new DateTime(1999, 12, 1); day.Year < 2030; day = day.AddDays(3))
        {
            Assert.Equal(
                string.Create(CultureInfo.InvariantCulture, $"{ISOWeek.GetYear(day)}-W{ISOWeek.GetWeekOfYear(day):00}"),
                Weeks.Label(DateOnly.FromDateTime(day).DayNumber, WeekSystem.Iso));
        }
    }

    [Fact]
    public void SeveralRowsForATimeAreChosenAmongOrAddedUp()
    {
        const string Text = "day,region,n|1,a,1|1,b,2|2,a,3|2,b,4";
        Refusal.Says(() => Read(Text), "--where 'region=a'", "--sum");
        Refusal.Says(() => Read("day,deaths,n|1,0,1|1,1,2|2,2,3"), "time: add them up with --sum");
        Refusal.Says(() => Read("day,n|1,1|2,2|,5"), "row 4", "--where 'day!='");
        Assert.Equal([3, 7], Read(Text, new() { Sum = true }).Counts);
        Assert.Equal([4, 3, 2, 1], Read("day,n|4,1|3,2|2,3|1,4").Counts);
    }

    [Theory]
    [InlineData("year,week,n|2023,52,1|2023,53,2", null, "a week of 2023, from 1 to 52")]
    [InlineData("day,n|1,1|2,2", "2024-01-01", "the times of the counts are numbers")]
    [InlineData("date,n|2024-01-01,1|2024-01-02,2", "2025-01-01", "between --from and --to")]
    public void ATimeThatCannotBeIsRefused(string text, string? from, string phrase) =>
        Refusal.Says(() => Read(text, new() { From = from }), phrase);

    private static EpidemicCounts Case(string file, CountOptions options = null) =>
        EpidemicCounts.Read(Table.Read(TestFiles.Reference($"cases/{file}")), options ?? new() { Column = "cases" });

    private static EpidemicCounts Read(string text, CountOptions options = null) =>
        EpidemicCounts.Read(Table.Parse(text.Replace('|', '\n')), (options ?? new()) with { Column = "n" });
}
