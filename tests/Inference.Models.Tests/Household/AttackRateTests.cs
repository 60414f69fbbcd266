using Inference.Models.Household;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

public class AttackRateTests
{
    private const string Columns = "hh_id,person_id,role,infection_time,infector_id,susceptible_at_start";

    // A: a chain 1 -> 2 -> 3, with 2 infected again. B: tied index cases, and a case from outside. C: no infection.
    // D: a person immune at entry, and an infector whose id is that of an index case in another household.
    private static readonly InfectionTable Infections = InfectionTable.FromTable(TableOf(Columns, """
        A,1,adult,5,,1 A,2,child,7,1,1 A,2,child,200,1,1 A,3,child,9,2,1 A,4,adult,,,1
        B,1,adult,3,,1 B,2,adult,3,,1 B,3,child,4,2,1 B,4,child,50,,1
        C,1,adult,,,1 C,2,child,,,1
        D,3,adult,8,,1 D,2,adult,,,0 D,1,child,10,3,1 D,4,child,12,1,1
        """));

    [Theory]
    [InlineData(SecondaryGeneration.StrictSecondary, SecondaryPooling.MeanOfHouseholds, ((1 / 3.0) + 0.5 + 0.5) / 3)]
    [InlineData(SecondaryGeneration.StrictSecondary, SecondaryPooling.Pooled, 3 / 7.0)]
    [InlineData(SecondaryGeneration.AllSubsequent, SecondaryPooling.MeanOfHouseholds, ((2 / 3.0) + 1 + 1) / 3)]
    [InlineData(SecondaryGeneration.AllSubsequent, SecondaryPooling.Pooled, 6 / 7.0)]
    public void TheSecondaryRateCountsPeopleInTheirOwnHousehold(
        SecondaryGeneration generation, SecondaryPooling pooling, double expected) =>
        Near.Equal(
            expected, AttackRates.From(Infections, new() { Generation = generation, Pooling = pooling }).Secondary.Rate.Value, 1e-12);

    [Fact]
    public void RatesComeByRoleWithTheirSpreadAndNotes()
    {
        var rates = AttackRates.From(Infections);

        Assert.Equal(
            (14, 10, 1, 0.1), (rates.Primary.People, rates.Primary.Infected, rates.Primary.Reinfections, rates.Primary.ReinfectionRate));
        Assert.Equal(6 / 7.0, rates.PrimaryByRole["child"].Rate);
        Assert.Equal((3, 3, 6, 0.5), rates.SecondaryByRole["child"] is var child
            ? (child.Households, child.Cases, child.Susceptible, child.Rate.Value) : default);
        Assert.Null(rates.SecondaryByRole["adult"].Sd);
        Near.Equal(1 / 18.0, rates.Secondary.StandardError.Value, 1e-12);
        Near.Equal((4 / 9.0) - (1.959964 / 18), rates.Secondary.Lower.Value, 1e-6);
        Assert.Equal(3, rates.Notes.Count(note => note.EndsWith(": 1.", StringComparison.Ordinal)));
    }

    [Fact]
    public void WithNoInfectionThereIsNoSecondaryRate()
    {
        var rates = AttackRates.From(InfectionTable.FromTable(TableOf(Columns, "A,1,adult,,,1 A,2,adult,NA,,1")));

        Assert.Equal((0, null), (rates.Primary.Rate, rates.Secondary.Rate));
        Assert.Contains("no infection", Assert.Single(rates.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void InfectorsThatPandasWroteWithDecimalsAreStillFound() =>
        Assert.Equal(
            1, AttackRates.From(InfectionTable.FromTable(TableOf(Columns, "A,1,adult,2.0,,1 A,2,adult,4.0,1.0,1"))).Secondary.Rate);

    [Fact]
    public void TimesMayBeDates() => Assert.Equal(
        [1, 4], InfectionTable.FromTable(TableOf(Columns, "A,1,adult,2024-02-27,,1 A,2,adult,2024-03-01,1,1")).Rows.Select(
            row => row.InfectionDay));

    [Theory]
    [InlineData("A,1,adult,3,,1 A,1,child,90,,1", "adult and child")]
    [InlineData("A,1,adult,3,,1 A,1,adult,3,,1", "listed twice")]
    public void ContradictoryRowsAreNamed(string rows, string phrase) =>
        Refused(() => InfectionTable.FromTable(TableOf(Columns, rows)), "person 1 of household A", phrase);
}
