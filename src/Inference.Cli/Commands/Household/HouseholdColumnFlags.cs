using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.Household;

namespace Inference.Cli.Commands;

/// <summary>The flags that say which column of a household study's table holds what.</summary>
internal sealed class HouseholdColumnFlags
{
    private readonly Option<string?> household = Flag.Text("--household", "COLUMN", "The household's id. [default: hh_id]");
    private readonly Option<string?> person = Flag.Text("--person", "COLUMN", "The person's id. [default: person_id]");
    private readonly Option<string?> role = Flag.Text("--role", "COLUMN", "The person's role. [default: role, if there is one]");

    private readonly Option<string?> time = Flag.Text(
        "--time", "COLUMN", "The test's date or day, or a pattern such as 'date_*' for a column a visit. [default: date or day_index]");

    private readonly Option<string?> visit =
        Flag.Text("--visit", "COLUMN", "The number of a row's visit, which picks its time from a pattern. [default: visit]");

    private readonly Option<string?> result = Flag.Text(
        "--result",
        "COLUMN",
        "The test's result, or a pattern such as 'pcr_day*' for a column a visit. COLUMN=A,B names the positive codes. "
        + "[default: test_result]");

    private readonly Option<bool> blankIsNegative = Flag.Switch("--blank-is-negative", "A blank result is a negative test, not no test.");

    private readonly Option<string?> index =
        Flag.Text("--index", "COLUMN", "Marks the case through whom a household was recruited. COLUMN=VALUE names the mark.");

    private readonly Option<string?> age = Flag.Text("--age", "COLUMN", "Ages, to make roles from.");

    private readonly Option<double[]?> ageBands =
        Flag.Numbers("--age-bands", "5,18,65", "The ages at which bands start. [default: child, and adult from 18]");

    public HouseholdColumnFlags(Command command) =>
        Array.ForEach<Option>([household, person, role, time, visit, result, blankIsNegative, index, age, ageBands], command.Add);

    /// <summary>These columns with the flags laid over them. A role and ages replace each other.</summary>
    public HouseholdColumns Read(Invocation call, HouseholdColumns columns) => new()
    {
        Household = call.Get(household) ?? columns.Household,
        Person = call.Get(person) ?? columns.Person,
        Role = call.Get(role) ?? (call.Has(age) ? null : columns.Role),
        Time = call.Get(time) ?? columns.Time,
        Visit = call.Get(visit) ?? columns.Visit,
        Result = call.Get(result) ?? columns.Result,
        BlankIsNegative = call.Get(blankIsNegative) ? true : columns.BlankIsNegative,
        Index = call.Get(index) ?? columns.Index,
        Age = call.Get(age) ?? (call.Has(role) ? null : columns.Age),
        AgeBands = call.Get(ageBands) ?? (call.Has(role) ? null : columns.AgeBands),
    };

    /// <summary>The names that help to find a table's sheet and header.</summary>
    public static string[] Expected(HouseholdColumns columns, IEnumerable<string> standard) =>
        [.. standard,
            .. new[] { columns.Household, columns.Person, columns.Role, columns.Time, columns.Result, columns.Age }.OfType<string>()];
}
