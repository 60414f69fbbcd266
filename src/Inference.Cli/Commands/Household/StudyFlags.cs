using System.CommandLine;
using Inference.Cli.Framework;
using Inference.Models.Household;
using Inference.Models.Tables;

namespace Inference.Cli.Commands;

/// <summary>The config of a household command, and the flags that override it. A command has only those that it asks for.</summary>
internal sealed class StudyFlags
{
    private readonly TableFlags tables;
    private readonly bool readsTests;

    private readonly Option<string?> config =
        Flag.Text("--config", "FILE.json", "Settings for simulating and fitting. Flags override them.");
    private readonly Option<ViralScale?> viralScale = Flag.Choice<ViralScale>("--viral-scale", "The scale of the viral values.");
    private readonly Option<string?> viralLoad = Flag.Text("--viral-load", "COLUMN", "The column of viral values. [default: pcr_sample]");

    private readonly Option<string?> surveillance =
        Flag.Text("--surveillance", "FILE.csv", "Community counts, in the columns cases and date (or day_index).");

    private readonly Option<string?> start = Flag.Text("--start", "DATE", "The date of day 1.");
    private readonly Option<string?> end = Flag.Text("--end", "DATE", "The date of the study's last day.");
    private readonly Option<int?> maxInfections =
        Flag.Integer("--max-infections", "The most infections a person. [default: no limit]", least: 1);
    private readonly Option<double?> delta = Flag.Number("--delta", "Scales the hazard in a household of n by n^(-delta). [default: 0]");

    private readonly Option<Infectiousness?> infectiousness =
        Flag.Choice<Infectiousness>("--infectiousness", "What it follows. [default: viral, if there are viral values]");

    private readonly Option<string[]> susceptibility =
        Flag.Repeated("--susceptibility", "COLUMN", "A covariate of susceptibility. May be repeated.");
    private readonly Option<string[]> infectivity =
        Flag.Repeated("--infectivity", "COLUMN", "A covariate of infectivity. May be repeated.");
    private readonly Option<string?> referenceRole =
        Flag.Text("--reference-role", "ROLE", "The role that others are compared with. [default: adult]");

    private readonly Option<HouseholdConvention?> convention =
        Flag.Choice<HouseholdConvention>("--convention", "With hhbayes, days are counted and guessed as in that R package.");

    private readonly Option<InfectionModel?> infections =
        Flag.Choice<InfectionModel>("--infections", "With hidden, those that no test caught are inferred too. [default: seen]");

    private readonly Option<string[]> categories =
        Flag.Repeated("--category", "COLUMN", "A covariate whose numbers are codes of groups. May be repeated.");

    private HouseholdColumnFlags? columns;

    private StudyFlags(TableFlags tables, bool readsTests) => (this.tables, this.readsTests) = (tables, readsTests);

    private Option[] OfTheHazard => [surveillance, start, end, maxInfections, delta, infectiousness];

    public static StudyFlags ForSimulating(Command command, TableFlags tables) => Add(command, tables, flags => flags.OfTheHazard);

    public static StudyFlags ForFilling(Command command, TableFlags tables) =>
        Add(command, tables, flags => [flags.viralLoad]).WithColumns(command);

    public static StudyFlags ForRefitting(Command command, TableFlags tables) =>
        Add(command, tables, flags => [.. flags.OfTheHazard, flags.referenceRole, flags.convention, flags.infections]);

    public static StudyFlags ForFitting(Command command, TableFlags tables) => Add(
        command,
        tables,
        flags =>
        [
            flags.infections, .. flags.OfTheHazard, flags.susceptibility, flags.infectivity, flags.categories, flags.viralLoad,
            flags.referenceRole, flags.convention,
        ]).WithColumns(command);

    public HouseholdOptions Read(Invocation call)
    {
        HouseholdOptions options =
            call.Get(config) is { } path ? call.Inputs.Read(path, (stream, name) => ReadConfig(call, stream, name)) : new();
        return options with
        {
            Surveillance = call.Get(surveillance) is { } counts ? ReadSurveillance(call, counts) : options.Surveillance,
            Start = Date(call, start) ?? options.Start,
            End = Date(call, end) ?? options.End,
            MaxInfections = call.Get(maxInfections) ?? options.MaxInfections,
            Delta = call.Get(delta) ?? options.Delta,
            Infectiousness = call.Get(infectiousness) ?? options.Infectiousness,
            ViralScale = call.Get(viralScale) ?? options.ViralScale,
            Fit = options.Fit with
            {
                ViralLoad = call.Get(viralLoad) ?? options.Fit.ViralLoad,
                Susceptibility = call.Has(susceptibility) ? call.Get(susceptibility)! : options.Fit.Susceptibility,
                Infectivity = call.Has(infectivity) ? call.Get(infectivity)! : options.Fit.Infectivity,
                ReferenceRole = call.Get(referenceRole) ?? options.Fit.ReferenceRole,
                Convention = call.Get(convention) ?? options.Fit.Convention,
                Infections = call.Get(infections) ?? options.Fit.Infections,
                Categories = call.Has(categories) ? call.Get(categories)! : options.Fit.Categories,
                Columns = columns?.Read(call, options.Fit.Columns) ?? options.Fit.Columns,
            },
        };
    }

    private static StudyFlags Add(Command command, TableFlags tables, Func<StudyFlags, Option[]> choose)
    {
        var flags = new StudyFlags(tables, readsTests: command.Arguments.Count > 0);
        Array.ForEach([flags.config, .. choose(flags), flags.viralScale], command.Add);
        return flags;
    }

    private static HouseholdOptions ReadConfig(Invocation call, Stream stream, string name)
    {
        if (stream is FileStream file)
        {
            return HouseholdOptions.Read(file.Name);
        }

        using var reader = new StreamReader(stream, leaveOpen: true);
        return HouseholdOptions.Parse(reader.ReadToEnd(), name, call.Terminal.WorkingDirectory);
    }

    private StudyFlags WithColumns(Command command)
    {
        columns = new(command);
        return this;
    }

    private IReadOnlyList<SurveillanceCount> ReadSurveillance(Invocation call, string path)
    {
        // Where there is a table of tests, the flags that locate a table in its file are about that one.
        TableOptions format = tables.Options(call) with { ExpectedColumns = ["date", "day_index", "cases"] };
        format = readsTests ? format with { Sheet = null, HeaderRow = null, Delimiter = null } : format;
        return HouseholdOptions.ReadSurveillance(call.Inputs.Read(path, (stream, name) => Table.Read(stream, name, format)));
    }

    private DateOnly? Date(Invocation call, Option<string?> flag) =>
        call.Get(flag) is { } text ? DateText.Parse(text, flag.Name, tables.Options(call).DateOrder) : null;
}
