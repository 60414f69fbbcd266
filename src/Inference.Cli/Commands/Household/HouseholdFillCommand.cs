using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Cli.Runs;
using Inference.Models.Household;

namespace Inference.Cli.Commands;

/// <summary><c>inference household fill</c>.</summary>
internal sealed class HouseholdFillCommand : ToolCommand
{
    private const string FileName = "filled.csv";

    private readonly Argument<string> file = new("TESTS.csv") { Description = "A row for each test." };
    private readonly TableFlags tables;
    private readonly StudyFlags study;

    public HouseholdFillCommand()
        : base("fill", "Fill the blank viral values of a table of tests from the roles' curves.",
            "inference household fill tests.csv --out filled")
    {
        Add(file);
        tables = new(this);
        study = StudyFlags.ForFilling(this, tables);
        AddOutputFolder(required: true);
    }

    public override CommandOutput Run(Invocation call)
    {
        HouseholdOptions options = study.Read(call);
        FilledTests filled = HouseholdTransmission.Fill(
            tables.Read(call, call.Get(file)!, HouseholdColumnFlags.Expected(options.Fit.Columns, HouseholdTests.ColumnNames)), options);
        OutputFolder folder = call.OpenFolder()!;
        folder.Write(FileName, filled.Table.Write);
        call.Terminal.Notes(filled.Findings);
        var output = new CommandOutput
        {
            Json =
            {
                ["scale"] = Flag.Word(filled.Scale),
                ["from_curves"] = filled.FromCurves,
                ["at_detection_limit"] = filled.AtDetectionLimit,
            },
        };
        return output
            .Text(
                $"Filled {Format.Count(filled.FromCurves, "value")} from the curves and {filled.AtDetectionLimit} with the detection "
                + "limit, "
                + $"in {Path.Combine(folder.Name, FileName)}.")
            .With(filled.Findings);
    }
}
