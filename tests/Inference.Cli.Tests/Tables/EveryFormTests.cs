using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace Inference.Cli.Tests.Tables;

/// <summary>Each command that reads a table prints the same JSON for every form of its sample, and for standard input.</summary>
public sealed class EveryFormTests : IDisposable
{
    private const string FileName = "table.csv";
    private static readonly string[] TinyFit = ["--seed", "1", "--chains", "1", "--warmup", "10", "--draws", "10"];
    private static readonly string[] OneCell = ["--sensitivity", "0.8,0.99", "--specificity", "0.9,0.99"];
    private static readonly string[] People = ["hh_id", "person_id"];
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("summary")]
    [InlineData("loo")]
    public void Draws(string command)
    {
        var random = new Random(1);
        string rows = string.Concat(Enumerable.Range(0, 60).Select(draw => Invariant(
            $"{(draw / 30) + 1},{(draw % 30) + 1},{random.Next(900, 9000)},{-random.NextDouble():F3},{-1 - random.NextDouble():F3}\n")));
        AllAgree("chain,iteration,total,log_lik.1,log_lik.2\n" + rows, [], [], [command, FileName]);
    }

    [Fact]
    public void CaseControlPeople()
    {
        string rows = string.Concat(Enumerable.Range(0, 36).Select(person =>
            Invariant($"{(person / 3) + 1:000},{(person % 3 == 0 ? 1 : 0)},{(person == 7 ? "" : person * person % 5 == 1 ? 1 : 0)}\n")));
        string[] columns = ["--set", "matched_set", "--case", "ill", "--exposure", "well_water"];
        string[] command = ["case-control", FileName, .. columns, .. OneCell, .. TinyFit];
        AllAgree("matched_set,ill,well_water\n" + rows, ["matched_set"], ["ill", "well_water"], command);
    }

    [Fact]
    public void CaseControlCounts()
    {
        // The rows are separate results, which are printed in the order given; so one row it is.
        const string Header = "exposure,n0_0,n0_1,n1_0,n1_1,or_lower,or_upper\n";
        AllAgree(Header + "cotton dust,1205,18,17,1,0.57,1.9\n", [], [], ["case-control", FileName, .. OneCell, .. TinyFit]);
    }

    [Fact]
    public void RiskRatio() => AllAgree(
        "name,exposed_events,exposed_time,unexposed_events,unexposed_time\nheavy smokers,1010,28800.5,23,289\n", [], [],
        ["risk-ratio", FileName]);

    [Fact]
    public void EpidemicFit() => AllAgree(
        "date,in_bed\n2024-01-09,3\n2024-01-10,26\n2024-01-11,\n2024-01-12,1220\n2024-01-13,940\n2024-01-14,410\n2024-01-15,150\n",
        [],
        [],
        ["epidemic", "fit", FileName, "--column", "in_bed", "--population", "3000", "--initial", "1", "--sort", .. TinyFit]);

    [Fact]
    public void EpidemicTransmissionCurve() => AllAgree(
        "a,beta\n0,0\n1.5,0.75\n4,1.8\n10,2\n",
        [],
        [],
        ["epidemic", "simulate", "--model", "drift", "--beta-table", FileName, "--gamma", "1", "--times", "0,1"]);

    [Fact]
    public void HouseholdFit() =>
        AllAgree(
            Tests(), People, ["test_result", "vaccinated"], ["household", "fit", FileName, "--susceptibility", "vaccinated", .. TinyFit]);

    [Fact]
    public void HouseholdChains() => AllAgree(Tests(), People, ["test_result"], ["household", "chains", FileName, .. TinyFit]);

    [Fact]
    public void HouseholdFill() =>
        AllAgree(Tests(), People, ["test_result"], ["household", "fill", FileName, "--out", "filled", "--force"]);

    [Fact]
    public void HouseholdSurveillance() => AllAgree(
        "date,cases\n2024-07-01,6\n2024-07-08,1700\n2024-07-11,\n2024-07-15,80.5\n",
        [],
        [],
        ["household", "fit", _folder.Write("tests.csv", Tests()), "--surveillance", FileName, .. TinyFit]);

    [Fact]
    public void HouseholdAttackRates() => AllAgree(
        """
        hh_id,person_id,role,infection_time,infectious_end,resolved_time,infector_id,susceptible_at_start
        007,1,adult,3,8,150,,1
        007,2,infant,5,9,160,1,1
        007,2,infant,1200,1204,1350,,1
        007,3,adult,,,,,1
        7,1,adult,,,,,0
        7,2,infant,20,24,190,,1
        7,3,adult,22,25,180,2,1
        """,
        [.. People, "infector_id"],
        ["susceptible_at_start"],
        ["household", "attack-rates", FileName]);

    [Fact]
    public void HouseholdConfig()
    {
        const string Clean = "{\n  \"simulation\": { \"households\": 2 }\n}\n";
        string Simulated(byte[] config)
        {
            File.WriteAllBytes(_folder.PathOf("config.json"), config);
            ToolRun.In(_folder.Path, "household", "simulate", "--config", "config.json", "--seed", "1", "--out", "study", "--force")
                .Succeeded();
            return File.ReadAllText(_folder.PathOf("study/infections.csv"));
        }

        string expected = Simulated(Encoding.UTF8.GetBytes(Clean));
        const string Typed = "\uFEFF// two homes\r\n{\r\n  \"simulation\": { \"households\": 2.0, /* few */ },\r\n}";
        Assert.All([Encoding.UTF8, Encoding.Unicode], encoding => Assert.Equal(expected, Simulated(encoding.GetBytes(Typed))));
    }

    private static string Tests()
    {
        var text = new StringBuilder("hh_id,person_id,role,date,test_result,pcr_sample,vaccinated\n");
        foreach ((int person, int infected) in new[] { 1, 3, 99, 2, 99, 4 }.Index())
        {
            for (int visit = 0; visit < 7; visit++)
            {
                bool ill = visit >= infected && visit < infected + 2;
                string load = ill && visit + person != 5 ? Invariant($"{2.25 + visit}") : "";
                text.Append(
                    CultureInfo.InvariantCulture, $"{(person < 3 ? "007" : "7")},{person % 3},{(person % 3 == 1 ? "infant" : "adult")},");
                text.Append(CultureInfo.InvariantCulture, $"2024-07-{3 + (2 * visit):00},{(ill ? 1 : 0)},{load},{person % 2}\n");
            }
        }

        return text.ToString();
    }

    private void AllAgree(string sample, string[] labels, string[] answers, string[] command)
    {
        string Run(byte[] bytes, string path = FileName)
        {
            File.WriteAllBytes(_folder.PathOf(FileName), bytes);
            return ToolRun.Run(_folder.Path, bytes, [.. command.Select(word => word == FileName ? path : word), "--json"]).Succeeded().Out;
        }

        byte[] clean = Encoding.UTF8.GetBytes(sample);
        string expected = Run(clean);
        Assert.Equal(expected, Run(TableForms.Gzip(clean), "-"));
        Assert.All(new TableForms(sample, labels, answers).All(), form =>
        {
            // A result may be labelled with the header's own spelling.
            Func<string, string> labelled = form.Name == TableForms.HeaderCase
                ? json => json.ToLowerInvariant().Replace('_', ' ')
                : json => json;
            Assert.Equal(labelled(expected), labelled(Run(form.Bytes)));
        });
    }
}
