using Inference.Models.Household;
using static Inference.Models.Tests.Household.Studies;

namespace Inference.Models.Tests.Household;

/// <summary>Tiny households whose unknown days can all be listed.</summary>
public class EnumerationTests
{
    private const int Longest = 9;

    private const string Settings = """
        'immunity': { 'default': { 'shape': 2, 'scale': 2 } }, 'delta': 0.3, 'role_mixing': { 'adult': { 'child': 2 } },
        'simulation': { 'parameters': { 'alpha': 0.05, 'beta1': 0.1, 'beta2': 0.3, 'phi': { 'child': 2 }, 'kappa': { 'child': 1.5 } } }
        """;

    // For each: the tests, more settings, and for each episode its person and its ranges of s, e and w, read off the tests by hand.
    private static readonly (string Rows, string Settings, (string Person, Range Start, Range End, int Immunity)[] Episodes)[] Cases =
    [
        // An index case, and a child who is infected twice. Days are shifted by 10 so that ranges can hold them.
        ("""
            1,a,adult,11,1,4.5,1 1,a,adult,14,1,2,1 1,a,adult,17,0,0,0
            1,b,child,11,0,0,0 1,b,child,14,1,,1 1,b,child,16,0,0,0 1,b,child,20,1,3,2
            1,c,adult,11,0,0,0 1,c,adult,20,0,0,0
            """, "'max_infections': 2", [("a", 5..11, 14..16, 3), ("b", 12..14, 14..15, 5), ("b", 17..20, 20..20, 1)]),

        // Two infections in one gap, so that either may be first, and a return to risk.
        ("""
            1,a,adult,1,0,0,0 1,a,adult,5,1,3,1 1,a,adult,8,0,0,0 1,a,adult,12,0,0,0
            1,b,child,1,0,0,0 1,b,child,5,1,5,1 1,b,child,8,0,0,0 1,b,child,11,0,0,0
            """, "'infectiousness': 'generation'", [("a", 2..5, 5..7, 7), ("b", 2..5, 5..7, 6)]),

        // Two episodes of one person with no test between them, and Ct values.
        ("""
            1,a,adult,1,0,45,0 1,a,adult,3,1,30,1 1,a,adult,9,1,35,2
            1,b,child,1,0,45,0 1,b,child,4,0,45,0 1,b,child,8,1,31,1 1,b,child,9,0,45,0
            """, "'viral_scale': 'ct'", [("a", 2..3, 3..8, Longest), ("a", 4..9, 9..9, 1), ("b", 5..8, 8..8, 1)]),
    ];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void SampledDaysMatchExactEnumeration(int number)
    {
        (HouseholdTests tests, HouseholdOptions options) = Study(number);
        List<(Dated[] Days, double Weight)> states = Enumerate(number, tests, options);
        var study = new PreparedStudy(tests, options, 1);
        var hazards = new Hazards(study);
        hazards.SetParameters(study.Parameters.ValuesOf(options.Simulation.Parameters));
        (DaySampler sampler, RandomStream random) = (new(study, hazards), new(number));
        Dated[][] draws = [.. Enumerable.Range(0, 40_000).Select(_ =>
        {
            sampler.Sweep(random);
            return study.Episodes.Select(
                e => new Dated("", hazards.Days.Start[e.Index], hazards.Days.End[e.Index], hazards.Days.Immunity[e.Index])).ToArray();
        })];

        double total = states.Sum(state => state.Weight);
        foreach (Func<Dated, int> day in new Func<Dated, int>[] { e => e.Start, e => e.End, e => e.Immunity })
        {
            for (int episode = 0; episode < study.Episodes.Length; episode++)
            {
                foreach (IGrouping<int, (Dated[] Days, double Weight)> value in states.GroupBy(state => day(state.Days[episode])))
                {
                    // Four standard errors of a chance near a half, if one sweep in four counts.
                    double seen = draws.Average(draw => day(draw[episode]) == value.Key ? 1.0 : 0);
                    Near.Equal(value.Sum(state => state.Weight) / total, seen, 0, 0.02, $"episode {episode}, value {value.Key}");
                }
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void LinksFromKnownParametersMatchExactEnumeration(int number)
    {
        (HouseholdTests tests, HouseholdOptions options) = Study(number);
        List<(Dated[] Days, double Weight)> states = Enumerate(number, tests, options);
        var plain = new DayByDay(tests, "1", options);
        IReadOnlyList<TransmissionLink> links = HouseholdTransmission.WhoInfectedWhom(tests, options).Links(0);

        double exact = states.Sum(state =>
        {
            var shares = plain.Shares("b", state.Days[1].Start, state.Days).ToList();
            return state.Weight * shares.Where(share => share.Source == "a").Sum(share => share.Hazard) / shares.Sum(share => share.Hazard);
        }) / states.Sum(state => state.Weight);

        Near.Equal(exact, links.First(link => link is { Target: "b", Source: "a" }).Probability, 0, 0.065);
        Assert.All(
            links.GroupBy(link => (link.Target, link.Day)), infection => Near.Equal(1, infection.Sum(link => link.Probability), 1e-9));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void AFitMatchesQuadratureOverAlphaWithTheDaysSummedOut(int number)
    {
        (HouseholdTests tests, HouseholdOptions options) = Study(number);
        HouseholdParameters truth = options.Simulation.Parameters;
        static HouseholdPrior At(double value) => HouseholdPrior.Uniform(value * 0.9999, value * 1.0001);
        var priors = new HouseholdPriors
        {
            Alpha = HouseholdPrior.Uniform(0, 0.6),
            Beta1 = At(0.1),
            Beta2 = At(0.3),
            Phi = At(2),
            Kappa = At(1.5),
            GenShape = At(3),
            GenRate = At(0.5),
            VlMidpoint = At(40),
            VlSlope = At(2),
        };
        (double Alpha, double Weight)[] grid = [.. Enumerable.Range(0, 12).Select(i => (i + 0.5) * 0.05).Select(alpha => (alpha,
            Enumerate(number, tests, options with { Simulation = new() { Parameters = truth with { Alpha = alpha } } })
                .Sum(state => state.Weight)))];

        ParameterSummary alpha = HouseholdTransmission
            .Fit(tests, options with { Fit = new() { Priors = priors } },
                new SampleOptions { Seed = 1, Chains = 2, Draws = 2000 }).Parameters["alpha"];

        Near.MonteCarlo(
            grid.Sum(point => point.Alpha * point.Weight) / grid.Sum(point => point.Weight), alpha.Mean, alpha.McseMean, 0.0005);
    }

    private static (HouseholdTests, HouseholdOptions) Study(int number)
    {
        string json = $"{{ {Settings}, {Cases[number].Settings} }}";
        return (TestsOf(",pcr_sample,episode_id", Cases[number].Rows, json), Options(json));
    }

    private static List<(Dated[] Days, double Weight)> Enumerate(int number, HouseholdTests tests, HouseholdOptions options)
    {
        // Gamma(2, 2) in closed form. The last value of w stands for all longer ones, which the data cannot tell apart.
        static double Beyond(int days) => Math.Exp(-days / 2.0) * (1 + (days / 2.0));
        IEnumerable<(Dated[] Days, double Weight)> states = [([], 1)];
        foreach ((string person, Range starts, Range ends, int longest) in Cases[number].Episodes)
        {
            states =
                from state in states
                from start in Enumerable.Range(starts.Start.Value, starts.End.Value - starts.Start.Value + 1)
                from end in Enumerable.Range(ends.Start.Value, ends.End.Value - ends.Start.Value + 1)
                from immunity in Enumerable.Range(1, longest)
                let isOpen = immunity == longest
                    && !Cases[number].Episodes.Any(other => other.Person == person && other.Start.Start.Value > starts.Start.Value)
                select ((Dated[])[.. state.Days, new(person, start, end, immunity)],
                    state.Weight * (Beyond(immunity - 1) - (isOpen ? 0 : Beyond(immunity))));
        }

        var plain = new DayByDay(tests, "1", options);
        return [.. states.Select(state => (state.Days, Weight: state.Weight * Math.Exp(plain.LogLikelihood(state.Days))))
            .Where(state => state.Weight > 0)];
    }
}
