using System.Diagnostics;
using static Inference.Dist;

namespace Inference.Benchmarks.Targets;

/// <summary>A new process that fits the eight schools and prints the summary, with no code compiled ahead of time but .NET's own.</summary>
internal sealed class ColdStart : ITarget
{
    public const string ChildCommand = "eight-schools";

    private const int Repeats = 5;

    public string Name => "cold-start";

    /// <summary>The child's whole program, on Rubin's (1981) data. Its last line is its processor time.</summary>
    public static int EightSchools()
    {
        double[] effects = [28, 8, -3, 7, -1, 1, 18, 12], errors = [15, 10, 16, 11, 9, 11, 10, 18];
        var model = new Model();
        Expr mu = model.Parameter("mu", Normal(0, 5)), tau = model.Parameter("tau", HalfCauchy(5));
        Expr theta = model.Track("theta", mu + (tau * model.Parameter("z", Normal(0, 1), length: effects.Length)));
        model.Observe("y", Normal(theta, errors), effects);
        Console.WriteLine(model.Sample(new SampleOptions { Seed = 1 }).Summary());
        Console.WriteLine(Environment.CpuUsage.TotalTime.TotalSeconds);
        return 0;
    }

    public void Run()
    {
        Timing time = Timing.Median(Repeats, Child);
        Console.WriteLine($"from starting the process to its end, median of {Repeats}: {time.Wall:F2} s, {time.Processor:F2} s of CPU");
    }

    private static Timing Child()
    {
        string host = Environment.ProcessPath!;
        string[] arguments = Path.GetFileNameWithoutExtension(host) == "dotnet"
            ? [typeof(ColdStart).Assembly.Location, ChildCommand]
            : [ChildCommand];
        var clock = Stopwatch.StartNew();
        using Process child = Process.Start(new ProcessStartInfo(host, arguments) { RedirectStandardOutput = true })!;
        string output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        return child.ExitCode == 0 && output.Contains("theta[7]", StringComparison.Ordinal)
            ? new(
                clock.Elapsed.TotalSeconds,
                double.Parse(output.TrimEnd().Split('\n')[^1], System.Globalization.CultureInfo.InvariantCulture))
            : throw new InvalidOperationException($"The eight schools printed no summary:\n{output}");
    }
}
