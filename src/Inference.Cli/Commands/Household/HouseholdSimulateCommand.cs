using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Cli.Runs;
using Inference.Models.Household;

namespace Inference.Cli.Commands;

/// <summary><c>inference household simulate</c>.</summary>
internal sealed class HouseholdSimulateCommand : ToolCommand
{
    private readonly Option<int?> households = Flag.Integer("--households", "The number of households. [default: 50]", least: 1);
    private readonly Option<int?> interval = Flag.Integer("--test-interval", "Days between tests. [default: 1]", least: 1);
    private readonly Option<bool> withhold = Flag.Switch("--no-episode-ids", "Leave episode_id out of the tests, as a real study would.");
    private readonly StudyFlags study;

    public HouseholdSimulateCommand()
        : base(
            "simulate", "Simulate a study: its tests, and the infections behind them.", "inference household simulate --out study --seed 1")
    {
        Array.ForEach<Option>([households, interval, withhold], Add);
        study = StudyFlags.ForSimulating(this, new TableFlags(this));
        Add(SeedFlag);
        AddOutputFolder(required: true);
    }

    public override CommandOutput Run(Invocation call)
    {
        HouseholdOptions options = study.Read(call);
        options = options with
        {
            Simulation = options.Simulation with
            {
                Households = call.Get(households) ?? options.Simulation.Households,
                TestInterval = call.Get(interval) ?? options.Simulation.TestInterval,
                EpisodeIds = options.Simulation.EpisodeIds && !call.Get(withhold),
            },
        };
        HouseholdSimulation simulation = HouseholdTransmission.Simulate(options, call.Seed);
        OutputFolder folder = call.OpenFolder()!;
        folder.Write("tests.csv", simulation.Tests.Write);
        folder.Write("infections.csv", simulation.Infections.Write);
        folder.Write("settings.json", path => File.WriteAllText(path, options.WithFitMatchingSimulation().ToJson() + "\n"));

        HouseholdTests tests = simulation.Tests;
        int episodes = simulation.Infections.Rows.Count(row => row.InfectionDay is not null);
        var output = new CommandOutput
        {
            Json =
            {
                ["households"] = tests.Households.Count,
                ["people"] = tests.People,
                ["tests"] = tests.Count,
                ["episodes"] = episodes,
                ["truth"] = Json.Map(simulation.Truth, entry => entry.Key, entry => Json.Number(entry.Value)),
            },
        };
        string[] fit =
            [ToolInfo.Name, "household", "fit", Path.Combine(folder.Name, "tests.csv"), "--config",
                Path.Combine(folder.Name, "settings.json")];
        return output
            .Text($"{Format.Count(tests.People, "person", "people")} in {Format.Count(tests.Households.Count, "household")} had "
                + $"{Format.Count(episodes, "infection")} and {Format.Count(tests.Count, "test")} over {Format.Count(tests.Days, "day")}.")
            .Text("tests.csv has the tests, infections.csv the truth behind them, and settings.json the model. To fit it:\n"
                + Shell.Join(fit))
            .With(simulation.Findings);
    }
}
