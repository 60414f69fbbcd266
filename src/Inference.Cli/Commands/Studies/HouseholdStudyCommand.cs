using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.Household;
using Inference.Models.Studies;

namespace Inference.Cli.Commands;

/// <summary><c>inference household study</c>.</summary>
internal sealed class HouseholdStudyCommand : StudyCommand
{
    private readonly Option<int[]?> households = Counts("--households", "The numbers of households to try. [default: 50]");
    private readonly Option<int[]?> intervals = Counts("--test-interval", "The days between tests to try. [default: 1]");
    private readonly Option<bool> withhold = Flag.Switch("--no-episode-ids", "Leave episode_id out of the tests, as a real study would.");
    private readonly StudyFlags config;

    public HouseholdStudyCommand()
        : base(
            "Simulate and refit many times, to check calibration or to plan a study's size.",
            "inference household study --replicates 500 --out calibration",
            "inference household study --replicates 200 --truth fixed --households 50,100 --test-interval 1,3,7 --out plan",
            "inference household study --replicates 10000 --out big --slurm --partition short --time 30 --memory 1G")
    {
        Array.ForEach<Option>([households, intervals, withhold], Add);
        config = StudyFlags.ForRefitting(this, new TableFlags(this));
    }

    protected override StudyPlan ReadPlan(Invocation call)
    {
        HouseholdOptions options = config.Read(call);
        return new HouseholdStudyPlan
        {
            Config =
                options with { Simulation = options.Simulation with { EpisodeIds = options.Simulation.EpisodeIds && !call.Get(withhold) } },
            Households = call.Get(households),
            TestIntervals = call.Get(intervals),
        };
    }
}
