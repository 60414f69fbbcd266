using System.Globalization;
using Inference.Models.Tables;

namespace Inference.Models.Tests.Tables;

public class ValueTests
{
    [Theory]
    [InlineData("1.5~−2e3~+.25~1E-2", ',', 1.5, -2000, 0.25, 0.01)]
    [InlineData("1,5~1.234~1.234.567,5", ';', 1.5, 1234, 1234567.5)]
    [InlineData("1,234~3,500,000", ',', 1234, 3500000)]
    [InlineData("1,234~0,125", ',', 1.234, 0.125)]
    [InlineData("1 234,5~1\u202F000~2\u00A0000", ';', 1234.5, 1000, 2000)]
    [InlineData("1'234.5~12,34,567~1’000", ',', 1234.5, 1234567, 1000)]
    [InlineData("۱۲٫۵~٣٬٤٠٠~１２．５~\u200F-۷", ',', 12.5, 3400, 12.5, -7)]
    [InlineData("1.234~987", ',', 1.234, 987)]
    [InlineData("1.234~2.500", '\t', 1.234, 2.5)]
    [InlineData("1,234~2,500", ';', 1.234, 2.5)]
    [InlineData("1,234E+03~2", ';', 1234, 2)]
    [InlineData("1.234e+03~200", '\t', 1234, 200)]
    public void NumbersTakeTheirMarksFromTheWholeColumn(string cells, char delimiter, params object[] expected) =>
        Assert.Equal(expected.Select(value => Convert.ToDouble(value, CultureInfo.InvariantCulture)), Of(cells, delimiter).Numbers());

    [Theory]
    [InlineData("1,234~987", ',', "--decimal")]
    [InlineData("1.234~2.500", ';', "--decimal")]
    [InlineData("1.234~987", '\t', "--decimal")]
    [InlineData("1.5~2,5", ';', "one mark")]
    [InlineData("1~12%", ',', "row 3")]
    [InlineData("<40", ',', "'<40'")]
    [InlineData("1,23,4", ',', "a number")]
    [InlineData("1 2", ',', "a number")]
    [InlineData("1-2", ',', "a number")]
    [InlineData("1e", ',', "a number")]
    [InlineData("1e999", ',', "a finite number")]
    [InlineData("Inf", ',', "a finite number")]
    public void DoubtfulNumbersAreRefused(string cells, char delimiter, string phrase) =>
        Refusal.Says(() => Of(cells, delimiter).Numbers(), phrase);

    [Fact]
    public void TheFlagOrAnotherColumnSettlesTheDecimalMark()
    {
        Assert.Equal([1234, 987], Of("1,234~987", ',', new() { DecimalMark = '.' }).Numbers());
        Assert.Equal([1.234, 987], Of("1,234~987", ',', new() { DecimalMark = ',' }).Numbers());
        Assert.Equal([1234, 987], Table.Parse("x\ty\n1.234\t0,5\n987\t1\n")["x"].Numbers());
        Refusal.Says(() => Table.Parse("x,y\n1.234,\"1,2\"\n")["x"].Numbers(), "--decimal");
        Refusal.Says(() => Of("1.5", ';', new() { DecimalMark = ',' }).Numbers(), "--decimal");
    }

    [Fact]
    public void CountsAreWholeAndPresent()
    {
        Assert.Equal([1, 2000, 3_000_000_000], Of("1.0~2e3~3000000000").Counts());
        Assert.Equal([1234, 987], Of("1,234~987").Counts());
        Assert.Equal([1234, 987], Of("1.234~987", ';').Counts());
        Assert.Equal([1, 12], Of("1.000~12.000").Counts());
        Assert.Equal([-3, null], Of("-3~NA").Integers());
        Refusal.Says(() => Of("1.000~987", ';').Counts(), "--decimal");
        Assert.All(["2.5", "1.234", "-1", "", "1e17"], cell => Refusal.Says(() => Of(cell).Counts(), "a count"));
        Refusal.Says(() => Of("3e9").Integers(), "between");
    }

    [Fact]
    public void MarksForMissingValuesAreMissingInEachView()
    {
        Column column = Of("~ ~NA~N/A~.~#N/A~NULL~NaN");
        Assert.All(column.Numbers(), value => Assert.Equal(double.NaN, value));
        Assert.All(column.YesNo(), value => Assert.Null(value));
        Assert.All(column.Dates(), value => Assert.Null(value));
        Assert.Empty(column.Categories().Levels);
        Assert.Equal(ColumnKind.Empty, column.Kind);
        Assert.Equal([double.NaN, 31.5, double.NaN], Of("UNDETERMINED~31.5~-99").Numbers("Undetermined", "-99"));
        Assert.Equal(["Na", "none", "unknown"], Of("none~Na~unknown").Required().Identifiers().Levels);
        Assert.Equal(["-", "1"], Of("1~-").Identifiers().Levels);
        Refusal.Says(() => Of("1.5~?").Required(), "row 3");
    }

    [Theory]
    [InlineData("1~0")]
    [InlineData("1.0~0,0")]
    [InlineData("YES~no")]
    [InlineData("T~F")]
    [InlineData("Positive~NEG")]
    [InlineData("Detected~Not  Detected")]
    [InlineData("+~-")]
    [InlineData("WAHR~FALSCH")]
    [InlineData("Sí~No")]
    [InlineData("بله~خير")]
    [InlineData("۱~۰")]
    public void YesAndNoHaveManySpellings(string cells) => Assert.Equal([true, false], Of(cells).Required().YesNo());

    [Fact]
    public void OtherCodingsNeedToBeNamed()
    {
        Assert.All(["1~2", "M~F", "1~-", "yes~none", "maybe"], cells => Refusal.Says(() => Of(cells).YesNo(), "yes or no"));
        Assert.Equal([true, false, null], Of("1~0~-").YesNo());
        Assert.Equal([true, false], Of("Case~control").YesNo(["case"], ["control"]));
        Assert.Equal([false, true, true, null], Of("1~2~2.0~?").Matches("2"));
        Assert.Equal([true, false, null], Of("SMOKER~none~NA").Matches("smoker"));
    }

    [Theory]
    [InlineData("2024-03-22")]
    [InlineData("2024/3/22")]
    [InlineData("20240322")]
    [InlineData("22/03/2024")]
    [InlineData("3/22/24")]
    [InlineData("22. 3. 2024")]
    [InlineData("22-Mar-24")]
    [InlineData("22mar2024")]
    [InlineData("22MAR2024:10:15:00")]
    [InlineData("Friday, March 22nd, 2024")]
    [InlineData("Fri Mar 22 10:15:00 UTC 2024")]
    [InlineData("22. März 2024")]
    [InlineData("22 de marzo de 2024")]
    [InlineData("2024年3月22日")]
    [InlineData("۲۰۲۴/۰۳/۲۲")]
    [InlineData("2024-03-22T23:59:59.123+03:30")]
    [InlineData("2024-03-22T00:00:00Z")]
    [InlineData("3/22/2024 9:05:00\u202FPM")]
    [InlineData("22.03.2024, 09:05")]
    [InlineData("45373")]
    [InlineData("45373,75")]
    public void DatesHaveManyForms(string cell) => Assert.Equal([new DateOnly(2024, 3, 22)], Of(cell).Dates());

    [Theory]
    [InlineData("01/02/2024~13/02/2024", null, "2024-02-01")]
    [InlineData("01/02/2024~02/13/2024", null, "2024-01-02")]
    [InlineData("01/01/2024~2024-05-06", null, "2024-01-01")]
    [InlineData("22/01/78~04/02/78", null, "1978-01-22")]
    [InlineData("01/02/2024", DateOrder.MonthFirst, "2024-01-02")]
    [InlineData("24/02/01", DateOrder.YearFirst, "2024-02-01")]
    public void TheOrderOfDayAndMonthComesFromTheWholeColumn(string cells, DateOrder? order, string first) =>
        Assert.Equal(DateOnly.Parse(first, CultureInfo.InvariantCulture), Of(cells, ',', new() { DateOrder = order }).Dates()[0]);

    [Theory]
    [InlineData("01/02/2024~03/02/2024", "--date-order")]
    [InlineData("24-01-05~24-01-15~24-01-25", "--date-order ymd")]
    [InlineData("13/02/2024~02/13/2024", "one order")]
    [InlineData("2024-01-01~20244-01-02", "row 3, column 'x': expected a date of the Gregorian calendar")]
    [InlineData("13/01/2024~14/01/20244", "'14/01/20244'")]
    [InlineData("13/01/2024~14/01/204", "year from")]
    [InlineData("2024-01-01~1824-01-02~2024-01-03", "'1824-01-02' is so far")]
    [InlineData("1402/05/12", "Gregorian")]
    [InlineData("2023-02-29", "a day that the calendar has")]
    [InlineData("22 jui 2024", "a date")]
    [InlineData("March 2024", "a date")]
    [InlineData("17", "a date")]
    public void DoubtfulDatesAreRefused(string cells, string phrase) => Refusal.Says(() => Of(cells).Dates(), phrase);

    [Fact]
    public void ASingleDateIsNeverGuessed()
    {
        Assert.Equal(new DateOnly(2024, 7, 13), DateText.Parse("13/7/2024", "--start"));
        Assert.Equal(new DateOnly(2024, 7, 1), DateText.Parse("1/7/2024", "--start", DateOrder.DayFirst));
        Refusal.Says(() => DateText.Parse("1/7/2024", "--start"), "--start", "2024-07-01", "2024-01-07");
    }

    [Fact]
    public void IdentifiersStayTextAndCategoriesIgnoreCase()
    {
        Factor ids = Of("HH10~007~7~HH2~ 7 ~NA~۷").Identifiers();
        Assert.Equal(["007", "7", "HH2", "HH10"], ids.Levels);
        Assert.Equal([3, 0, 1, 2, 1, -1, 1], ids.Codes);

        Assert.Equal(["HH 1"], Of("HH 1~HH\u00A01").Identifiers().Levels);
        Assert.Equal(["1", "20"], Of("1.0~~20.0").Identifiers().Levels);
        Assert.Equal(["1.0", "1.1", "1.10"], Of("1.0~1.1~1.10").Identifiers().Levels);

        Factor roles = Of("INFANT~Adult~adult~Adult ~infant").Categories();
        Assert.Equal(["Adult", "infant"], roles.Levels);
        Assert.Equal([1, 0, 0, 0, 1], roles.Codes);
        Assert.Equal(0, roles.IndexOf("ADULT"));

        Table slip = Table.Parse("role\nadult\nadult.\n");
        Assert.Equal(2, slip["role"].Categories().Levels.Count);
        Assert.Contains("'adult.'", Assert.Single(slip.Warnings), StringComparison.Ordinal);

        Table twins = Table.Parse("id\nhh1\nHH1\n");
        Assert.Equal(2, twins["id"].Identifiers().Levels.Count);
        Assert.Contains("letter case", Assert.Single(twins.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0~1~NA", ColumnKind.YesNo)]
    [InlineData("0~1~2,5", ColumnKind.Number)]
    [InlineData("01/02/2024~", ColumnKind.Date)]
    [InlineData("1~adult", ColumnKind.Text)]
    public void TheKindIsTheNarrowestThatFits(string cells, ColumnKind kind) => Assert.Equal(kind, Of(cells).Kind);

    /// <summary>A column of the cells, which have ~ between them.</summary>
    private static Column Of(string cells, char delimiter = ',', TableOptions options = null) =>
        Table.Parse($"x{delimiter}other\n" + string.Concat(cells.Split('~').Select(cell => $"\"{cell}\"{delimiter}1\n")), options)["x"];
}
