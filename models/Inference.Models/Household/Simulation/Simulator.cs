using System.Globalization;
using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>
/// Simulates a study. Each household has its own random stream, so adding households leaves the earlier ones as they were.
/// </summary>
internal sealed class Simulator
{
    private const long MostTests = 100_000_000;

    // A person's own records take about as much memory as this many tests.
    private const int TestsLikeAPerson = 50;

    private readonly Scenario scenario;
    private readonly HouseholdSimulationOptions design;
    private readonly int[] scheduledDays;

    private Simulator(Scenario scenario)
    {
        this.scenario = scenario;
        design = scenario.Options.Simulation;
        scheduledDays = [.. Enumerable.Range(1, scenario.Calendar.Days).Where(day => (day - 1) % design.TestInterval == 0)];
    }

    public static HouseholdSimulation Run(HouseholdOptions options, long seed, CancellationToken cancellation)
    {
        var scenario = new Scenario(options);
        var simulator = new Simulator(scenario);
        int tests = options.Simulation.DailyAfterPositive ? scenario.Calendar.Days : simulator.scheduledDays.Length;
        double expected = options.Simulation.Households * scenario.MeanSize * (tests + TestsLikeAPerson);
        Require.That(
            expected <= MostTests,
            Invariant($"{options.Simulation.Households:N0} households with up to {tests:N0} tests a person are more than ")
            + "memory is likely to hold. Simulate fewer at a time.");

        List<Participant> people = [];
        List<Infection> infections = [];
        for (int number = 1; number <= options.Simulation.Households; number++)
        {
            cancellation.ThrowIfCancellationRequested();
            var random = new RandomStream(seed, number, "household simulation");
            var household = new SimulatedHousehold(Invariant($"HH{number}"), scenario, random);
            household.Spread();
            simulator.Test(household, random, people);
            infections.AddRange(household.Members.SelectMany(member => simulator.Rows(household, member)));
        }

        string[] covariates = [.. options.Simulation.Covariates.Select(covariate => covariate.Name)];
        var table = new HouseholdTests(people, scenario.Calendar, covariates, scenario.MeasuredScale);
        return new(table, new InfectionTable(infections, true, scenario.Calendar.Start), scenario);
    }

    private void Test(SimulatedHousehold household, RandomStream random, List<Participant> people)
    {
        // What a test would show on each day, settled before the schedule that depends on it.
        Dictionary<(SimulatedPerson, int Day), (bool Positive, double Value)> shown = [];
        foreach (SimulatedPerson member in household.Members)
        {
            AddResults(member, random, shown);
        }

        int[] days = scheduledDays;
        int? firstSeen = shown.Where(test => test.Value.Positive).Select(test => (int?)test.Key.Day)
            .Where(day => (day - 1) % design.TestInterval == 0).Min();
        if (design.DailyAfterPositive && firstSeen is int first)
        {
            days = [.. scheduledDays.Where(day => day < first), .. Enumerable.Range(first, scenario.Calendar.Days - first + 1)];
        }

        foreach (SimulatedPerson member in household.Members)
        {
            var person = new Participant
            {
                Household = household.Name,
                Id = member.Id,
                Role = scenario.Roles[member.Role],
                Covariates = Array.ConvertAll(member.Traits, Text),
                Days = days,
                Positive = new bool[days.Length],
                Values = design.ViralValues ? new double[days.Length] : null,
                EpisodeIds = design.EpisodeIds ? new int[days.Length] : null,
            };
            for (int test = 0; test < days.Length; test++)
            {
                (person.Positive[test], double value) =
                    shown.GetValueOrDefault((member, days[test]), (false, ViralCurve.DetectionLimit(scenario.Scale)));
                person.Values?[test] = value;
            }

            foreach ((int index, SimulatedEpisode episode) in member.Episodes.Index())
            {
                int found = Array.BinarySearch(days, episode.Start);
                for (int test = found < 0 ? ~found : found; test < days.Length && days[test] <= episode.End; test++)
                {
                    person.EpisodeIds?[test] = index + 1;
                }
            }

            people.Add(person);
        }
    }

    private void AddResults(SimulatedPerson member, RandomStream random, Dictionary<(SimulatedPerson, int), (bool, double)> shown)
    {
        int delay = design.ViralValues ? 0 : scenario.Options.Fit.DetectionDelay ?? HistoryParameters.DetectionDelay;
        bool isCt = scenario.Scale == ViralScale.Ct;
        foreach (SimulatedEpisode episode in member.Episodes)
        {
            for (int day = episode.Start + delay; day <= Math.Min(episode.End, scenario.Calendar.Days); day++)
            {
                double value =
                    scenario.ViralValue(member.Role, episode, day) + (design.VlNoise > 0 ? design.VlNoise * random.NextNormal() : 0);
                value = isCt ? value : Math.Max(0, value);
                bool positive = (!design.ViralValues || scenario.IsDetectable(value)) && random.NextDouble() < design.Sensitivity;
                shown[(member, day)] = (positive, value);
            }
        }

        // The first test, on day 1, is never wrong: a positive one would be read as an infection under way.
        for (int day = 2; design.Specificity < 1 && day <= scenario.Calendar.Days; day++)
        {
            if (!shown.ContainsKey((member, day)) && random.NextDouble() > design.Specificity)
            {
                double past = -Math.Log(random.NextDouble()) * HistoryParameters.Unit(scenario.Scale);
                shown[(member, day)] = (true, scenario.Threshold + (isCt ? -past : past));
            }
        }
    }

    private IEnumerable<Infection> Rows(SimulatedHousehold household, SimulatedPerson member)
    {
        var person = new Infection
        {
            Household = household.Name,
            Person = member.Id,
            Role = scenario.Roles[member.Role],
            Covariates = design.Covariates.Zip(member.Traits).ToDictionary(pair => pair.First.Name, pair => Text(pair.Second)),
        };
        return member.Episodes
            .Select(episode => person with
            {
                InfectionDay = episode.Start,
                InfectiousEnd = episode.End,
                ResolvedDay = episode.Resolved,
                Infector = episode.Infector?.Id,
                Level = episode.Level,
            })
            .DefaultIfEmpty(person);
    }

    private static string Text(bool trait) => (trait ? 1 : 0).ToString(CultureInfo.InvariantCulture);
}
