using System.Diagnostics;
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

    private static readonly TimeSpan Batch = TimeSpan.FromMilliseconds(4), ColdLimit = TimeSpan.FromSeconds(3);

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
            StanCase program = StanFolder.Read(posteriordb, [theirs], Console.Error)[0];
            Func<double>[] timers =
                [.. new[] { Case.Named(ours), program }.Select(each => Timer(each.Build(each.Load(shared).Data).Compile()))];
            double[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(timers, timer => timer()))];
            (double csharp, double stan) = (rounds.Min(round => round[0]), rounds.Min(round => round[1]));
            Console.WriteLine($"| `{ours}` | {csharp:G3} | {stan:G3} | {csharp / stan:F2} |");
        }

        return 0;
    }

    /// <summary>Starts a process for each program, which ends at the first draw after one chain's warm-up.</summary>
    public static int ColdStart(string folder, string[] names)
    {
        List<double> seconds = [];
        foreach (StanCase posterior in StanFolder.Read(folder, names, Console.Error).DistinctBy(each => each.Locator))
        {
            var clock = Stopwatch.StartNew();
            try
            {
                ChildProcess.Run(ManagedContender.Self(FirstDrawCommand, posterior.Locator, posterior.DataPath ?? ""), ColdLimit, default);
                seconds.Add(clock.Elapsed.TotalSeconds);
            }
            catch (Exception error) when (error is TimeoutException or RunFailedException)
            {
                seconds.Add(double.PositiveInfinity);
            }

            Console.WriteLine(
                $"{posterior.Name}: {(double.IsFinite(seconds[^1]) ? $"{seconds[^1]:F2} s" : $"no draw in {ColdLimit.TotalSeconds} s")}");
        }

        Console.WriteLine($"The median of {seconds.Count} programs is {seconds.Order().ElementAt(seconds.Count / 2):F2} s.");
        return 0;
    }

    public static int FirstDraw(string program, string data)
    {
        StanProgram.Read(program).WithData(data == "" ? StanData.Empty : StanData.Read(data))
            .Sample(new SampleOptions { Seed = 1, Chains = 1, Draws = 10, Progress = new ExitAtFirstDraw() });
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
        public void Report(SampleProgress value)
        {
            if (value.Phase != SamplePhase.Warmup)
            {
                Environment.Exit(0);
            }
        }
    }
}
