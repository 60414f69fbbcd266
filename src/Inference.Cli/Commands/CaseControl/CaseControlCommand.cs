using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.CaseControl;
using Inference.Models.Tables;
using Inference.Reports;

namespace Inference.Cli.Commands;

/// <summary><c>inference case-control</c>: from a people table, a counts table or a list of counts to the five analyses.</summary>
internal sealed class CaseControlCommand : FitCommand
{
    private readonly Argument<string?> file = new("TABLE")
    {
        Description = "A CSV file or workbook, with a row for each person or a row of counts for each exposure. - is standard input.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> set = Flag.Text("--set", "COLUMN", "The column that names each person's matched set.");
    private readonly Option<string?> status = Flag.Text("--case", "COLUMN", "The column that tells cases from controls.");
    private readonly Option<string[]> exposures = Flag.Repeated("--exposure", "COLUMN", "A yes/no exposure. Repeat the flag for more.");
    private readonly Option<string[]> exposed = Flag.Repeated(
        "--exposed", "[COLUMN=]VALUE", "For a coding such as 1/2, the value that means exposed, in every exposure or in one.");

    private readonly Option<string?> caseValue =
        Flag.Text("--case-value", "VALUE", "For a coding such as 1/2, the value that marks a case.");
    private readonly Option<double[]?> counts = Flag.Numbers(
        "--counts", "N,N,...",
        "In place of a table: the sets with an unexposed case and 0 to M exposed controls, then those with an exposed case.");

    private readonly Option<double[]?> oddsRatio = Range("--or-prior", "A 95% range for the odds ratio, from other studies.");
    private readonly Option<double[]?> sensitivity = Range("--sensitivity", "A 95% range for the chance that an exposed person says so.");
    private readonly Option<double[]?> specificity = Range(
        "--specificity", "The same for an unexposed person. Without these two, a grid of 5 x 5 ranges is averaged.");

    public CaseControlCommand()
        : base(
            "case-control",
            "Odds ratios from a matched case-control study, with and without allowance for misreported exposures.",
            "inference case-control people.csv --set set --case status --exposure well_water",
            "inference case-control study.xlsx --set pair --case case --exposure smoker --exposure dust --out results",
            "inference case-control lung-cancer.csv --out results",
            "inference case-control --counts 55,18,8,40,81,40 --or-prior 6.73,12.11 --sensitivity 0.8,0.99 --specificity 0.9,0.99")
    {
        Add(file);
        Array.ForEach<Option>([set, status, exposures, exposed, caseValue, counts, oddsRatio, sensitivity, specificity], Add);
        ShowDefaults("2000", "0.92");
    }

    protected override CommandOutput Fit(FitRun run)
    {
        Invocation call = run.Call;
        IReadOnlyList<Exposure> data = ReadData(call);
        PriorRange? Prior(Option<double[]?> flag) => call.Get(flag) is [var lower, var upper] ? new PriorRange(lower, upper) : null;
        var options = new CaseControlOptions
        {
            OddsRatioPrior = Prior(oddsRatio),
            Sensitivity = Prior(sensitivity),
            Specificity = Prior(specificity),
        };

        SampleOptions sampling = run.StartMany(CaseControlModel.Subfolders(data, options), out IProgress<Posterior> progress);
        CaseControlFit fit = CaseControlModel.Fit(data, options with { Progress = progress }, sampling);
        foreach (SampledFit part in fit.Fits)
        {
            run.Keep(part.Posterior, part.Folder);
        }

        run.Folder?.Write("estimates.csv", fit.WriteEstimates);
        run.Folder?.Write("grid.csv", fit.WriteGrid);
        run.Report(page => Report.For(fit, page));
        return CaseControlOutput.Of(fit);
    }

    private static Option<double[]?> Range(string name, string description) => Flag.Numbers(name, "LOW,HIGH", description, count: 2);

    private static int ToCount(double value, int index) => double.IsInteger(value) && value is >= 0 and <= int.MaxValue
        ? (int)value
        : throw new InputException(
            $"Count {index + 1} of --counts is {value}, but must be a whole number of sets, from 0 to {int.MaxValue}.");

    private IReadOnlyList<Exposure> ReadData(Invocation call)
    {
        Option? peopleFlag = new Option[] { set, status, exposures, exposed, caseValue }.FirstOrDefault(call.Has);
        return (call.Get(file), call.Get(counts)) switch
        {
            (null, null) => throw new InputException("Name a table, or give --counts.\nSee: inference case-control --help"),
            (not null, not null) => throw new InputException("There is both a table and --counts. Give one of them."),
            (null, _) when peopleFlag is not null =>
                throw new InputException($"{peopleFlag.Name} is for a table of people, not for --counts."),
            (null, { } values) => [new Exposure("exposure", [.. values.Select(ToCount)])],
            ({ } path, _) when peopleFlag is null => CaseControlData.FromCounts(Tables.Read(call, path, CaseControlData.CountsColumns)),
            ({ } path, _) => ReadPeople(call, path),
        };
    }

    private IReadOnlyList<Exposure> ReadPeople(Invocation call, string path)
    {
        if (new Option[] { set, status, exposures }.FirstOrDefault(flag => !call.Has(flag)) is { } missing)
        {
            throw new InputException($"A table of people needs --set, --case and --exposure, but {missing.Name} is missing.");
        }

        var columns = new PeopleColumns
        {
            Set = call.Get(set)!,
            Case = call.Get(status)!,
            Exposures = call.Get(exposures)!,
            CaseValue = call.Get(caseValue),
        };
        Table table = Tables.Read(call, path, [columns.Set, columns.Case, .. columns.Exposures]);
        return CaseControlData.FromPeople(table, columns with { ExposedValues = ExposedValues(call.Get(exposed) ?? [], table, columns) });
    }

    // A value may hold an equals sign itself, as in ">=20": what comes before it must be a column's name to count as one.
    private static Dictionary<string, string> ExposedValues(string[] given, Table table, PeopleColumns columns)
    {
        Dictionary<string, string> values = [];
        string? forAll = null;
        foreach (string text in given)
        {
            if (text.Split('=', 2) is [{ Length: > 0 } name, var value] && table.Find(name) is { } column)
            {
                values[column.Name] =
                    values.ContainsKey(column.Name) ? throw new InputException($"--exposed is given twice for {name}.") : value;
            }
            else
            {
                forAll = forAll is null
                    ? text
                    : throw new InputException("To give each exposure its own value, write --exposed COLUMN=VALUE.");
            }
        }

        foreach (string name in forAll is null ? [] : columns.Exposures)
        {
            values.TryAdd(table[name].Name, forAll!);
        }

        return values;
    }
}
