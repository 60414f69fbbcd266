using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Household;

namespace Inference.Cli.Commands;

/// <summary><c>inference household chains</c>.</summary>
internal sealed class HouseholdChainsCommand : TestsFitCommand
{
    private readonly Option<bool> known =
        Flag.Switch("--known", "Do not fit: take the parameters from simulation.parameters in the config.");

    public HouseholdChainsCommand()
        : base(
            "chains",
            "Say who infected whom, from a fit or from known parameters.",
            "inference household chains tests.csv --threshold 0.05",
            "inference household chains study/tests.csv --known --config study/settings.json")
    {
        Add(known);
    }

    protected override CommandOutput Fit(FitRun run)
    {
        HouseholdFit? fit = run.Call.Get(known) ? null : Sample(run);
        TransmissionChains chains = fit?.WhoInfectedWhom() ?? AtKnownParameters(run);
        IReadOnlyList<TransmissionLink> links = chains.Links(Threshold(run.Call));
        var table = new TextTable("hh_id", "target", "source", "day", "prob") { LabelColumns = 3 };
        foreach (TransmissionLink link in links)
        {
            table.Row(
                link.Household, link.Target, link.Source ?? TransmissionLink.Community, $"{link.Day}", Format.Fixed(link.Probability, 3));
        }

        var output = new CommandOutput
        {
            Json =
            {
                ["links"] = Json.List(links, link => new JsonObject
                {
                    ["target"] = link.Target,
                    ["hh_id"] = link.Household,
                    ["day"] = link.Day,
                    ["source"] = link.Source ?? TransmissionLink.Community,
                    ["prob"] = Json.Number(link.Probability),
                }),
            },
        };
        return output.Table(table).With(fit?.Findings ?? chains.Findings);
    }

    private TransmissionChains AtKnownParameters(FitRun run)
    {
        (HouseholdTests tests, HouseholdOptions options) = Read(run.Call);
        TransmissionChains chains = HouseholdTransmission.WhoInfectedWhom(tests, options, run.Call.Seed);
        WriteChains(run, chains);
        run.Call.Terminal.Notes(chains.Findings);
        return chains;
    }
}
