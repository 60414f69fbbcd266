using System.ComponentModel;
using System.Diagnostics;
using Inference.Comparison.Running;

namespace Inference.Comparison.Samplers;

/// <summary>Starts R, which both rstan and JAGS are run from.</summary>
internal static class RScript
{
    public static string PathOf(string script) => Path.Combine(AppContext.BaseDirectory, "Scripts", script);

    public static ProcessStartInfo Command(string script, params string[] arguments) =>
        new("Rscript", [PathOf(script), .. arguments]) { Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" } };

    /// <summary>What an expression prints, or null if it fails or there is no R.</summary>
    public static string? Print(string expression)
    {
        try
        {
            return ChildProcess.Run(new("Rscript", ["-e", expression]), Timeout.InfiniteTimeSpan, CancellationToken.None);
        }
        catch (Exception error) when (error is Win32Exception or RunFailedException)
        {
            return null;
        }
    }
}
