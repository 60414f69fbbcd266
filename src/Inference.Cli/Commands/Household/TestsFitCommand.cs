using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.Household;
using Inference.Models.Tables;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary>
/// What <c>household fit</c> and <c>household chains</c> share: a table of tests, a fit of it, and the files of that fit.
/// </summary>
internal abstract class TestsFitCommand : FitCommand
{
    private readonly Argument<string> file = new("TESTS.csv") { Description = "A row for each test, or a column for each visit." };
    private readonly StudyFlags study;
    private readonly Option<double?> threshold = Flag.Number("--threshold", "Leave out links less likely than this. [default: 0.01]", "P");

    private readonly Option<string[]> people =
        Flag.Repeated("--people", "FILE.csv", "A table of people or households, joined to the tests by their ids. May be repeated.");

    protected TestsFitCommand(string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        Add(file);
        study = StudyFlags.ForFitting(this, Tables);
        Add(people);
        ShowDefaults("1000, or 2500 with hidden infections", "0.8");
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
        string[] expected = HouseholdColumnFlags.Expected(options.Fit.Columns, HouseholdTests.ColumnNames);
        Table tests = Tables.Read(call, call.Get(file)!, expected);

        // The flags that locate a table in its file, or choose its rows, are about the tests.
        TableOptions given = Tables.Options(call);
        var format = new TableOptions { Encoding = given.Encoding, DecimalMark = given.DecimalMark, ExpectedColumns = expected };
        Table[] joined =
            [.. (call.Get(people) ?? []).Select(path => call.Inputs.Read(path, (stream, name) => Table.Read(stream, name, format)))];
        return (HouseholdTests.FromTables(tests, joined, options), options);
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
        }

        run.Report(page => Report.For(fit, page));
        run.Call.Terminal.Notes(fit.Findings.Where(finding => finding.Subject != FindingSubject.Sampling));
        return fit;
    }

    protected void WriteChains(FitRun run, TransmissionChains chains)
    {
        run.Folder?.Write("links.csv", path => chains.Write(path, Threshold(run.Call)));
        run.Folder?.Write("episodes.csv", chains.Infections.Write);
    }
}
