using System.CommandLine;
using Inference.Reports;

namespace Inference.Cli.Framework;

/// <summary>A command whose --out folder gets a report, and its plots as files on request.</summary>
internal abstract class ReportCommand : ToolCommand
{
    protected ReportCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        AddOutputFolder();
        OutFlag.Description = "Write the results to this folder, with a report to open in a browser.";
        AddShared(PlotsFlag);
        PlotsFlag.Validators.Add(result =>
        {
            if (result.GetResult(OutFlag) is null)
            {
                result.AddError("--plots needs --out, the folder to save them in.");
            }
        });
    }

    protected Option<FigureFormat?> PlotsFlag { get; } =
        Flag.Choice<FigureFormat>("--plots", "Also save the report's plots as files in the --out folder.");
}
