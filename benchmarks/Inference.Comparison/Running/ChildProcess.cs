using System.Diagnostics;

namespace Inference.Comparison.Running;

internal static class ChildProcess
{
    /// <summary>Runs a process to its end and returns what it printed. Past the limit or on cancellation, it is killed.</summary>
    /// <exception cref="TimeoutException">It ran past the limit.</exception>
    /// <exception cref="RunFailedException">It failed.</exception>
    public static string Run(ProcessStartInfo command, TimeSpan limit, CancellationToken cancellation)
    {
        command.RedirectStandardOutput = command.RedirectStandardError = true;
        using Process process = Process.Start(command)!;
        using CancellationTokenRegistration stop = cancellation.Register(() => process.Kill(entireProcessTree: true));
        Task<string> output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        if (!process.WaitForExit(limit))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            throw new TimeoutException();
        }

        cancellation.ThrowIfCancellationRequested();
        return process.ExitCode == 0
            ? output.Result.Trim()
            : throw new RunFailedException($"Exit code {process.ExitCode}. {errors.Result.Trim()}");
    }
}

/// <summary>A sampler's process failed, or left results that make no sense.</summary>
internal sealed class RunFailedException(string message) : Exception(message);
