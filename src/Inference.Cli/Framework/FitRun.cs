using Inference.Cli.Output;
using Inference.Cli.Runs;
using Inference.Reports;
using Inference.Results;

namespace Inference.Cli.Framework;

/// <summary>The one path of every fit: seed, progress, Ctrl-C, checkpoints, and the draws and the report in the output folder.</summary>
internal sealed class FitRun(Invocation call, Func<SampleOptions, SampleOptions> withFlags, FigureFormat? plots) : IDisposable
{
    private const string NetCdfName = "posterior.nc";

    private readonly ProgressBars bars = new(call.Terminal);
    private readonly HashSet<string> notes = [];
    private CancellationToken interruption;

    public Invocation Call => call;

    /// <summary>The --out folder, or null without that flag.</summary>
    public OutputFolder? Folder => call.OpenFolder();

    public bool WasInterrupted => interruption.IsCancellationRequested;

    /// <summary>The options to sample with. Call it once the input has been read and found good.</summary>
    /// <param name="defaults">The command's own defaults, which the user's flags override.</param>
    public SampleOptions Start(SampleOptions? defaults = null) => Begin(defaults, ["."]) with { Progress = new ChainProgress(bars) };

    /// <summary>
    /// The same for a library that makes many fits, each in a subfolder, and reports each one to <paramref name="finished"/>.
    /// </summary>
    public SampleOptions StartMany(IReadOnlyList<string> subfolders, out IProgress<Posterior> finished)
    {
        SampleOptions options = Begin(null, subfolders);
        finished = new FitProgress(bars, subfolders.Count);
        return options;
    }

    /// <summary>Ends the sampling: stops here after Ctrl-C, and otherwise passes on the sampler's notes and writes posterior.nc.</summary>
    public void Keep(Posterior posterior, string subfolder = ".")
    {
        bars.Dispose();
        interruption.ThrowIfCancellationRequested();

        // A library that makes many fits sums up what they say about the model.
        IEnumerable<Finding> found = posterior.Findings.Where(finding => subfolder == "." || finding.Subject != FindingSubject.Model);
        foreach (string note in found.Notes().Where(notes.Add))
        {
            call.Terminal.Note(subfolder == "." ? note : $"In {subfolder}: {note}");
        }

        Folder?.Write(subfolder == "." ? NetCdfName : $"{subfolder}/{NetCdfName}", path => InferenceData.Save(posterior, path));
    }

    /// <summary>Writes report.html, and its plots if they were asked for. Without --out or --report, nothing is made.</summary>
    public void Report(Func<ReportOptions, Report> make)
    {
        interruption.ThrowIfCancellationRequested();
        if (call.WantsReport && call.Terminal.IsInteractive)
        {
            call.Terminal.Note("Drawing the report...");
        }

        call.WriteReport(make, plots);
    }

    public void Dispose() => bars.Dispose();

    private SampleOptions Begin(SampleOptions? defaults, IReadOnlyList<string> subfolders)
    {
        SampleOptions options = withFlags(defaults ?? new SampleOptions());
        interruption = call.Terminal.CatchInterrupt();
        Folder?.ClaimFits(subfolders);
        call.Terminal.WayToGoOn = Folder is null
            ? "Nothing was saved. With --out FOLDER, a run keeps its draws and can be resumed."
            : $"The finished draws are kept in {Folder.Name}. To go on: {ToolInfo.Name} resume {Shell.Quote(Folder.Name)}";
        return options with
        {
            Seed = call.Seed,
            CancellationToken = interruption,
            OutputFolder = Folder?.FullPath,
            Resume = call.IsResumed,
        };
    }
}
