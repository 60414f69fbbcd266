using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.CaseControl;
using Inference.Models.Tables;

namespace Inference.Cli.Commands;

/// <summary>The flags that say what a matched study's columns hold, and the choice of people, pairs or counts that they imply.</summary>
internal sealed class MatchedColumnFlags
{
    private readonly Option<string?> set = Flag.Text("--set", "COLUMN", "The column that names each person's matched set.");
    private readonly Option<string?> status = Flag.Text("--case", "COLUMN", "The column that tells cases from controls.");
    private readonly Option<string[]> exposures = Flag.Repeated(
        "--exposure", "COLUMN", "An exposure: yes or no, or a number. Repeat the flag for more; each is analysed by itself.");

    private readonly Option<string[]> exposed = Flag.Repeated(
        "--exposed", "[COLUMN=]VALUE,...", "For a coding such as 1/2, the values that mean exposed, in every exposure or in one.");

    private readonly Option<string?> caseValue =
        Flag.Text("--case-value", "VALUE", "For a coding such as 1/2, the value that marks a case.");

    private readonly Option<string[]> covariates =
        Flag.Repeated("--covariate", "COLUMN", "A confounder to adjust for: a number, yes or no, or text. Repeat the flag for more.");

    private readonly Option<string[]> categories =
        Flag.Repeated("--category", "COLUMN", "A confounder whose numbers are codes. Each level is compared with the first.");

    private readonly Option<string[]> truths = Flag.Repeated(
        "--true-exposure", "[EXPOSURE=]COLUMN", "The true exposure of those who were validated, and blank for the rest.");

    private readonly Option<bool> keepBlanks =
        Flag.Switch("--keep-blanks", "Count people with a blank report in the corrected fit, as a fit with covariates does.");

    public Option[] All => [set, status, exposures, exposed, caseValue, covariates, categories, truths, keepBlanks];

    public IReadOnlyList<Exposure> Read(Invocation call, TableFlags tables, string path)
    {
        string[] names = call.Get(exposures)!;
        if (call.Has(set) || call.Has(status) || call.Has(caseValue))
        {
            RequirePeopleFlags(call);
            return ReadPeople(call, tables.Read(call, path, [call.Get(set)!, call.Get(status)!, .. names]));
        }

        Table table = tables.Read(call, path, All.Any(call.Has) ? [] : CaseControlData.CountsColumns);
        if (CaseControlData.HoldsPairs(table) || Array.Exists(names, name => name.Contains(',') && table.Find(name) is null))
        {
            return ReadPairs(call, table);
        }

        if (All.Any(call.Has))
        {
            RequirePeopleFlags(call);
        }

        return CaseControlData.FromCounts(table);
    }

    // A value may hold an equals sign itself, as in ">=20": what comes before it must be a known name to count as one.
    private static Dictionary<string, string> ByName(
        Option flag, string[] given, IReadOnlyList<string> exposures, Func<string, string?> known)
    {
        Dictionary<string, string> values = [];
        string? forAll = null;
        foreach (string text in given)
        {
            if (text.Split('=', 2) is [{ Length: > 0 } typed, var value] && known(typed) is { } name)
            {
                values[name] = values.ContainsKey(name) ? throw new InputException($"{flag.Name} is given twice for {typed}.") : value;
            }
            else
            {
                forAll = forAll is null
                    ? text
                    : throw new InputException(
                        $"{flag.Name} is given twice. To give each exposure its own, write {flag.Name} EXPOSURE=... "
                        + "Several values that mean exposed go between commas.");
            }
        }

        foreach (string name in forAll is null ? [] : exposures)
        {
            values.TryAdd(known(name) ?? name, forAll!);
        }

        return values;
    }

    private void RequirePeopleFlags(Invocation call)
    {
        if (new Option[] { set, status, exposures }.FirstOrDefault(flag => !call.Has(flag)) is { } missing)
        {
            throw new InputException($"A table of people needs --set, --case and --exposure, but {missing.Name} is missing.");
        }
    }

    private Dictionary<string, string> TrueExposures(Invocation call, IReadOnlyList<string> names, Func<string, string?> known)
    {
        Dictionary<string, string> columns = ByName(truths, call.Get(truths)!, names, known);
        return columns.Values.Distinct().Count() == columns.Count
            ? columns
            : throw new InputException("With several exposures, say which one was validated: --true-exposure EXPOSURE=COLUMN.");
    }

    private IReadOnlyList<Exposure> ReadPeople(Invocation call, Table table)
    {
        string[] names = call.Get(exposures)!;
        string? Known(string name) => table.Find(name)?.Name;
        return CaseControlData.FromPeople(table, new PeopleColumns
        {
            Set = call.Get(set)!,
            Case = call.Get(status)!,
            CaseValue = call.Get(caseValue),
            Exposures = names,
            ExposedValues = ByName(exposed, call.Get(exposed)!, names, Known),
            Covariates = call.Get(covariates)!,
            Categories = call.Get(categories)!,
            TrueExposures = TrueExposures(call, names, Known),
            KeepBlankReports = call.Get(keepBlanks),
        });
    }

    private IReadOnlyList<Exposure> ReadPairs(Invocation call, Table table)
    {
        string[] names = call.Get(exposures)!;
        if (names.Length == 0 && new Option[] { exposed, truths }.FirstOrDefault(call.Has) is { } flag)
        {
            throw new InputException($"{flag.Name} needs --exposure, with the name that the case's and the control's columns share.");
        }

        string? Known(string name) => Array.Find(names, each => each.Equals(name, StringComparison.OrdinalIgnoreCase));
        return CaseControlData.FromPairs(table, new PairColumns
        {
            Exposures = names,
            ExposedValues = ByName(exposed, call.Get(exposed)!, names, Known),
            Covariates = call.Get(covariates)!,
            Categories = call.Get(categories)!,
            TrueExposures = TrueExposures(call, names, Known),
            KeepBlankReports = call.Get(keepBlanks),
        });
    }
}
