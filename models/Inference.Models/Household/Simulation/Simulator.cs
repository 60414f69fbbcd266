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
        var table = new HouseholdTests(people, scenario.Calendar, covariates, scenario.Scale);
        return new(table, new InfectionTable(infections, true, scenario.Calendar.Start), scenario);
    }

    private void Test(SimulatedHousehold household, RandomStream random, List<Participant> people)
    {
        bool Detects(SimulatedPerson member, SimulatedEpisode episode, int day) =>
            scenario.IsDetectable(scenario.Curves[member.Role][day - episode.Start]) && random.NextDouble() < design.Sensitivity;

        // The result that a test would have on each day of each episode, settled before the schedule that depends on it.
        HashSet<(SimulatedPerson, int Day)> positives =
        [
            .. from member in household.Members
               from episode in member.Episodes
               from day in Enumerable.Range(episode.Start, Math.Min(episode.End, scenario.Calendar.Days) - episode.Start + 1)
               where Detects(member, episode, day)
               select (member, day),
        ];
        int[] days = scheduledDays;
        int? firstSeen = positives.Select(test => (int?)test.Day).Where(day => (day - 1) % design.TestInterval == 0).Min();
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
                Values = new double[days.Length],
                EpisodeIds = design.EpisodeIds ? new int[days.Length] : null,
            };
            Array.Fill(person.Values, ViralCurve.DetectionLimit(scenario.Scale));
            foreach ((int index, SimulatedEpisode episode) in member.Episodes.Index())
            {
                int found = Array.BinarySearch(days, episode.Start);
                for (int test = found < 0 ? ~found : found; test < days.Length && days[test] <= episode.End; test++)
                {
                    person.Values[test] = scenario.Curves[member.Role][days[test] - episode.Start];
                    person.Positive[test] = positives.Contains((member, days[test]));
                    person.EpisodeIds?[test] = index + 1;
                }
            }

            people.Add(person);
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
            })
            .DefaultIfEmpty(person);
    }

    private static string Text(bool trait) => (trait ? 1 : 0).ToString(CultureInfo.InvariantCulture);
}
