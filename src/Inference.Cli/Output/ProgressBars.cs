using Spectre.Console;
using Spectre.Console.Rendering;

namespace Inference.Cli.Output;

/// <summary>
/// Bars on standard error while work goes on. They appear only on a terminal, only if the work lasts, and leave no trace.
/// </summary>
internal sealed class ProgressBars(Terminal terminal) : IDisposable
{
    private static readonly TimeSpan Delay = TimeSpan.FromSeconds(0.3), Refresh = TimeSpan.FromSeconds(0.1);

    private readonly SortedDictionary<int, (string Label, double Fraction, string Status)> bars = [];
    private readonly TaskCompletionSource done = new();
    private Task? painter;

    /// <summary>"1:05 left", from the time that a share of the work took.</summary>
    public static string TimeLeft(TimeSpan elapsed, double fraction)
    {
        if (fraction <= 0)
        {
            return "starting";
        }

        long seconds = (long)Math.Ceiling(elapsed.TotalSeconds * (1 - fraction) / fraction);
        return seconds < 3600
            ? $"{seconds / 60}:{seconds % 60:00} left"
            : $"{seconds / 3600}:{seconds / 60 % 60:00}:{seconds % 60:00} left";
    }

    /// <summary>Sets one bar, from any thread.</summary>
    public void Show(int row, string label, double fraction, string status)
    {
        if (!terminal.IsInteractive)
        {
            return;
        }

        lock (bars)
        {
            bars[row] = (label, fraction, status);
            painter ??= Task.Factory.StartNew(Paint, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    public void Dispose()
    {
        if (done.TrySetResult())
        {
            painter?.Wait();
        }
    }

    private void Paint()
    {
        if (done.Task.Wait(Delay))
        {
            return;
        }

        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            ColorSystem = terminal.UsesColour ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Live(Frame(console)).AutoClear(true).Start(display =>
        {
            do
            {
                display.UpdateTarget(Frame(console));
            }
            while (!done.Task.Wait(Refresh));
        });
    }

    private Grid Frame(IAnsiConsole console)
    {
        const int RoomForWords = 56;
        int width = Math.Clamp(console.Profile.Width - RoomForWords, 5, 40);
        var grid = new Grid().AddColumn(new GridColumn().NoWrap()).AddColumn(new GridColumn().NoWrap()).AddColumn();
        lock (bars)
        {
            foreach ((string label, double fraction, string status) in bars.Values)
            {
                int filled = (int)(width * Math.Clamp(fraction, 0, 1));
                IRenderable bar = new Markup($"[green]{new string('█', filled)}[/]{new string('░', width - filled)}");
                grid.AddRow(new Text(label), bar, new Text(status));
            }
        }

        return grid;
    }
}
