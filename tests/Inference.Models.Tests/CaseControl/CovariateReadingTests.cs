using System.Collections;
using Inference.Models.CaseControl;
using Inference.Models.Tables;

namespace Inference.Models.Tests.CaseControl;

public class CovariateReadingTests
{
    private const int People = 120;

    private static readonly double[] Noise = Draws(1), Other = Draws(2), Third = Draws(3);
    private static readonly SampleOptions Brief = new() { Seed = 1, Chains = 1, Draws = 20, Warmup = 30 };

    // Forty sets of a case and two controls.
    private static readonly Table Study = Table.FromColumns(
        Column("set", k => k / 3),
        Column("case", k => k % 3 == 0 ? 1 : 0),
        Column("x", k => Third[k] > (k % 3 == 0 ? 0 : 0.5) ? 1 : 0),
        Column("not_x", k => Third[k] > (k % 3 == 0 ? 0 : 0.5) ? "no" : "yes"),
        Column("kg", k => 70 + (10 * Noise[k])),
        Column("pounds", k => Math.Round(2.2046 * (70 + (10 * Noise[k])))),
        Column("cm", k => 170 + (8 * Other[k])),
        Column("total", k => 240 + (10 * Noise[k]) + (8 * Other[k]) + (k / 3)),
        Column("age", k => 30 + (k / 9)),
        Column("town", k => $"town {k / 30}"),
        Column("same", _ => 5),
        Column("admitted", k => k % 3 == 0 && k < 30 ? 1 : 0),
        Column("marker", k => (k % 3 == 0 ? 10 : 0) + Noise[k]),
        Column("part", k => (k % 3 == 0 ? 1 : 0) - (10 * Noise[k])),
        Column("row", k => 1000 + k),
        Column("patient_id", k => (k * 7919) % 100_003),
        Column("SubjectID", k => (Math.Min(k, 115) * 7919) % 100_003),
        Column("doctor_id", k => (k * 7919) % 41),
        Column("uric_acid", k => (k * 7919) % 100_003),
        Column("name", k => $"P{k}"),
        Column("job", k => 1 + (int)Math.Min(2, Math.Abs(2 * Other[k]))),
        Column("years", k => k == 7 ? 999 : Math.Round(20 + (3 * Other[k]))),
        Column("gap", k => k is 0 or 4 ? double.NaN : Other[k]),
        Column("tiny", k => Other[k] / 1000),
        Column("slip", k => k == 5 ? "12o" : $"{k % 17}"),
        Column("seen", k => $"2020-01-{1 + (k % 28):00}"),
        Column("truth", k => k % 3 == 0 || Third[k] > 0.5 ? Convert.ToDouble(Third[k] > 0) : Convert.ToDouble(Third[k] > -1)));

    [Theory]
    [InlineData("kg cm total", "collinear-covariates", "'total' is collinear with 'kg', 'cm'", "kg cm")]
    [InlineData("not_x kg", "collinear-covariates", "'not_x' is collinear with 'x'", "kg")]
    [InlineData("kg pounds", "collinear-covariates", "'pounds' is nearly collinear with 'kg'", "kg pounds")]
    [InlineData("age kg", "constant-covariate", "'age' is constant within every set", "kg")]
    [InlineData("town", "constant-covariate", "'town' is constant within every set", "")]
    [InlineData("same", "constant-covariate", "'same' is constant within every set", "")]
    [InlineData("kg admitted", "separation", "the covariate 'admitted' separates", "kg admitted")]
    [InlineData("cm marker", "separation", "the covariate 'marker' separates", "cm marker")]
    [InlineData("kg part", "separation", "'kg', 'part' separate", "kg part")]
    [InlineData("row kg", "identifier-covariate", "'row' looks like an identifier", "kg")]
    [InlineData("patient_id", "identifier-covariate", "'patient_id' looks like an identifier", "")]
    [InlineData("SubjectID", "identifier-covariate", "'SubjectID' looks like an identifier", "")]
    [InlineData("doctor_id", "codes-as-number", "'doctor_id' is named like an identifier", "doctor_id")]
    [InlineData("name", "identifier-covariate", "'name' looks like an identifier", "")]
    [InlineData("job", "codes-as-number", "'job' holds only '1', '2', '3'", "job")]
    [InlineData("years", "code-for-unknown", "999 was read as a number", "years")]
    [InlineData("tiny", "covariate-scale", "'tiny'", "tiny")]
    [InlineData("gap", "people-left-out", "2 people with a blank in 'gap', and 1 set", "gap")]
    public void ATroublesomeCovariateIsNamed(string covariates, string kind, string phrase, string adjustedFor)
    {
        CaseControlFit fit = Fit(Columns(covariates));
        Assert.Contains(phrase, Assert.Single(fit.Findings, finding => finding.Kind == kind).Text);
        Assert.Equal(adjustedFor, string.Join(' ', fit.Exposures[0].Data.Covariates));
    }

    [Fact]
    public void SoundCovariatesGetNoFindingAboutTheInput() =>
        Assert.DoesNotContain(
            Fit(Columns("kg uric_acid") with { Categories = ["job"] }).Findings,
            each => each.Subject == FindingSubject.Input || each.Kind == "separation");

    [Fact]
    public void ACovariateThatSeparatesSomeSetsLeavesTheOthersTheirEstimate()
    {
        Exposure all = CaseControlData.FromPeople(Study, Columns("kg admitted"))[0];
        Table rest = Table.FromColumns("set case x kg".Split(' ').Select(name => (name, (IEnumerable)Study[name].Numbers()[30..])));

        Assert.Equal(double.PositiveInfinity, ClassicalEstimates.Covariates(all)["admitted"].Estimate);
        Near.Equal(
            ClassicalEstimates.ConditionalLogistic(CaseControlData.FromPeople(rest, Columns("kg"))[0]).Upper,
            ClassicalEstimates.ConditionalLogistic(all).Upper,
            1e-6);
    }

    [Theory]
    [InlineData("slip", "column 'slip': expected a number")]
    [InlineData("seen", "holds dates")]
    [InlineData("set", "identifier of the sets")]
    [InlineData("case", "what marks a case")]
    [InlineData("height", "no column 'height'")]
    public void ACovariateThatCannotBeUsedIsRefused(string covariate, string phrase) =>
        Assert.Contains(phrase, Assert.Throws<InputException>(() => CaseControlData.FromPeople(Study, Columns(covariate))).Message);

    [Fact]
    public void EachLevelOfAGradedExposureComesFromOneRegression()
    {
        IReadOnlyList<Exposure> levels = CaseControlData.FromPeople(Study, Columns("x") with { Exposures = ["job"], Categories = ["job"] });
        IReadOnlyDictionary<string, IntervalEstimate> expected =
            ClassicalEstimates.Covariates(CaseControlData.FromPeople(Study, Columns("") with { Categories = ["job"] })[0]);

        Assert.Equal(expected.Keys, levels.Select(level => level.Name));
        Assert.All(levels, level => Near.Equal(expected[level.Name].Upper, ClassicalEstimates.ConditionalLogistic(level).Upper, 1e-6));
        Assert.All(levels, level => Assert.Equal(("1", true, "x"), (level.Reference, level.IsGraded, level.Covariates.Single())));
    }

    [Fact]
    public void TheLevelsOfAGradedExposureRepeatNoRowAndNoFinding()
    {
        CaseControlFit fit = Fit(Columns("gap") with { Exposures = ["job"], Categories = ["job"] });

        Assert.Equal(["", "gap"], fit.Exposures.Select(level => string.Join(' ', fit.CovariatesToShow(level).Select(each => each.Name))));
        Assert.All(["graded-exposure", "people-left-out"], kind =>
            Assert.StartsWith("job: ", Assert.Single(fit.Findings, finding => finding.Kind == kind).Text));
    }

    [Fact]
    public void ValidationThatShowsRecallBiasIsPointedOut()
    {
        PeopleColumns columns = Columns("") with { TrueExposures = new Dictionary<string, string> { ["x"] = "truth" } };
        Assert.Contains(
            "CaseControlOptions.CaseSensitivity", Assert.Single(Fit(columns).Findings, each => each.Kind == "unequal-accuracy").Text);
        Assert.Contains("controls' sensitivity is fixed at 1", Assert.Throws<InputException>(() => Fit(columns, sensitivity: 1)).Message);
    }

    [Fact]
    public void ABlankReportCountsOnlyPersonByPerson()
    {
        Table table = Table.Parse("set,case,x\n1,1,\n1,0,1\n2,1,1\n2,0,0\n2,0,\n");
        Exposure counted = CaseControlData.FromPeople(table, Columns(""))[0];
        Exposure kept = CaseControlData.FromPeople(table, Columns("") with { KeepBlankReports = true })[0];

        Assert.Equal((1, 2), (counted.Sets, counted.PeopleLeftOut));
        Assert.Equal((2, 0, 1, 1), (kept.Sets, kept.PeopleLeftOut, kept.Cases.Blank, kept.Controls.Blank));
        Assert.Equal(counted.Groups[0].Counts, kept.Groups[0].Counts);
    }

    [Fact]
    public void CasesAndControlsThatLookSwappedAreWarnedOf()
    {
        Exposure swapped = CaseControlData.FromPeople(Study, Columns("") with { CaseValue = "0" })[0];
        Assert.Contains("swapped", Assert.Single(swapped.ReadingFindings, each => each.Severity == FindingSeverity.Warning).Text);
    }

    [Theory]
    [InlineData("case_x", "control1_x", "control2_x", "case_kg", "control1_kg", "control2_kg")]
    [InlineData("X (case)", "X (control 1)", "X (control 2)", "kg (case)", "kg (control 1)", "kg (control 2)")]
    [InlineData("xCase", "xCtrl1", "xCtrl2", "kgCase", "kgCtrl1", "kgCtrl2")]
    public void ARowForEachSetIsTheSameStudy(params string[] names)
    {
        Table wide = Table.FromColumns(names.Select((name, i) =>
            (name, (IEnumerable)Study[i < 3 ? "x" : "kg"].Numbers().Where((_, k) => k % 3 == i % 3).ToArray())));

        Assert.True(CaseControlData.HoldsPairs(wide));
        Assert.Equal(
            CaseControlData.FromPeople(Study, Columns("kg"))[0].Values(),
            Assert.Single(CaseControlData.FromPairs(wide, new() { Covariates = ["kg"] })).Values());
    }

    [Fact]
    public void ARowOfPairsCanStandForMany() => Assert.Equal(
        [20, 8, 22, 6],
        CaseControlData.FromPairs(Table.Parse("case,control,n\nno,no,20\nno,yes,8\nyes,no,22\nyes,yes,6\n"))[0].Groups[0].Counts);

    [Fact]
    public void PeopleWithAColumnOfControlsAreNoPairs() =>
        Assert.False(CaseControlData.HoldsPairs(Table.Parse("set,case,control,x\n1,1,0,1\n1,0,1,0\n")));

    private static double[] Draws(int seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, People).Select(_ => random.NextNormal())];
    }

    private static (string, IEnumerable) Column<T>(string name, Func<int, T> value) =>
        (name, Enumerable.Range(0, People).Select(value).ToArray());

    private static PeopleColumns Columns(string covariates) =>
        new() { Set = "set", Case = "case", Exposures = ["x"], Covariates = covariates.Split(' ', StringSplitOptions.RemoveEmptyEntries) };

    private static CaseControlFit Fit(PeopleColumns columns, double sensitivity = 0.9) => CaseControlModel.Fit(
        CaseControlData.FromPeople(Study, columns),
        new() { Sensitivity = PriorRange.Exactly(sensitivity), Specificity = PriorRange.Exactly(0.9) }, Brief);
}
