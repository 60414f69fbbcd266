using System.Text.Json;
using Inference.Models.CaseControl;
using Inference.Models.Tables;
using MathNet.Numerics;

namespace Inference.Models.Tests.CaseControl;

public class ConditionalRegressionTests
{
    private static readonly JsonElement Reference = TestFiles.ReferenceJson("case-control-clogit.json");

    public static TheoryData<int> Studies => [.. Enumerable.Range(0, Reference.GetArrayLength())];

    [SkippableTheory]
    [MemberData(nameof(Studies))]
    public void EveryOddsRatioMatchesR(int number)
    {
        JsonElement study = Reference[number];
        string Text(string key) => study.GetProperty(key).GetString();
        string path = Text("file").Split("../shared/") is ["", var shared]
            ? TestFiles.Shared(shared)
            : TestFiles.InRepository(Text("file"));
        Exposure data = CaseControlData.FromPeople(Table.Read(path), new PeopleColumns
        {
            Set = Text("set"),
            Case = Text("case"),
            Exposures = [Text("exposure")],
            Covariates = study.GetProperty("covariates").Deserialize<string[]>(),
            Categories = study.GetProperty("categories").Deserialize<string[]>(),
        })[0];

        Dictionary<string, IntervalEstimate> found =
            new(ClassicalEstimates.Covariates(data)) { [data.Name] = ClassicalEstimates.ConditionalLogistic(data) };
        Dictionary<string, double[]> expected = study.GetProperty("odds_ratios").Deserialize<Dictionary<string, double[]>>();
        Assert.Equal(expected.Keys.Order(), found.Keys.Order());
        Assert.All(expected, each => Agree(each.Value, found[each.Key]));
        Assert.Equal(data.IsGraded, study.GetProperty("mantel_haenszel").GetArrayLength() == 0);
        Agree(study.GetProperty("mantel_haenszel").Deserialize<double[]>(), ClassicalEstimates.MantelHaenszel(data));

        static void Agree(double[] expected, IntervalEstimate found) =>
            Assert.All(expected.Zip([found.Estimate, found.Lower, found.Upper]), pair => Near.Equal(pair.First, pair.Second, 1e-5));
    }

    // With one yes-or-no column the likelihood is Fisher's noncentral hypergeometric, whose mean at the estimate is the count seen.
    [Theory]
    [InlineData(20, 80)]
    [InlineData(300, 300)]
    public void OneLargeSetGivesTheConditionalEstimateOfItsTable(int cases, int controls)
    {
        (int exposedCases, int exposedControls) = (cases * 3 / 5, controls / 4);
        IEnumerable<string> rows = Enumerable.Range(0, cases).Select(k => $"1,1,{(k < exposedCases ? 1 : 0)}")
            .Concat(Enumerable.Range(0, controls).Select(k => $"1,0,{(k < exposedControls ? 1 : 0)}"));
        Exposure data = CaseControlData.FromPeople(
            Table.Parse("set,case,x\n" + string.Join('\n', rows)), new() { Set = "set", Case = "case", Exposures = ["x"] })[0];
        IntervalEstimate found = ClassicalEstimates.ConditionalLogistic(data);

        int exposed = exposedCases + exposedControls;
        double[] logs = [.. Enumerable.Range(0, Math.Min(cases, exposed) + 1).Select(k =>
            SpecialFunctions.BinomialLn(cases, k) + SpecialFunctions.BinomialLn(controls, exposed - k) + (k * Math.Log(found.Estimate)))];
        double[] weights = Array.ConvertAll(logs, log => Math.Exp(log - logs.Max()));
        Near.Equal(exposedCases, weights.Select((w, k) => w * k).Sum() / weights.Sum(), 1e-6);
        double variance = weights.Select((w, k) => w * Math.Pow(k - exposedCases, 2)).Sum() / weights.Sum();
        Near.Equal(Math.Exp(1.959964 / Math.Sqrt(variance)), found.Upper / found.Estimate, 1e-5);

        // The model's own recurrence must have its peak there too. The prior's slope is (1 - λ) / (1 + λ).
        double[] gradient = new double[1];
        PeopleModel.WithoutErrors(data.People, null).Compile().Evaluate([Math.Log(found.Estimate)], gradient);
        Near.Equal((1 - found.Estimate) / (1 + found.Estimate), gradient[0], 1e-4);
    }

    // A few huge odds must not drive the others' product out of the range of a double. The regression's recurrence works in logs.
    [Theory]
    [InlineData(20, 80)]
    [InlineData(300, 600)]
    [InlineData(150, 10)]
    public void ASkewedCovariateInALargeSetLeavesTheLikelihoodExact(int cases, int controls)
    {
        var random = new RandomStream(1);
        Person[] set = [.. Enumerable.Range(0, cases + controls)
            .Select(k => new Person(k < cases, random.NextInt(2), null, [Math.Exp(1.2 * random.NextNormal())]))];
        var people = MatchedPeople.Standardised([set], [new("z", "z")]);
        CompiledModel model = PeopleModel.WithoutErrors(people, null).Compile();

        Assert.All([-12.0, 0.5, 4, 12], slope =>
        {
            double[] gradient = new double[2];
            model.Evaluate([0, slope], gradient);
            var exact = new ConditionalLikelihood([(cases, Array.ConvertAll(people.Sets[0], people.RowOf))], [0, slope]);
            Near.Equal(exact.Score[0], gradient[0], 1e-8, 1e-8);
            Near.Equal(exact.Score[1] - (slope / (2.5 * 2.5)), gradient[1], 1e-8, 1e-8);
        });
    }

    [Fact]
    public void TheUnitAndTheOriginOfACovariateChangeOnlyItsOwnOddsRatio()
    {
        var truth = new PopulationTruth { OddsRatio = 2, Covariates = [new() { Name = "z", OddsRatio = 2, ExposureOddsRatio = 2 }] };
        SimulatedPeople study = CaseControlSimulator.SimulatePeople(truth, 60, new RandomStream(1));
        Table moved = Table.FromColumns(study.Table.Columns.Select(column =>
            (column.Name, (System.Collections.IEnumerable)column.Numbers().Select(x => column.Name == "z" ? 1e9 + (1e4 * x) : x).Reverse()
                .ToArray())));
        (Exposure first, Exposure second) = (study.ToExposure(), CaseControlData.FromPeople(moved, study.Columns)[0]);

        Near.Equal(ClassicalEstimates.ConditionalLogistic(first).Upper, ClassicalEstimates.ConditionalLogistic(second).Upper, 1e-7);
        Near.Equal(ClassicalEstimates.Covariates(first)["z"].Upper, Math.Pow(ClassicalEstimates.Covariates(second)["z"].Upper, 1e4), 1e-7);
    }
}
