using System.CommandLine;
using Inference.Cli.Output;
using Inference.Cli.Runs;
using Inference.Reports;

namespace Inference.Cli.Framework;

/// <summary>One run of one command: its flags, its input files, its seed and its output folder.</summary>
internal sealed class Invocation
{
    private readonly ParseResult parsed;
    private readonly ToolCommand command;
    private readonly IReadOnlyList<string> arguments;
    private OutputFolder? folder;
    private long? seed;

    public Invocation(ParseResult parsed, IReadOnlyList<string> arguments, Terminal terminal, OutputFolder? resumed = null)
    {
        this.parsed = parsed;
        this.arguments = arguments;
        command = (ToolCommand)parsed.CommandResult.Command;
        folder = resumed;
        seed = resumed?.Record.Seed ?? Get(command.SeedFlag);
        Threads = Get(command.ThreadsFlag);
        Terminal = terminal;
        IsResumed = resumed is not null;
        Inputs = new InputFiles(terminal, resumed);

        // A run's record may have come from someone else, and must not lead to a file outside its folder.
        if (!IsResumed && Get(command.ReportFlag) is { } page)
        {
            ReportFile = new ReportFile(page, terminal.WorkingDirectory, Get(command.ForceFlag), command.WayToReplaceReport);
        }
    }

    public Terminal Terminal { get; }

    public InputFiles Inputs { get; }

    /// <summary>Whether <c>inference resume</c> is running this command again.</summary>
    public bool IsResumed { get; }

    public bool WantsJson => Get(command.JsonFlag);

    /// <summary>Whether a report will be written: to the --out folder, to the --report file, or to both.</summary>
    public bool WantsReport => ReportFile is not null || Has(command.OutFlag);

    /// <summary>The --report file, or null without that flag.</summary>
    public ReportFile? ReportFile { get; set; }

    public int? Threads { get; set; }

    /// <summary>The seed that was given, or else a new one, which the user is told.</summary>
    public long Seed => seed ??= ChooseSeed();

    /// <summary>The command as a shell would take it, with the seed that was used.</summary>
    public string CommandLine =>
        Shell.Join([ToolInfo.Name, .. arguments, .. seed is null || Has(command.SeedFlag) ? [] : new[] { "--seed", $"{seed}" }]);

    // The parser makes an empty array of any absent list, but only a repeated flag should be empty rather than null.
    public T? Get<T>(Option<T> flag) => Has(flag) || flag is Option<string[]> ? parsed.GetValue(flag) : default;

    public T? Get<T>(Argument<T> argument) => parsed.GetValue(argument);

    public bool Has(Option flag) => parsed.GetResult(flag) is { Implicit: false };

    /// <summary>
    /// The --out folder, or null without that flag. Call it once the input has been read and found good: this is the moment
    /// at which an earlier run is refused or, with --force, removed.
    /// </summary>
    public OutputFolder? OpenFolder()
    {
        if (folder is null && Get(command.OutFlag) is { } path)
        {
            var record = new RunRecord
            {
                Arguments = arguments,
                WorkingDirectory = Terminal.WorkingDirectory,
                Seed = seed,
                Inputs = Inputs.Records,
                Files = [],
                Fits = [],
            };
            folder = OutputFolder.Create(path, record, Get(command.ForceFlag), Terminal);
            Inputs.KeepStreamsIn(folder);
        }

        return folder;
    }

    /// <summary>
    /// Writes the --report file, and under --out report.html and with <paramref name="plots"/> a file for each figure. Without either
    /// flag, nothing is made.
    /// </summary>
    public void WriteReport(Func<ReportOptions, Report> make, FigureFormat? plots = null)
    {
        OutputFolder? output = OpenFolder();
        if (output is null && ReportFile is null)
        {
            return;
        }

        Report report = make(PageOptions());
        output?.Write(OutputFolder.ReportName, report.Save);
        if (plots is { } format)
        {
            output?.WriteMany("plots", path => report.SaveFigures(path, format));
        }

        WriteReportFile(report);
    }

    /// <summary>Writes the --report file alone, if that flag was given.</summary>
    public void WriteReportFile(Report report)
    {
        if (ReportFile is { } file)
        {
            file.Write(report, Inputs.Records.Select(input => Path.GetFullPath(input.Name, Terminal.WorkingDirectory)));
            Terminal.Note($"The report is in {file.Name}");
        }
    }

    public CommandOutput Execute()
    {
        try
        {
            CommandOutput output = command.Run(this);
            if (ReportFile is { IsWritten: false })
            {
                WriteReportFile(PrintedPage.Of(Usage.PathOf(parsed.CommandResult), output, PageOptions()));
            }

            OpenFolder()?.Finish(output);
            if (IsResumed && ReportFile is null && Has(command.ReportFlag))
            {
                Terminal.Note("A resumed run writes only inside its folder. For the page elsewhere, give resume its own --report.");
            }

            Terminal.WayToGoOn = null;
            return output;
        }
        catch (InputException) when (!IsResumed && folder is { HoldsResults: false })
        {
            // The corrected command should not need --force.
            folder.Abandon();
            Terminal.WayToGoOn = null;
            throw;
        }
        finally
        {
            folder?.Dispose();
        }
    }

    private ReportOptions PageOptions() => new()
    {
        Command = CommandLine,
        DataHashes = Inputs.Records.DistinctBy(input => input.Name).ToDictionary(input => input.Name, input => input.Sha256),
    };

    private long ChooseSeed()
    {
        long chosen = Random.Shared.Next(1, 1_000_000_000);
        Terminal.Note($"To repeat this run exactly, add --seed {chosen}");
        folder?.RecordSeed(chosen);
        return chosen;
    }
}
