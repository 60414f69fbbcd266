using System.Globalization;

namespace Inference.Models.Household;

/// <summary>An infection on day <paramref name="Start"/>, infectious after it up to <paramref name="End"/>, then immune.</summary>
internal sealed record SimulatedEpisode(int Start, int End, int Resolved, SimulatedPerson? Infector)
{
    /// <summary>How far its viral values lie from the role's curve.</summary>
    public double Level { get; init; }
}

/// <summary>A member of a simulated household.</summary>
internal sealed class SimulatedPerson(string id, int role, bool[] traits)
{
    public string Id => id;

    public int Role => role;

    public bool[] Traits => traits;

    public List<SimulatedEpisode> Episodes { get; } = [];
}

/// <summary>One household's members, and the spread of infection among them, day by day.</summary>
internal sealed class SimulatedHousehold
{
    private readonly Scenario scenario;
    private readonly RandomStream random;
    private readonly double[,] contacts;

    public SimulatedHousehold(string name, Scenario scenario, RandomStream random)
    {
        (Name, this.scenario, this.random) = (name, scenario, random);
        while (Members.Count == 0)
        {
            for (int role = 0; role < scenario.Roles.Length; role++)
            {
                for (int count = random.NextIndex([.. scenario.Profile[role]]); count > 0; count--)
                {
                    string roleName = scenario.Roles[role];
                    bool[] traits =
                        [.. scenario.Options.Simulation.Covariates.Select(c => random.NextDouble() < ByRole.Value(c.Coverage, roleName))];
                    Members.Add(new((Members.Count + 1).ToString(CultureInfo.InvariantCulture), role, traits));
                }
            }
        }

        contacts = Contacts.Within(name, [.. Members.Select(member => scenario.Roles[member.Role])], scenario.Options);
    }

    public string Name { get; }

    public List<SimulatedPerson> Members { get; } = [];

    public void Spread()
    {
        int size = Members.Count;
        double[] susceptibility = [.. Members.Select(scenario.Susceptibility)], infectivity = [.. Members.Select(scenario.Infectivity)];

        // A person is infected once their summed hazard passes an exponential threshold: a chance of 1 - exp(-hazard) each day.
        double[] resistance = [.. Members.Select(_ => -Math.Log(random.NextDouble()))];
        double[] emitted = new double[size];
        double[] shares = new double[size + 1];

        // Everyone is first tested on day 1, and at risk from the day after.
        for (int day = 2; day <= scenario.Calendar.Days; day++)
        {
            for (int source = 0; source < size; source++)
            {
                emitted[source] = Members[source].Episodes is [.., var episode] && day <= episode.End
                    ? infectivity[source] * scenario.Infectiousness(Members[source].Role, episode, day)
                    : 0;
            }

            for (int target = 0; target < size; target++)
            {
                SimulatedPerson person = Members[target];
                if (person.Episodes is [.., var last] && (day <= last.Resolved || person.Episodes.Count >= scenario.Options.MaxInfections))
                {
                    continue;
                }

                double hazard = shares[size] = scenario.CommunityHazard(person.Role, day);
                for (int source = 0; source < size; source++)
                {
                    hazard += shares[source] = contacts[target, source] * emitted[source];
                }

                resistance[target] -= susceptibility[target] * hazard;
                if (resistance[target] < 0)
                {
                    Infect(person, day, Members.ElementAtOrDefault(random.NextIndex(shares)));
                    resistance[target] = -Math.Log(random.NextDouble());
                }
            }
        }
    }

    private void Infect(SimulatedPerson person, int day, SimulatedPerson? infector)
    {
        int end = day + Duration.Draw(scenario.Options.Simulation.InfectiousPeriod, random);
        int resolved = end + Duration.Draw(Duration.Immunity(scenario.Options, scenario.Roles[person.Role]), random);
        double spread = scenario.Options.Simulation.VlSpread;
        person.Episodes.Add(new(day, end, resolved, infector) { Level = spread > 0 ? spread * random.NextNormal() : 0 });
    }
}
