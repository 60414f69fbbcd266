using System.CommandLine;
using System.Text.Json.Nodes;
using Inference.Cli.Framework;
using Inference.Cli.Output;
using Inference.Models.Household;
using Inference.Models.Tables;

namespace Inference.Cli.Commands;

/// <summary><c>inference household attack-rates</c>.</summary>
internal sealed class HouseholdAttackRatesCommand : ToolCommand
{
    private const string Everyone = "(all)";

    private readonly Argument<string> file =
        new("INFECTIONS.csv") { Description = "A row for each episode or uninfected person; or index cases, contacts and their results." };

    private readonly Option<SecondaryGeneration?> generation =
        Flag.Choice<SecondaryGeneration>("--generation", "Which later infections are secondary. [default: strict-secondary]");

    private readonly Option<SecondaryPooling?> pooling =
        Flag.Choice<SecondaryPooling>(
            "--pooling", "Whether households or people count alike. [default: mean-of-households; for contacts, pooled]");

    private readonly TableFlags tables;
    private readonly HouseholdColumnFlags columns;

    public HouseholdAttackRatesCommand()
        : base(
            "attack-rates",
            "Count primary attack rates, reinfections and secondary attack rates.",
            "inference household attack-rates infections.csv --generation all-subsequent --pooling pooled",
            "inference household attack-rates contacts.csv --index is_index --result positive")
    {
        Add(file);
        Add(generation);
        Add(pooling);
        columns = new(this);
        tables = new(this);
        AddOutputFolder();
    }

    public override CommandOutput Run(Invocation call)
    {
        HouseholdColumns names = columns.Read(call, new());
        string[] expected = HouseholdColumnFlags.Expected(names, InfectionTable.ColumnNames.Union(HouseholdTests.ColumnNames));
        Table table = tables.Read(call, call.Get(file)!, expected);
        bool isOfEpisodes = names.Result is null && table.Find("infection_time") is not null;
        var options = new AttackRateOptions
        {
            Generation = call.Get(generation) ?? default,
            Pooling = call.Get(pooling) ?? (isOfEpisodes ? default : SecondaryPooling.Pooled),
        };
        if (!isOfEpisodes && call.Get(generation) == SecondaryGeneration.StrictSecondary)
        {
            throw new InputException(
                $"{table.Name} has results but no infection_time or infectors, so strict secondary cases cannot be told from later ones. "
                + "Leave --generation out, or make a fit.");
        }

        AttackRates rates = isOfEpisodes
            ? AttackRates.From(InfectionTable.FromTable(table, names), options)
            : AttackRates.AmongContacts(table, names, options.Pooling);
        call.OpenFolder()?.Write("attack-rates.csv", rates.Write);
        call.Terminal.Notes(rates.Findings);

        var primary = new TextTable("role", "people", "infected", "attack rate", "2.5%", "97.5%", "reinfections", "for each infected");
        foreach ((string role, PrimaryAttackRate rate) in Rows(rates.PrimaryByRole, rates.Primary))
        {
            primary.Row(
                role, $"{rate.People}", $"{rate.Infected}", Format.Percent(rate.Rate), Format.Percent(rate.Lower),
                Format.Percent(rate.Upper), $"{rate.Reinfections}", Format.Fixed(rate.ReinfectionRate, 3));
        }

        var secondary = new TextTable("role", "households", "contacts", "cases", "secondary attack rate", "2.5%", "97.5%");
        foreach ((string role, SecondaryAttackRate rate) in Rows(rates.SecondaryByRole, rates.Secondary))
        {
            secondary.Row(
                role, $"{rate.Households}", $"{rate.Susceptible}", $"{rate.Cases}",
                Format.Percent(rate.Rate), Format.Percent(rate.Lower), Format.Percent(rate.Upper));
        }

        return new CommandOutput { Json = ToJson(rates, options) }
            .Table(primary)
            .Text($"Among the housemates of index cases ({Flag.Word(rates.Generation)}, {Flag.Word(options.Pooling)}):")
            .Table(secondary)
            .With(rates.Findings);
    }

    // One role's row would only repeat everyone's.
    private static IEnumerable<KeyValuePair<string, T>> Rows<T>(IReadOnlyDictionary<string, T> roles, T all) =>
        roles.Where(_ => roles.Count > 1).Append(new(Everyone, all));

    private static JsonObject ToJson(AttackRates rates, AttackRateOptions options) => new()
    {
        ["primary"] = Group(rates.Primary, rates.PrimaryByRole, rate => rate.Rate, rate => new()
        {
            ["n_people"] = rate.People,
            ["n_infected"] = rate.Infected,
            ["rate"] = Json.Number(rate.Rate),
            ["lower"] = Json.Number(rate.Lower),
            ["upper"] = Json.Number(rate.Upper),
        }),
        ["reinfections"] = Group(rates.Primary, rates.PrimaryByRole, rate => rate.ReinfectionRate, rate => new()
        {
            ["n_infected"] = rate.Infected,
            ["n_reinfected"] = rate.Reinfected,
            ["n_reinfections"] = rate.Reinfections,
            ["rate"] = Json.Number(rate.ReinfectionRate),
        }),
        ["secondary"] = Group(rates.Secondary, rates.SecondaryByRole, rate => rate.Rate, rate => new()
        {
            ["n_households"] = rate.Households,
            ["sar"] = Json.Number(rate.Rate),
            ["sar_sd"] = Json.Number(rate.Sd),
            ["sar_se"] = Json.Number(rate.StandardError),
            ["sar_lo"] = Json.Number(rate.Lower),
            ["sar_hi"] = Json.Number(rate.Upper),
            ["n_secondary"] = rate.Cases,
            ["n_suscept"] = rate.Susceptible,
        }),
        ["generation"] = Flag.Word(rates.Generation),
        ["pooling"] = Flag.Word(options.Pooling),
        ["notes"] = Json.List(rates.Notes, note => note),
    };

    private static JsonObject Group<T>(
        T all, IReadOnlyDictionary<string, T> roles, Func<T, double?> rate, Func<T, JsonObject> show) => new()
        {
            ["overall"] = Json.Number(rate(all)),
            ["all"] = show(all),
            ["by_role"] = Json.Map(roles, entry => entry.Key, entry => show(entry.Value)),
        };
}
