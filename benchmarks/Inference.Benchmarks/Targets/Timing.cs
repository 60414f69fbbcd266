using System.Diagnostics;

namespace Inference.Benchmarks.Targets;

/// <summary>Seconds on the wall clock, and those of the whole process on the processor, which other load changes less.</summary>
internal readonly record struct Timing(double Wall, double Processor)
{
    public static Timing Of(Action job)
    {
        (long start, TimeSpan processor) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
        job();
        return new(Stopwatch.GetElapsedTime(start).TotalSeconds, (Environment.CpuUsage.TotalTime - processor).TotalSeconds);
    }

    /// <summary>The time of one call, from as many as fill a tenth of a second.</summary>
    public static Timing Each(Action job)
    {
        int calls = 0;
        Timing all = Of(() =>
        {
            for (var clock = Stopwatch.StartNew(); calls == 0 || clock.ElapsedMilliseconds < 100; calls++)
            {
                job();
            }
        });
        return new(all.Wall / calls, all.Processor / calls);
    }

    /// <summary>The wall time of one call, from a turn so short that other load seldom falls into it.</summary>
    public static double Microseconds(Action job)
    {
        (long start, int calls) = (Stopwatch.GetTimestamp(), 0);
        for (int batch = 1; calls == 0 || Stopwatch.GetElapsedTime(start).TotalMicroseconds < 300; calls += batch, batch *= 2)
        {
            for (int i = 0; i < batch; i++)
            {
                job();
            }
        }

        return Stopwatch.GetElapsedTime(start).TotalMicroseconds / calls;
    }

    public static Timing Median(int repeats, Func<Timing> measure)
    {
        Timing[] all = [.. Enumerable.Range(0, repeats).Select(_ => measure())];
        return new(
            all.Select(each => each.Wall).Order().ElementAt(repeats / 2),
            all.Select(each => each.Processor).Order().ElementAt(repeats / 2));
    }
}
