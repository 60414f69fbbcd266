using System.Diagnostics.CodeAnalysis;
using System.Text;
using Inference.Models.Tables;
using Inference.Results;

namespace Inference.Cli.Output;

/// <summary>All that the tool knows of its process: three streams, a working directory and Ctrl-C. Tests supply their own.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source without a timer holds nothing to release.")]
internal sealed class Terminal(Stream input, TextWriter output, TextWriter error)
{
    private readonly CancellationTokenSource interruption = new();
    private volatile bool canStopCleanly;

    public Stream Input { get; } = input;

    public TextWriter Out { get; } = output;

    public TextWriter Error { get; } = error;

    public string WorkingDirectory { get; init; } = Environment.CurrentDirectory;

    /// <summary>Whether a person watches standard error, so that progress bars make sense.</summary>
    public bool IsInteractive { get; init; }

    public bool UsesColour { get; init; }

    /// <summary>The width to which sentences on standard output are wrapped, or null where it is a pipe or a file.</summary>
    public int? Width { get; init; }

    /// <summary>What to tell the user if the run stops early.</summary>
    public string? WayToGoOn { get; set; }

    public static Terminal OfProcess()
    {
        var utf8 = new UTF8Encoding(false);
        bool interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            Console.OutputEncoding = utf8;
        }

        return new Terminal(Console.OpenStandardInput(), Writer(Console.OpenStandardOutput()), Writer(Console.OpenStandardError()))
        {
            IsInteractive = interactive,
            UsesColour = interactive && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
            Width = Console.IsOutputRedirected || Console.WindowWidth < 40 ? null : Math.Min(Console.WindowWidth - 1, 120),
        };

        TextWriter Writer(Stream stream) => TextWriter.Synchronized(new StreamWriter(stream, utf8) { AutoFlush = true });
    }

    /// <summary>Users' text with nothing left in it that moves the cursor, recolours or reorders what follows.</summary>
    public static string Printable(string text) => SafeText.ForTerminal(text);

    /// <summary>From now on Ctrl-C cancels this token instead of ending the process, so the caller must honour it.</summary>
    public CancellationToken CatchInterrupt()
    {
        canStopCleanly = true;
        return interruption.Token;
    }

    /// <summary>Asks the command to stop. False if it is not listening or was asked before: the process should then just end.</summary>
    public bool Interrupt()
    {
        bool first = !interruption.IsCancellationRequested;
        interruption.Cancel();
        if (!first && IsInteractive)
        {
            // Progress bars hide the cursor.
            Error.Write("\e[?25h");
        }

        return first && canStopCleanly;
    }

    public void Note(string message) => Error.WriteLine(PrintableLines(message));

    public void Notes(IEnumerable<Finding> findings) => findings.Select(finding => finding.ForTool()).Notes().ToList().ForEach(Note);

    public void Warn(string message) => Labelled("Warning:", "33", message);

    public void Fail(string message) => Labelled("Error:", "31", message);

    public static string PrintableLines(string text) =>
        string.Join(Environment.NewLine, text.Split(["\r\n", "\n"], default).Select(Printable));

    private void Labelled(string label, string colour, string message) =>
        Error.WriteLine($"{(UsesColour ? $"\e[{colour}m{label}\e[0m" : label)} {PrintableLines(message)}");
}
