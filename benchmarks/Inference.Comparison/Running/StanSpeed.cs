using System.Diagnostics;
using System.Globalization;
using Inference.Comparison.Cases;
using Inference.Comparison.Samplers;
using Inference.Comparison.StanPrograms;
using Inference.Stan;

namespace Inference.Comparison.Running;

/// <summary>What running a Stan program costs: its gradient against that of our own C# model, and a cold start.</summary>
internal static class StanSpeed
{
    public const string GradientsCommand = "stan-gradients", ColdStartCommand = "stan-cold-start", FirstDrawCommand = "first-draw";

    private const int Rounds = 60;

    private static readonly TimeSpan Batch = TimeSpan.FromMilliseconds(4), ColdLimit = TimeSpan.FromSeconds(1.5);

    private static readonly Dictionary<string, string> InPosteriorDb = new()
    {
        ["diamonds"] = "diamonds-diamonds",
        ["eight_schools"] = "eight_schools-eight_schools_noncentered",
        ["garch"] = "garch-garch11",
        ["gp_poisson"] = "gp_pois_regr-gp_pois_regr",
        ["hmm"] = "hmm_example-hmm_example",
        ["kidiq"] = "kidiq-kidscore_momiq",
        ["lynx_hare"] = "hudson_lynx_hare-lotka_volterra",
        ["mixture"] = "low_dim_gauss_mix-low_dim_gauss_mix",
        ["radon"] = "radon_all-radon_variable_intercept_noncentered",
        ["wells"] = "wells_data-wells_daae_c_model",
    };

    /// <summary>Times both gradients near their modes, by the fastest of many alternating batches.</summary>
    public static int Gradients(string posteriordb, string shared)
    {
        Console.WriteLine("| posterior | C#, µs | Stan program, µs | speed of the Stan program |\n|---|---|---|---|");
        foreach ((string ours, string theirs) in InPosteriorDb)
        {
            if (Case.Named(ours).Load(shared).IsSimulated)
            {
                throw new InputException($"{shared} lacks the data of {ours}, so the two models would have different data.");
            }

            StanCase program = StanFolder.Read(posteriordb, [theirs], Console.Error)[0];
            Func<double>[] timers =
                [.. new[] { Case.Named(ours), program }.Select(each => Timer(each.Build(each.Load(shared).Data).Compile()))];
            double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(timers, timer => timer()))];
            (double csharp, double stan) = (rounds.Min(round => round[0]), rounds.Min(round => round[1]));
            Console.WriteLine($"| `{ours}` | {csharp:G3} | {stan:G3} | {csharp / stan:F2} |");
        }

        return 0;
    }

    /// <summary>
    /// Starts a process for each program, which ends at the first draw after one chain's warm-up. Its processor time, over all threads
    /// and with the runtime's start, changes far less with the machine's load than the wall clock does.
    /// </summary>
    public static int ColdStart(string folder, string[] names)
    {
        List<(double Processor, double Wall)> times = [];
        foreach (StanCase posterior in StanFolder.Read(folder, names, Console.Error).DistinctBy(each => each.Locator))
        {
            ProcessStartInfo command = ManagedContender.Self(FirstDrawCommand, posterior.Locator, posterior.DataPath ?? "");
            var clock = Stopwatch.StartNew();
            double seconds = double.Parse(ChildProcess.Run(command, Timeout.InfiniteTimeSpan, default), CultureInfo.InvariantCulture);
            times.Add((seconds, double.IsFinite(seconds) ? clock.Elapsed.TotalSeconds : seconds));
            Console.WriteLine($"{posterior.Name}: {(double.IsFinite(seconds) ? $"{seconds:F2} s" : $"over {ColdLimit.TotalSeconds} s")}");
        }

        Console.WriteLine($"The median of {times.Count} programs is {Median(time => time.Processor):F2} s of processor time, "
            + $"and {Median(time => time.Wall):F2} s by the wall clock.");
        return 0;

        double Median(Func<(double Processor, double Wall), double> part) => times.Select(part).Order().ElementAt(times.Count / 2);
    }

    /// <summary>Prints the processor seconds to the first draw, or infinity at the limit.</summary>
    public static int FirstDraw(string program, string data)
    {
        var exit = new ExitAtFirstDraw();
        new Thread(exit.Watch) { IsBackground = true }.Start();
        StanProgram.Read(program).WithData(data == "" ? StanData.Empty : StanData.Read(data))
            .Sample(new SampleOptions { Seed = 1, Chains = 1, Draws = 10, Progress = exit });
        return 0;
    }

    private static Func<double> Timer(CompiledModel model)
    {
        (double[] position, double[] gradient) = (new double[model.Dimension], new double[model.Dimension]);
        model.Climb(position);
        return () =>
        {
            (long start, int count) = (Stopwatch.GetTimestamp(), 0);
            for (; count % 64 != 0 || Stopwatch.GetElapsedTime(start) < Batch; count++)
            {
                model.Evaluate(position, gradient);
            }

            return Stopwatch.GetElapsedTime(start).TotalMicroseconds / Math.Max(count, 1);
        };
    }

    private sealed class ExitAtFirstDraw : IProgress<SampleProgress>
    {
        private readonly Lock _leaving = new();

        public void Report(SampleProgress value)
        {
            if (value.Phase != SamplePhase.Warmup)
            {
                Exit(Environment.CpuUsage.TotalTime.TotalSeconds);
            }
        }

        public void Watch()
        {
            while (Environment.CpuUsage.TotalTime < ColdLimit)
            {
                Thread.Sleep(100);
            }

            Exit(double.PositiveInfinity);
        }

        private void Exit(double seconds)
        {
            lock (_leaving)
            {
                Console.WriteLine(seconds.ToString(CultureInfo.InvariantCulture));
                Environment.Exit(0);
            }
        }
    }
}
