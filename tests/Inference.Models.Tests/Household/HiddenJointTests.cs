using Inference.Models.Household;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

/// <summary>
/// The simulator draws parameters, histories and tests together, so its histories and parameters are an exact draw from the posterior of
/// its tests. A sampler that is started there and is right leaves the joint distribution as it was: no figure may drift on average.
/// </summary>
public class HiddenJointTests
{
    private const string Tiny = """
        'end': '2024-07-29', 'immunity': { 'default': { 'shape': 2, 'scale': 2.5 } }, 'role_mixing': { 'adult': { 'infant': 2 } },
        'surveillance': [{ 'day_index': 1, 'cases': 1 }, { 'day_index': 29, 'cases': 3 }],
        """;

    private const string Design = """
        'households': 2, 'test_interval': 4, 'episode_ids': false, 'profile': { 'adult': [0, 0.5, 0.5], 'infant': [0, 1] },
        'covariates': [{ 'name': 'x', 'coverage': { 'default': 0.5 }, 'effect_on': 'both' }]
        """;

    private const string Priors = """
        'log_alpha': { 'dist': 'normal', 'params': [-2.8, 0.5] }, 'log_beta1': { 'dist': 'normal', 'params': [-3, 0.5] },
        'log_beta2': { 'dist': 'normal', 'params': [-2, 0.5] }, 'log_phi': { 'dist': 'normal', 'params': [0, 0.4] },
        'beta_susc': { 'dist': 'normal', 'params': [0, 0.4] }, 'infectious_mean': { 'dist': 'lognormal', 'params': [1.4, 0.3] },
        'sensitivity': { 'dist': 'beta', 'params': [6, 2] }
        """;

    private const string FalsePositives = ", 'specificity': { 'dist': 'beta', 'params': [30, 2] }";

    public static TheoryData<string, string, string> Kinds => new()
    {
        { "", "", "" },
        { "'viral_scale': 'ct',", "", FalsePositives },
        { "'infectiousness': 'generation', 'max_infections': 2,", ", 'viral_values': false", FalsePositives },
        { "", "", ", 'vl_noise': { 'dist': 'uniform', 'params': [0.1, 0.11] }, 'vl_spread': { 'dist': 'fixed', 'params': [0.03] }" },
    };

    [Theory]
    [MemberData(nameof(Kinds))]
    [Trait("Category", "Slow")]
    public void TheSamplerLeavesTheJointDistributionAsItIs(string top, string design, string priors) =>
        AssertNoDrift(top, design, priors, replicates: priors.Contains("vl_noise", StringComparison.Ordinal) ? 250 : 1500);

    [Fact]
    public void ItDoesSoInAShortRunToo() => AssertNoDrift("", "", "", replicates: 150);

    [Theory]
    [InlineData("4", "")]
    [InlineData("", FalsePositives)]
    public void TheGuidedLikelihoodOfOnePersonSumsToOneOverAllResults(string otherValue, string priors)
    {
        // Blank values leave three tests with two results each, after a first negative one. Household B's value, if any, turns the viral
        // model on.
        HouseholdOptions options =
            Options($"{{ {Tiny} 'start': '2024-07-01', 'fit': {{ 'infections': 'hidden', 'priors': {{ {Priors}{priors} }} }} }}");
        var random = new RandomStream(1);
        (double total, double variance) = (0, 0);
        for (int results = 0; results < 8; results++)
        {
            string rows = string.Concat(Enumerable.Range(0, 3).Select(test => $"A,1,adult,{5 + (9 * test)},{(results >> test) & 1}, "));
            var study = new HiddenStudy(
                HouseholdTests.FromTable(TableOf(Header + ",pcr_sample", $"A,1,adult,1,0, {rows} B,1,adult,1,1,{otherValue}"), options),
                options);
            var guided = new GuidedHistories(study);
            guided.SetParameters(study.Space.Medians);
            double[] weights = [.. Enumerable.Range(0, 6000).Select(_ => Math.Exp(guided.DrawLogWeight(0, random)))];
            (total, variance) = (total + weights.Average(), variance + (Variance(weights) / weights.Length));
        }

        Assert.InRange(Math.Sqrt(variance), 0, 0.03);
        Assert.InRange(total, 1 - (4 * Math.Sqrt(variance)), 1 + (4 * Math.Sqrt(variance)));
    }

    private static double Variance(double[] values) => values.Average(value => value * value) - Math.Pow(values.Average(), 2);

    private static void AssertNoDrift(string top, string design, string priors, int replicates)
    {
        HouseholdOptions settings = Options(
            $"{{ {Tiny} {top} 'simulation': {{ {Design}{design} }}, 'fit': {{ 'infections': 'hidden', 'priors': "
            + $"{{ {Priors}{priors} }} }} }}");
        List<Dictionary<string, double>> changes = [];
        for (int seed = 0; seed < replicates; seed++)
        {
            HouseholdOptions options = settings.WithTruthFromPriors(seed);
            HouseholdSimulation simulation = HouseholdTransmission.Simulate(options, seed);
            var random = new RandomStream(seed, purpose: "joint test");
            HiddenState state = AtTheTruth(options, simulation);
            Dictionary<string, double> before = Figures(state);
            var sampler = new HiddenSampler(state);
            for (int iteration = 0; iteration < 4; iteration++)
            {
                sampler.Iterate(random);
            }

            changes.Add(Figures(state).ToDictionary(figure => figure.Key, figure => figure.Value - before[figure.Key]));
        }

        Assert.All(changes[0].Keys, name =>
        {
            double[] own = [.. changes.Select(change => change[name])];
            Assert.True(own.Count(change => change != 0) > replicates / 20, $"{name} hardly moves");
            double score = own.Average() / Math.Sqrt(Variance(own) / replicates);
            Assert.True(Math.Abs(score) < 4, $"{name} drifts by {score:F1} standard errors");
        });
    }

    private static HiddenState AtTheTruth(HouseholdOptions options, HouseholdSimulation simulation)
    {
        var study = new HiddenStudy(simulation.Tests, options);
        var state = new HiddenState(study);
        state.Now.Set([.. study.Parameters.Names.Select((name, i) => simulation.Truth.GetValueOrDefault(name, study.Space.Medians[i]))]);
        foreach (HomeHistory home in state.Homes)
        {
            foreach (Subject subject in home.Members)
            {
                foreach (Infection row in simulation.Infections.Rows.Where(
                    row => (row.Household, row.Person) == (subject.Person.Household, subject.Person.Id) && row.InfectionDay is not null))
                {
                    // The level is a straight line in the score.
                    Bout bout = state.Create(subject, row.InfectionDay!.Value, Math.Min(row.InfectiousEnd!.Value, subject.Closed), 1);
                    double atOne = bout.Course.Level;
                    bout.Score = 0;
                    bout.Follow(subject, state.Now, study.Delay);
                    bout.Score = study.HasValues ? (row.Level - bout.Course.Level) / (atOne - bout.Course.Level) : 0;
                    bout.Follow(subject, state.Now, study.Delay);
                    bout.Resolved = row.ResolvedDay >= subject.Last ? Bout.Lasting : row.ResolvedDay!.Value;
                    home.Bouts[subject.Slot].Add(bout);
                }
            }
        }

        return state;
    }

    private static Dictionary<string, double> Figures(HiddenState state)
    {
        (ParameterSpace space, List<(HomeHistory Home, Subject Subject, Bout Bout)> all) = (state.Study.Space, []);
        state.List(all);
        Dictionary<string, double> figures = new()
        {
            ["episodes"] = all.Count,
            ["unseen"] = all.Count(each => each.Bout.Course.Positives == 0),
            ["reinfections"] = all.Count - all.DistinctBy(each => each.Subject).Count(),
            ["infectious days"] = all.Sum(each => each.Bout.End - each.Bout.Start),
            ["starts"] = all.Sum(each => each.Bout.Start - 15),
            ["immune days"] = all.Sum(each => Math.Min(each.Bout.Resolved, each.Subject.Closed) - each.Bout.End),
            ["transmission"] = state.Homes.Sum(home => home.LogTransmission(state.Now)),
            ["log density"] = state.Now.LogBaseline + state.Homes.Sum(home => home.LogDensity(state.Now)),
        };
        if (state.Study.HasValues)
        {
            figures["levels"] = all.Sum(each => Math.Pow(each.Bout.Course.Level / state.Now.Spread, 2) - 1);
        }

        foreach ((int place, string name) in state.Study.Parameters.Names.Index().Where(each => space.IsFree(each.Index)))
        {
            figures[name] = space.Free(place, state.Now.Values[place]);
            figures[name + " squared"] = Math.Pow(figures[name] - space.Free(place, space.Medians[place]), 2);
        }

        return figures;
    }
}
