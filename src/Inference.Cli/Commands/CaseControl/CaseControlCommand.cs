using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.CaseControl;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference case-control</c>: from a table of people, pairs or counts, or a list of counts, to the odds ratios.</summary>
internal sealed class CaseControlCommand : FitCommand
{
    private readonly Argument<string?> file = new("TABLE")
    {
        Description = "A table with a row for each person, for each pair, or of counts for each exposure. - is standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly MatchedColumnFlags columns = new();
    private readonly Option<double[]?> counts = Flag.Numbers(
        "--counts", "N,N,...",
        "In place of a table: the sets with an unexposed case and 0 to M exposed controls, then those with an exposed case.");

    private readonly Option<double[]?> oddsRatio =
        Flag.Numbers("--or-prior", "LOW,HIGH", "A 95% range for the odds ratio, from other studies.", count: 2);

    private readonly Option<PriorRange?> sensitivity = AccuracyFlag.Create(
        "--sensitivity", "The chance that an exposed person says so: a 95% range, validation counts such as 45/50, or one number.");

    private readonly Option<PriorRange?> specificity = AccuracyFlag.Create(
        "--specificity", "The same for an unexposed person. Without these two, a grid of 5 x 5 ranges is averaged.");

    private readonly Option<PriorRange?> caseSensitivity =
        AccuracyFlag.Create("--case-sensitivity", "The cases' own sensitivity, for recall bias. [default: shared with the controls]");

    private readonly Option<PriorRange?> caseSpecificity = AccuracyFlag.Create("--case-specificity", "The cases' own specificity.");

    public CaseControlCommand()
        : base(
            "case-control",
            "Odds ratios from a matched case-control study, adjusted for confounders and corrected for misreported exposures.",
            "inference case-control people.csv --set set --case status --exposure well_water",
            "inference case-control study.xlsx --set pair --case case --exposure dust --covariate age --category job --report study.html",
            "inference case-control pairs.csv --sensitivity 38/50 --case-sensitivity 47/50 --specificity 0.9,0.99",
            "inference case-control lung-cancer.csv --out results",
            "inference case-control --counts 55,18,8,40,81,40 --or-prior 6.73,12.11 --sensitivity 0.8,0.99 --specificity 0.9,0.99")
    {
        Add(file);
        Array.ForEach([.. columns.All, counts, oddsRatio, sensitivity, specificity, caseSensitivity, caseSpecificity], Add);
        ShowDefaults("2000, or 1000 person by person", "0.92, or 0.8 person by person");
    }

    protected override CommandOutput Fit(FitRun run)
    {
        Invocation call = run.Call;
        IReadOnlyList<Exposure> data = ReadData(call);
        var options = new CaseControlOptions
        {
            OddsRatioPrior = call.Get(oddsRatio) is [var lower, var upper] ? new PriorRange(lower, upper) : null,
            Sensitivity = call.Get(sensitivity),
            Specificity = call.Get(specificity),
            CaseSensitivity = call.Get(caseSensitivity),
            CaseSpecificity = call.Get(caseSpecificity),
        };

        SampleOptions sampling = run.StartMany(CaseControlModel.Subfolders(data, options), out IProgress<Posterior> progress);
        CaseControlFit fit = CaseControlModel.Fit(data, options with { Progress = progress }, sampling);
        foreach (SampledFit part in fit.Fits)
        {
            run.Keep(part.Posterior, part.Folder);
        }

        call.Terminal.Notes(fit.Findings.Where(finding => finding.Subject != FindingSubject.Sampling));
        run.Folder?.Write("estimates.csv", fit.WriteEstimates);
        run.Folder?.Write("grid.csv", fit.WriteGrid);
        run.Folder?.Write("bias.csv", fit.WriteBias);
        run.Report(page => Report.For(fit, page));
        return CaseControlOutput.Of(fit);
    }

    private static int ToCount(double value, int index) => double.IsInteger(value) && value is >= 0 and <= int.MaxValue
        ? (int)value
        : throw new InputException(
            $"Count {index + 1} of --counts is {value}, but must be a whole number of sets, from 0 to {int.MaxValue}.");

    private IReadOnlyList<Exposure> ReadData(Invocation call) => (call.Get(file), call.Get(counts)) switch
    {
        (null, null) => throw new InputException("Name a table, or give --counts.\nSee: inference case-control --help"),
        (not null, not null) => throw new InputException("There is both a table and --counts. Give one of them."),
        (null, _) when columns.All.FirstOrDefault(call.Has) is { } flag =>
            throw new InputException($"{flag.Name} is for a table of people, not for --counts."),
        (null, { } values) => [new Exposure("exposure", [.. values.Select(ToCount)])],
        ({ } path, _) => columns.Read(call, Tables, path),
    };
}
