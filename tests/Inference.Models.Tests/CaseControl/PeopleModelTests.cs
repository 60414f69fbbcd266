using System.Text.Json;
using Inference.Models.CaseControl;
using Inference.Models.Studies;
using Inference.Models.Tables;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Inference.Models.Tests.CaseControl;

public class PeopleModelTests
{
    private static readonly (string Key, double Probability)[] Quantiles = [("lower", 0.025), ("median", 0.5), ("upper", 0.975)];

    [SkippableFact]
    public void TheInfertilityStudyAgreesWithRAndStan()
    {
        Table table = Table.Read(TestFiles.Shared("data/infertility_1to2/infert.csv"));
        ExposureFit fit = CaseControlModel.Fit(
            CaseControlData.FromPeople(
                table, new() { Set = "stratum", Case = "case", Exposures = ["any_induced"], Covariates = ["spontaneous"] }),
            new()
            {
                Sensitivity = new(0.7, 0.9),
                CaseSensitivity = new(0.85, 0.99),
                Specificity = new(0.9, 0.99),
                CaseSpecificity = new(0.9, 0.99),
            },
            new() { Seed = 1, Draws = 2000 }).Exposures[0];

        JsonElement reference = TestFiles.ReferenceJson("case-control-covariates.json");
        Near.Equal(reference.GetProperty("conditional_logistic").Number("upper"), fit.ConditionalLogistic.Upper, 1e-4);
        Near.Equal(
            reference.GetProperty("covariates").GetProperty("spontaneous").Number("lower"),
            fit.Covariates[0].ConditionalLogistic.Lower,
            1e-4);
        foreach (SampledFit run in fit.Fits)
        {
            foreach (JsonProperty each in reference.GetProperty(run.Analysis).EnumerateObject().Where(each => each.Name != "divergences"))
            {
                (string name, JsonElement stan) =
                    each.Name == "covariates"
                        ? (fit.Covariates[0].Crude.Name, each.Value.GetProperty("spontaneous"))
                        : (each.Name, each.Value);
                Assert.All(
                    Quantiles, q => Oracle.HasQuantile(run.Posterior, name, stan.Number(q.Key), q.Probability, stan.Number("ess_bulk")));
            }
        }
    }

    // Aligned, mixed and several-case sets at once, against the formula with every subset listed.
    [Fact]
    public void TheLikelihoodIsThePlainFormula()
    {
        var random = new RandomStream(2);
        (int Cases, int Size)[] sizes =
            [.. Enumerable.Repeat((1, 3), 25), .. Enumerable.Repeat((1, 8), 24), (1, 2), (1, 9), (2, 3), (3, 7), (5, 11), (6, 7)];
        Person Anyone(bool isCase) => new(
            isCase, random.NextInt(5) == 0 ? double.NaN : random.NextInt(2), random.NextInt(4) == 0 ? random.NextInt(2) == 0 : null,
            [random.NextNormal(), random.NextInt(2)]);
        var people = MatchedPeople.Standardised(
            [.. sizes.Select(size => Enumerable.Range(0, size.Size).Select(k => Anyone(k < size.Cases)).ToArray())],
            [new("a", "a"), new("b", "b")]);
        double[] beta = [0.7, -1.1], gamma = [-0.4, 0.9];
        const double Ratio = 2.6;
        var known = new AccuracyPriors(Fixed(0.7), Fixed(0.9), Fixed(0.95), Fixed(0.8));

        double Plain(Person[] set, double intercept)
        {
            double P(Person k) => SpecialFunctions.Logistic(intercept + (gamma[0] * k.Z[0]) + (gamma[1] * k.Z[1]));
            double Odds(Person k) => Math.Exp((beta[0] * k.Z[0]) + (beta[1] * k.Z[1]));
            double Q(Person k, bool x, double correct) =>
                (k.Truth == !x ? 0 : 1) * (!k.HasReport ? 1 : (k.Report == 1) == x ? correct : 1 - correct);
            double above = set.Aggregate(1.0, (product, k) => product * (k.IsCase
                ? Odds(k) * (((1 - P(k)) * Q(k, false, 0.8)) + (Ratio * P(k) * Q(k, true, 0.95)))
                : ((1 - P(k)) * Q(k, false, 0.9)) + (P(k) * Q(k, true, 0.7))));
            return Math.Log(above / Enumerable.Range(0, 1 << set.Length).Where(mask => int.PopCount(mask) == set.Count(k => k.IsCase))
                .Sum(mask =>
                    set.Where((_, i) => ((mask >> i) & 1) == 1).Aggregate(1.0, (w, k) => w * Odds(k) * (1 - P(k) + (Ratio * P(k))))));
        }

        SetBlock[] blocks = SetBlock.Of(people.Sets);
        Assert.Equal([4, 2, 25, 24], blocks.Select(block => block.Sets.Length));
        foreach (SetBlock block in blocks)
        {
            double[] intercepts = Array.ConvertAll(block.Sets, _ => random.NextNormal()), expected = [.. block.Sets.Zip(intercepts, Plain)];
            var likelihood = PeopleModel.Likelihood(people, block, Ratio, beta, gamma, new ReportAccuracy(new Model(), known));
            Assert.All(expected.Zip(likelihood(intercepts, true).Evaluate()), pair => Near.Equal(pair.First, pair.Second, 1e-11));
            Near.Equal(expected.Sum(), likelihood(intercepts, false).Evaluate()[0], 1e-11);
        }
    }

    // Whatever the guesses, the density of the unknowns must be that of the parameters times the Jacobian, from their own gradients.
    [Theory]
    [InlineData(0.4, 1, 30)]
    [InlineData(0.03, 1, 30)]
    [InlineData(0.4, 2, 4)]
    public void TheCoordinatesLeaveThePriorsUnchanged(double prevalence, int cases, int sets)
    {
        var truth = new PopulationTruth { OddsRatio = 2, Prevalence = prevalence, Cases = cases, Covariates = [new() { Name = "z" }] };
        MatchedPeople people = CaseControlSimulator.SimulatePeople(truth, sets, new RandomStream(3)).ToExposure().People;
        var priors = AccuracyPriors.Of(new()
        {
            Sensitivity = PriorRange.FromCounts(6, 9),
            Specificity = PriorRange.FromCounts(7, 8),
            CaseSensitivity = PriorRange.FromCounts(3, 4),
        });

        // A further term reads one parameter off the density.
        CompiledModel With(Func<Expr, Expr> term)
        {
            var model = new Model();
            var c = new PeopleCoordinates(model, people, priors);
            model.AddLogDensity(term(Fn.Concat(
                c.Accuracy.Controls.Sensitivity.Value, c.Accuracy.Controls.Specificity.Value, c.Accuracy.Cases.Sensitivity.Value,
                c.LogOddsRatio, c.Mean, c.LogSpread, c.Slopes, c.Effects, c.Intercepts(SetBlock.Of(people.Sets)[0], 0))));
            return model.Compile(new CompileOptions { Interpret = true });
        }

        CompiledModel plain = With(_ => 0);
        CompiledModel[] reading = [.. Enumerable.Range(0, plain.Dimension).Select(i => With(all => all[i]))];
        var random = new RandomStream(4);
        double Gap()
        {
            double[] at = [.. reading.Select(_ => 0.7 * random.NextNormal())], slope = new double[at.Length], x = new double[at.Length];
            double density = plain.Evaluate(at, slope);
            Matrix<double> jacobian = Matrix<double>.Build.DenseOfRowArrays(reading.Select((model, i) =>
            {
                double[] own = new double[at.Length];
                x[i] = model.Evaluate(at, own) - density;
                return own.Zip(slope, (a, b) => a - b).ToArray();
            }));
            static double Beta(double p, int correct, int wrong) => (correct * Math.Log(p)) + (wrong * Math.Log(1 - p));
            double ofSets = x[8..].Sum(a => (-Math.Pow((a - x[4]) / Math.Exp(x[5]), 2) / 2) - x[5]);
            Assert.True(x[0] + x[1] > 1 && x[2] + x[1] > 1);
            return density - Math.Log(Math.Abs(jacobian.Determinant())) - Beta(x[0], 6, 3) - Beta(x[1], 7, 1) - Beta(x[2], 3, 1) - ofSets;
        }

        double first = Gap();
        Assert.All([Gap(), Gap(), Gap()], gap => Near.Equal(first, gap, 0, 1e-7));
    }

    [Fact]
    public void ASetOfTwentyCasesAndEightyControlsIsFitted()
    {
        var truth = new PopulationTruth { OddsRatio = 3, Cases = 20, Controls = 80, Covariates = [new() { Name = "z", OddsRatio = 2 }] };
        Exposure data = CaseControlSimulator.SimulatePeople(truth, 1, new RandomStream(5)).ToExposure();
        ExposureFit fit = CaseControlModel.Fit(
            [data], new() { Sensitivity = PriorRange.Exactly(1), Specificity = PriorRange.Exactly(1) },
            new() { Seed = 1, Chains = 2 }).Exposures[0];

        // With true reports the three analyses differ only by their priors: by far less than a standard error.
        double error = Math.Log(fit.ConditionalLogistic.Upper / fit.ConditionalLogistic.Estimate) / 1.96;
        Assert.All([fit.Crude, fit.Adjusted.OddsRatio], found =>
        {
            Near.Equal(Math.Log(fit.ConditionalLogistic.Estimate), Math.Log(found.Median), 0, error / 2);
            Assert.True(found.EssBulk > 400, $"{found}");
        });
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void RanksAreUniform()
    {
        using var folder = new TemporaryFolder();
        var plan = new CaseControlStudyPlan
        {
            Replicates = 200,
            Chains = 1,
            Sets = [30],
            Covariates = 2,
            Validated = 0.1,
            BlankReports = 0.1,
            CaseSensitivityPrior = new(0.85, 0.99),
        };
        DesignResult design = SimulationStudy.Create(folder.Path, plan).Run().Designs[0];
        Assert.Equal((0, 10), (design.Failed, design.Parameters.Count));
        Assert.Empty(design.NotUniform);
    }

    [Fact]
    public void AStoredStudyWithEveryFormOfAccuracyIsStillRead()
    {
        var study = SimulationStudy.Open(TestFiles.InRepository("tests/Inference.Models.Tests/CaseControl/Samples/covariates-1"));
        var plan = (CaseControlStudyPlan)study.Plan;

        Assert.Equal(
            (PriorRange.FromCounts(45, 50), PriorRange.Exactly(0.9), new PriorRange(0.85, 0.99), 1),
            (plan.SensitivityPrior, plan.SpecificityPrior, plan.CaseSensitivityPrior, plan.Covariates));
        Assert.Contains("odds_ratio_as_reported", study.Gather().Designs[0].Parameters.Keys);
    }

    [Fact]
    public void ThePopulationHasItsOddsRatios()
    {
        var truth = new PopulationTruth
        {
            OddsRatio = 3,
            Risk = 0.1,
            Covariates =
                [new() { Name = "age", OddsRatio = 1.5, ExposureOddsRatio = 2 }, new() { Name = "sex", OddsRatio = 0.5, Prevalence = 0.4 }],
        };
        Exposure data = CaseControlSimulator.SimulatePeople(truth, 4000, new RandomStream(6)).ToExposure();
        IntervalEstimate[] found = [ClassicalEstimates.ConditionalLogistic(data), .. ClassicalEstimates.Covariates(data).Values];

        Assert.All(found.Zip([3, 1.5, 0.5]), each =>
            Near.MonteCarlo(Math.Log(each.Second), Math.Log(each.First.Estimate), Math.Log(each.First.Upper / each.First.Estimate) / 1.96));
        Assert.True(ClassicalEstimates.MantelHaenszel(data).Lower > 3, "Without age the odds ratio is confounded.");
    }

    private static Accuracy Fixed(double value) => Accuracy.Of(PriorRange.Exactly(value), "accuracy");
}
