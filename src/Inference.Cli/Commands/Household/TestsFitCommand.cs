using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.Household;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary>
/// What <c>household fit</c> and <c>household chains</c> share: a table of tests, a fit of it, and the files of that fit.
/// </summary>
internal abstract class TestsFitCommand : FitCommand
{
    private readonly Argument<string> file = new("TESTS.csv") { Description = "A row for each test." };
    private readonly StudyFlags study;
    private readonly Option<double?> threshold = Flag.Number("--threshold", "Leave out links less likely than this. [default: 0.01]", "P");

    protected TestsFitCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        Add(file);
        study = StudyFlags.ForFitting(this, Tables);
        Add(threshold);
    }

    protected double Threshold(Invocation call) => call.Get(threshold) ?? TransmissionChains.DefaultThreshold;

    protected (HouseholdTests Tests, HouseholdOptions Options) Read(Invocation call)
    {
        if (Threshold(call) is < 0 or > 1)
        {
            throw new InputException($"--threshold is {Threshold(call)}, but it must be a probability from 0 to 1.");
        }

        HouseholdOptions options = study.Read(call);
        return (HouseholdTests.FromTable(Tables.Read(call, call.Get(file)!, [.. HouseholdTests.ColumnNames]), options), options);
    }

    protected HouseholdFit Sample(FitRun run)
    {
        (HouseholdTests tests, HouseholdOptions options) = Read(run.Call);
        HouseholdFit fit = HouseholdTransmission.Fit(tests, options, run.Start());
        run.Keep(fit.Posterior);
        if (run.Folder is { } folder)
        {
            folder.Write("estimates.csv", fit.WriteEstimates);
            WriteChains(run, fit.WhoInfectedWhom());
            run.Report(page => Report.For(fit, page));
        }

        run.Call.Terminal.Notes(fit.Findings.Where(finding => finding.Subject != FindingSubject.Sampling));
        return fit;
    }

    protected void WriteChains(FitRun run, TransmissionChains chains)
    {
        run.Folder?.Write("links.csv", path => chains.Write(path, Threshold(run.Call)));
        run.Folder?.Write("episodes.csv", chains.Infections.Write);
    }
}
