using Inference.Comparison.Cases;
using Inference.Models.Household;
using Inference.Models.Tables;

namespace Inference.Comparison.Families;

/// <summary>Fifty households tested daily for a year, so that every day of infection is known and Stan can fit them too.</summary>
internal sealed class Household : FamilyCase
{
    private static readonly string[] s_roles = ["adult", "elderly", "infant", "toddler"];
    private static readonly HouseholdOptions s_options = new() { Start = new(2024, 7, 1), MaxInfections = 1 };

    public override string Name => "household";

    public override IReadOnlyList<string> Variables => ["beta1", "beta2", "alpha", "vl_midpoint", "vl_slope", "phi", "kappa"];

    /// <summary>We start from the table of tests, as a user does. Only Stan and JAGS get the collapsed arrays.</summary>
    public override Model Build(CaseData data)
    {
        HouseholdOptions options = OptionsWith(data.Json.GetProperty("surveillance").GetString());
        return HouseholdTransmission.CreateModel(
            HouseholdTests.FromTable(Table.Parse(data.Json.GetProperty("tests").GetString()!), options), options);
    }

    public override object Simulate(RandomStream random)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("inference-");
        try
        {
            string path = Path.Combine(folder.FullName, "tests.csv");
            HouseholdTransmission.Simulate(s_options, random.NextInt64()).Tests.Write(path);
            return Collapse(File.ReadAllText(path), null);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public override CaseInput Load(string shared)
    {
        string folder = Path.Combine(shared, "data", "household_simulated");
        if (!Directory.Exists(folder))
        {
            return new(Simulated(), IsSimulated: true, []);
        }

        // The programs number the roles after the first, where the reference names them.
        static string Numbered(string name) =>
            name.Split('[', ']') is [var variable, var role, _] ? $"{variable}[{Array.IndexOf(s_roles, role) - 1}]" : name;
        return new(
            CaseData.Of(
                Collapse(File.ReadAllText(Path.Combine(folder, "tests.csv")), File.ReadAllText(Path.Combine(folder, "surveillance.csv")))),
            IsSimulated: false,
            [.. Moments(ReadReference("household.json").GetProperty("default")).Select(each => each with { Name = Numbered(each.Name) })]);
    }

    private static HouseholdOptions OptionsWith(string? surveillance) =>
        surveillance is null ? s_options : s_options with { Surveillance = HouseholdOptions.ReadSurveillance(Table.Parse(surveillance)) };

    /// <summary>Both tables as text, and the data of household.stan.</summary>
    private static object Collapse(string tests, string? surveillance)
    {
        Test[] rows = Read(Table.Parse(tests));
        double[] season = Season(OptionsWith(surveillance).Surveillance, rows.Max(row => row.Day));
        var infected =
            rows.Where(row => row.InEpisode).GroupBy(row => row.Person).ToDictionary(days => days.Key, days => days.Min(row => row.Day));
        Test[] shedding = [.. rows.Where(row => row.InEpisode && row.Day > infected[row.Person])];
        (int Role, double Value)[] emissions = [.. shedding.Select(row => (row.Role, row.Value)).Distinct()];
        var sourcesOn = shedding.ToLookup(row => (row.Person.Home, row.Day), row => Array.IndexOf(emissions, (row.Role, row.Value)));

        double[][] housemates = Repeated(s_roles.Length, _ => new double[emissions.Length]);
        double[] community = new double[s_roles.Length];
        foreach (Test escape in rows.Where(row => row.Day > 1 && row.Day < infected.GetValueOrDefault(row.Person, int.MaxValue)))
        {
            community[escape.Role] += season[escape.Day];
            foreach (int emission in sourcesOn[(escape.Person.Home, escape.Day)])
            {
                housemates[escape.Role][emission]++;
            }
        }

        Test[] infections = [.. rows.Where(row => row.Day > 1 && row.Day == infected.GetValueOrDefault(row.Person))];
        int[][] sources = [.. infections.Select(row => sourcesOn[(row.Person.Home, row.Day)].ToArray())];
        int most = sources.Max(each => each.Length);
        return new
        {
            tests,
            surveillance,
            R = s_roles.Length,
            E = emissions.Length,
            I = infections.Length,
            P = most,
            source_role = emissions.Select(emission => emission.Role + 1),
            detected = emissions.Select(emission => emission.Value > 0 ? 1 : 0),
            log_value = emissions.Select(emission => emission.Value > 0 ? Math.Log(emission.Value) : 0),
            share_of_days = emissions.Select(
                emission => shedding.Count(row => (row.Role, row.Value) == emission) / (double)shedding.Length),
            escaped_housemates = housemates,
            escaped_community = community,
            target_role = infections.Select(row => row.Role + 1),
            season = infections.Select(row => season[row.Day]),
            sources = Repeated(most, place => sources.Select(each => each.ElementAtOrDefault(place) + 1)),
            present = Repeated(most, place => sources.Select(each => place < each.Length ? 1 : 0)),
        };
    }

    private static Test[] Read(Table table)
    {
        string?[] homes = table["hh_id"].Texts(), people = table["person_id"].Texts(), roles = table["role"].Texts();
        double[] days = table["day_index"].Numbers(), values = table["pcr_sample"].Numbers(), episodes = table["episode_id"].Numbers();
        return Repeated(
            table.RowCount,
            i => new Test((homes[i]!, people[i]!), Array.IndexOf(s_roles, roles[i]), (int)days[i], values[i], episodes[i] > 0));
    }

    /// <summary>The counts by day, interpolated, over their greatest in the study.</summary>
    private static double[] Season(IReadOnlyList<SurveillanceCount>? counts, int lastDay)
    {
        if (counts is null)
        {
            return Repeated(lastDay + 1, _ => 1.0);
        }

        double[] days = [.. counts.Select(count => count.Date!.Value.DayNumber - s_options.Start!.Value.DayNumber + 1.0)];
        var line = MathNet.Numerics.Interpolate.Linear(days, counts.Select(count => count.Cases));
        double[] curve = Repeated(lastDay + 1, day => line.Interpolate(Math.Clamp(day, days.Min(), days.Max())));
        double peak = curve[1..].Max();
        return Array.ConvertAll(curve, cases => cases / peak);
    }

    private readonly record struct Test((string Home, string Id) Person, int Role, int Day, double Value, bool InEpisode);
}
