using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Globalization;
using Inference.Cli.Commands;
using Inference.Cli.Framework;
using Inference.Cli.Output;

namespace Inference.Cli;

/// <summary>The <c>inference</c> tool: its commands, and the one way from arguments to an exit code.</summary>
internal static class Tool
{
    public static Command CreateRoot()
    {
        var root = new CommandGroup(ToolInfo.Name, "Bayesian analyses of epidemiological studies, from a spreadsheet.");

        // Case-control studies
        root.Add(new CaseControlCommand { new CaseControlStudyCommand() });

        // Household transmission
        root.Add(new CommandGroup(
            "household",
            "Transmission within households: simulate a study, fit it, and count who infected whom.",
            new HouseholdSimulateCommand(),
            new HouseholdFitCommand(),
            new HouseholdChainsCommand(),
            new HouseholdAttackRatesCommand(),
            new HouseholdFillCommand(),
            new HouseholdStudyCommand()));

        // Risk ratios and epidemics
        root.Add(new RiskRatioCommand());
        root.Add(new CommandGroup(
            "epidemic", "Fit, simulate or analyse an epidemic.", new EpidemicFitCommand(), new EpidemicSimulateCommand(),
            new EpidemicAnalyseCommand()));

        // Simulation studies of either family
        root.Add(new CommandGroup(
            "study", "Check on a simulation study, or gather its results.", new StudyStatusCommand(), new StudyGatherCommand(),
            new StudyTaskCommand()));

        // Stan programs
        root.Add(new SampleCommand());
        root.Add(new LogDensityCommand());
        root.Add(new CheckCommand());

        // Any model's draws
        root.Add(new SummaryCommand());
        root.Add(new LooCommand());
        root.Add(new ResumeCommand(Parse));

        root.Add(new HelpOption { Action = new HelpWithExamples() });
        root.Add(new VersionOption());
        return root;
    }

    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        (CultureInfo culture, CultureInfo language) = (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture);
        CultureInfo.CurrentCulture = CultureInfo.CurrentUICulture = CultureInfo.InvariantCulture;
        try
        {
            return Dispatch(arguments, terminal);
        }
        catch (Exception failure)
        {
            return ExitCode.Explain(failure, terminal);
        }
        finally
        {
            (CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) = (culture, language);
        }
    }

    // Response files are off because a column or a file may well be named "@something".
    public static ParseResult Parse(IReadOnlyList<string> arguments) =>
        CreateRoot().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });

    private static int Dispatch(IReadOnlyList<string> arguments, Terminal terminal)
    {
        ParseResult parsed = Parse(arguments);
        if (parsed.Action is not (null or ParseErrorAction) && parsed.Action != parsed.CommandResult.Command.Action)
        {
            // --help or --version
            return parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Out,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            });
        }

        Usage.Check(parsed, arguments);
        var call = new Invocation(parsed, arguments, terminal);
        CommandOutput output = call.Execute();
        output.Print(terminal, call.WantsJson);
        return ExitCode.Done;
    }
}
