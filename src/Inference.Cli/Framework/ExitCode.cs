using Inference.Cli.Output;

namespace Inference.Cli.Framework;

/// <summary>The tool's exit codes, and which failure gets which.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;

    /// <summary>Tells the user what went wrong, without a stack trace unless INFERENCE_DEBUG is set.</summary>
    public static int Explain(Exception failure, Terminal terminal)
    {
        Exception cause = Unwrap(failure);
        (int code, string message) = cause switch
        {
            OperationCanceledException => (Interrupted, "Interrupted."),
            InputException => (BadInput, cause.Message),
            IOException or UnauthorizedAccessException => (Failed, cause.Message),
            OutOfMemoryException => (Failed, "The machine ran out of memory. Ask for fewer draws or chains."),
            _ => (Failed, $"{cause.Message} ({cause.GetType().Name}; set INFERENCE_DEBUG=1 to see where it arose)"),
        };

        if (code == Interrupted)
        {
            terminal.Note(message);
        }
        else
        {
            terminal.Fail(message);
        }

        if (cause is OperationCanceledException or IOException or UnauthorizedAccessException && terminal.WayToGoOn is { } advice)
        {
            terminal.Note(advice);
        }

        if (Environment.GetEnvironmentVariable("INFERENCE_DEBUG") is { Length: > 0 })
        {
            terminal.Error.WriteLine(failure);
        }

        return code;
    }

    // Work done in parallel fails as a bundle, in which the others' cancellations hide the one real cause.
    private static Exception Unwrap(Exception failure) =>
        failure is AggregateException { InnerExceptions.Count: > 0 } bundle
            ? bundle.Flatten().InnerExceptions.OrderBy(inner => inner is OperationCanceledException).First()
            : failure;
}
