using Inference.Models.Epidemics;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Epidemics;

public class CountsTests
{
    [Theory]
    [InlineData("date,n|2024-02-27,1|2024-02-28,2|2024-03-02,3", "1 day", 5, "2024-03-03")]
    [InlineData("n,onset|1,2024-01-01|2,2024-01-08|3,2024-01-29", "7 days", 5, "2024-02-05")]
    [InlineData("date,n|2023-11-01,1|2023-12-01,2|2024-02-01,3", "1 month", 4, "2024-03-01")]
    [InlineData("date,n|2024-01-31,1|2024-02-29,2|2024-04-30,3", "1 month", 4, "2024-05-31")]
    [InlineData("date,n|45292,1|45293,2|45295,3", "1 day", 4, "2024-01-05")]
    [InlineData("day,n|20240130,1|20240131,2|20240201,3", "1 day", 3, "2024-02-02")]
    [InlineData("week,n|0,1|1,2|4,3", "1 step", 5, "5")]
    [InlineData("week,n|9,NA|10,1|11,2|12,|13,3", "1 step", 4, "14")]
    [InlineData("n|1|2|3", "1 step", 3, "4")]
    public void TimesBecomeStepsAndGapsAreKept(string text, string length, double last, string next)
    {
        EpidemicCounts counts = Read(text);
        Assert.Equal([1, 2, last], counts.Steps);
        Assert.Equal([1, 2, 3], counts.Counts);
        Assert.Equal((length, next), (counts.StepLength, counts.Label(last + 1)));
    }

    [Theory]
    [InlineData("date,n|2024-01-02,1|2024-01-01,2", "row 3", "out of order")]
    [InlineData("date,n|2024-01-01,1|2024-01-02,2|2024-01-01,2", "row 4", "repeated from row 2")]
    [InlineData("day,n|1,1|2,-2", "row 3", "-2")]
    [InlineData("day,n|1,1|2,2.5", "row 3", "whole number")]
    [InlineData("day,n|1,1|,2", "row 3", "day")]
    [InlineData("day,n|0.5,1|1,2", "row 2", "--step")]
    [InlineData("day,n|1,0|2,0", "no count above 0", "no epidemic")]
    [InlineData("day,n|1,4", "too few counts", "from 2")]
    public void ASeriesThatCannotBeFittedIsRefused(string text, string place, string cause)
    {
        string message = Assert.Throws<InputException>(() => Read(text)).Message;
        Assert.Contains(place, message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("date,n|2024-01-01,1|2024-01-08,2|2024-01-16,3|2024-01-22,3", "7 steps apart")]
    [InlineData("day,n|7,1|14,2|21,3", "7 steps apart")]
    [InlineData("woche,n|3,1|4,2|5,3", "taken to number the steps")]
    [InlineData("deaths,n|0,1|4,2|1,3", "each row is taken to be one step")]
    [InlineData("day,n|1,1|2,|3,3", "missing")]
    public void WhatWasAssumedIsSaid(string text, string phrase) => Assert.Contains(phrase, Assert.Single(Read(text).Warnings));

    [Fact]
    public void RowsAreSortedOnRequest()
    {
        var counts = EpidemicCounts.FromTable(Table.Parse("date,n\n2024-01-22,3\n2024-01-01,1\n2024-01-08,2"), "n", sort: true);
        Assert.Equal([(1, 1), (2, 2), (4, 3)], counts.Steps.Zip(counts.Counts));
        Assert.Equal("2024-01-01", counts.Label(1));
    }

    [Fact]
    public void TheLengthOfAStepCanBeGiven() => Assert.Equal([1, 2, 3.5], Read("day,n|7,1|14,2|24.5,3", step: 7).Steps);

    private static EpidemicCounts Read(string text, double? step = null) =>
        EpidemicCounts.FromTable(Table.Parse(text.Replace('|', '\n')), "n", step: step);
}
