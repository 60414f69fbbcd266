using System.Diagnostics;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Inference.Comparison.Cases;
using Inference.Comparison.Running;
using Inference.Comparison.StanPrograms;

namespace Inference.Comparison.Samplers;

/// <summary>Stan's NUTS, through the CmdStan that the variable CMDSTAN names. It runs programs in today's syntax.</summary>
internal sealed partial class CmdStan : Contender
{
    public const string WorkerCommand = "cmdstan-worker";

    // Two jobs must not compile into the cache at once.
    private readonly Lock _compiler = new();

    public override string Name => "cmdstan";

    private static string Home => Environment.GetEnvironmentVariable("CMDSTAN") ?? "";

    [GeneratedRegex(@"^CMDSTAN_VERSION := (\S+)", RegexOptions.Multiline)]
    private static partial Regex Version { get; }

    [GeneratedRegex(@"^#.*?(\S+) seconds \((Warm-up|Sampling)\)")]
    private static partial Regex Elapsed { get; }

    public override string? FindVersion() => Home != "" && File.Exists(Path.Combine(Home, "makefile"))
        ? Version.Match(File.ReadAllText(Path.Combine(Home, "makefile"))).Groups[1].Value
        : null;

    public override bool Supports(Case posterior) => posterior is StanCase;

    public override ProcessStartInfo Prepare(Case posterior, JobFolder folder, CancellationToken cancellation)
    {
        string key = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{Home} {FindVersion()} {posterior.Stan}")))[..16];
        string cache = Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.Create),
            "inference-comparison");
        string stem = Path.Combine(cache, $"model_{key}").Replace('\\', '/'), program = stem + (OperatingSystem.IsWindows() ? ".exe" : "");
        lock (_compiler)
        {
            if (!File.Exists($"{stem}.seconds"))
            {
                Directory.CreateDirectory(cache);
                File.WriteAllText($"{stem}.stan", posterior.Stan);
                var clock = Stopwatch.StartNew();
                var make = new ProcessStartInfo("make", [program]) { WorkingDirectory = Home };
                ChildProcess.Run(make, Timeout.InfiniteTimeSpan, cancellation);
                File.WriteAllText($"{stem}.seconds", clock.Elapsed.TotalSeconds.ToString(CultureInfo.InvariantCulture));
            }
        }

        return ManagedContender.Self(WorkerCommand, program, File.ReadAllText($"{stem}.seconds"));
    }

    /// <summary>Runs the chains one after another.</summary>
    public static int Work(string program, string compileSeconds, JobFolder folder)
    {
        Job job = folder.ReadJob();
        string[] files = [.. Enumerable.Range(1, job.Chains).Select(chain =>
        {
            string file = $"chain-{chain}.csv";
            string arguments = $"sample num_samples={job.Draws} num_warmup={job.Warmup ?? 1000} save_warmup=1 id={chain} "
                + $"data file=data.json random seed={job.Seed} output file={file} refresh=0";
            ChildProcess.Run(new(program, arguments.Split(' ')) { WorkingDirectory = folder.Location }, Timeout.InfiniteTimeSpan, default);
            return folder.PathOf(file);
        })];
        Collect(files, double.Parse(compileSeconds, CultureInfo.InvariantCulture), ChildrensSeconds(), folder);
        return 0;
    }

    // Linux counts the processor time of finished children in fields 16 and 17, in hundredths of a second.
    private static double ChildrensSeconds() => OperatingSystem.IsLinux()
        ? File.ReadAllText("/proc/self/stat").Split(") ")[^1].Split(' ')[13..15].Sum(Number) / 100
        : double.PositiveInfinity;

    /// <summary>
    /// Turns files with warm-up into the job's answer. Stan times itself by the wall clock, so its times are cut to the processor's.
    /// </summary>
    public static void Collect(string[] files, double compileSeconds, double processorSeconds, JobFolder folder)
    {
        Job job = folder.ReadJob();
        string[] header = File.ReadLines(files[0]).First(IsRow).Split(',');
        int[] kept = [.. Enumerable.Range(0, header.Length).Where(column => job.Variables.Contains(header[column].Split('.')[0]))];
        int[] read = [Array.IndexOf(header, "n_leapfrog__"), Array.IndexOf(header, "divergent__"), .. kept];
        double[][][] chains = Array.ConvertAll(files, file => File.ReadLines(file).Where(IsRow).Skip(1).Select(line => line.Split(','))
            .Select(cells => Array.ConvertAll(read, column => Number(cells[column]))).ToArray());
        double[] times = [.. files.SelectMany(File.ReadLines).Select(line => Elapsed.Match(line)).Where(match => match.Success)
            .Select(match => Number(match.Groups[1].Value))];
        double share = Math.Min(1, processorSeconds / times.Sum());
        times = Array.ConvertAll(times, time => time * share);
        folder.WriteFit(
            new Fit
            {
                Names = Array.ConvertAll(kept, column => header[column].Split('.') switch
                {
                    [var name] => name,
                    var parts => $"{parts[0]}[{string.Join(',', parts[1..].Select(index => (int)Number(index) - 1))}]",
                }),
                Seconds = times.Sum(),
                FirstDrawSeconds = compileSeconds + times[0],
                LastDrawSeconds = compileSeconds + times.Sum(),
                Gradients = chains.SelectMany(rows => rows).Sum(row => row[0]),
                Divergences = chains.SelectMany(rows => rows[^job.Draws..]).Sum(row => row[1]),
            },
            chains.SelectMany(rows => kept.Select((_, k) => Array.ConvertAll(rows[^job.Draws..], row => row[k + 2]))));
    }

    private static bool IsRow(string line) => line is [not '#', ..];

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
}
