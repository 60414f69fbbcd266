using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Cli.Runs;
using Inference.Models.Studies;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary>What the study commands print, and write beside the replicates.</summary>
internal static class StudyOutput
{
    public static string Locate(Invocation call, string folder) =>
        string.IsNullOrWhiteSpace(folder) ? folder : Path.GetFullPath(folder, call.Terminal.WorkingDirectory);

    public static CommandOutput Gather(Invocation call, SimulationStudy study, StudyResult result, string? command)
    {
        CommandOutput output = Of(result);
        void Write(string name, Action<string> write) => OutputFolder.Replace(Path.Combine(study.Folder, name), write);
        Write("summary.csv", result.WriteSummary);
        Write("replicates.csv", result.WriteReplicates);
        Write("results.json", path => File.WriteAllText(path, output.ToJson() + "\n"));
        var report = Report.For(result, new ReportOptions { Command = command });
        Write("report.html", report.Save);
        call.WriteReportFile(report);
        call.Terminal.Note($"The results are in {study.Folder}");
        return output;
    }

    public static CommandOutput Status(SimulationStudy study, SlurmStudy slurm, IReadOnlyDictionary<string, int> queue)
    {
        int missing = study.CountMissing();
        (string folder, string jobName) = (Shell.Quote(study.Folder), slurm.JobName);
        var output = new CommandOutput
        {
            Json =
            {
                ["replicates"] = study.Plan.Replicates,
                ["finished"] = study.Total - missing,
                ["missing"] = missing,
                ["job_name"] = jobName,
                ["tasks"] = Json.Map(queue, state => state.Key, state => state.Value),
            },
        };
        return output.Text($"{study.Total - missing} of {Format.Count(study.Total, "replicate")} have finished.").Text(
            queue.Count > 0 ? $"Tasks of {jobName}: {string.Join(", ", queue.Select(state => $"{state.Value} {state.Key}"))}.\n"
                + $"To check: {ToolInfo.Name} study status {folder}\nTo end them: {CancelCommand(slurm)}"
            : missing > 0 ? "No task is in a queue. Unless the study is running elsewhere, run its command again for the rest."
            : $"For the results: {ToolInfo.Name} study gather {folder}");
    }

    // scancel asks one cluster at a time.
    public static string CancelCommand(SlurmStudy slurm) => string.Join("; ", slurm.Clusters.DefaultIfEmpty("").Select(cluster =>
        $"scancel {(cluster.Length == 0 ? "" : $"--clusters {Shell.Quote(cluster)} ")}--name {slurm.JobName}"));

    private static CommandOutput Of(StudyResult result)
    {
        var output = new CommandOutput
        {
            Json =
            {
                ["replicates"] = result.Plan.Replicates,
                ["seed"] = result.Plan.Seed,
                ["truth"] = Flag.Word(result.Plan.Truth),
                ["missing"] = result.Missing,
                ["failed"] = result.Designs.Sum(design => design.Failed),
                ["unconverged"] = result.Designs.Sum(design => design.Unconverged),
                ["parameters"] = ToJson(result.Designs[0].Parameters),
                ["designs"] = Json.List(result.Designs, design => new JsonObject
                {
                    ["design"] = Json.Map(design.Settings, setting => setting.Key, setting => setting.Value),
                    ["replicates"] = design.Replicates.Count,
                    ["failed"] = design.Failed,
                    ["unconverged"] = design.Unconverged,
                    ["parameters"] = ToJson(design.Parameters),
                }),
            },
        };
        bool isFixed = result.Plan.Truth == StudyTruth.Fixed;
        string[] further = isFixed ? ["truth", "relative bias", "power"] : ["rank p"];
        foreach (DesignResult design in result.Designs)
        {
            var table = new TextTable(["parameter", "coverage", "bias", "mean width", .. further]);
            foreach ((string name, ParameterPerformance each) in design.Parameters)
            {
                string[] rest = isFixed
                    ? [Format.Number(each.Truth), Percent(each.RelativeBias), Percent(each.Power)]
                    : [Format.Number(each.Ranks!.PValue, 2)];
                table.Row([name, Percent(each.Coverage), Number(each.Bias), Number(each.MeanWidth), .. rest]);
            }

            output.Text($"{design.Name}: {Format.Count(design.Replicates.Count, "replicate")}, of which {design.Failed} failed "
                + $"and {design.Unconverged} did not converge.").Table(table);
        }

        return output
            .Text("Monte Carlo standard errors are in brackets. Intervals are 95%. Bias is that of the posterior mean"
                + (isFixed ? ", and relative bias that of the median." : "."))
            .With(result.Findings);
    }

    private static string Number(MonteCarloEstimate figure) => $"{Format.Number(figure.Value)} ({Format.Number(figure.Error, 2)})";

    private static string Percent(MonteCarloEstimate figure) =>
        double.IsNaN(figure.Value) ? "-" : $"{Format.Percent(figure.Value)} ({Format.Fixed(100 * figure.Error, 1)})";

    private static JsonObject ToJson(
        IReadOnlyDictionary<string, ParameterPerformance> parameters) => Json.Map(parameters, each => each.Key, each =>
    {
        ParameterPerformance figures = each.Value;
        var json = new JsonObject { ["truth"] = Json.Number(figures.Truth), ["rank_p_value"] = Json.Number(figures.Ranks?.PValue) };
        void Add(string key, MonteCarloEstimate figure) =>
            (json[key], json[key + "_mcse"]) = (Json.Number(figure.Value), Json.Number(figure.Error));
        Add("coverage", figures.Coverage);
        Add("bias", figures.Bias);
        Add("relative_bias", figures.RelativeBias);
        Add("mean_width", figures.MeanWidth);
        Add("power", figures.Power);
        return json;
    });
}
