using System.Diagnostics;

namespace Inference.Comparison.Running;

/// <summary>
/// Hands out the runs to several threads, seed by seed. A sampler that has failed on a case, or used its budget, gets no more of it.
/// </summary>
internal sealed class JobQueue(IEnumerable<(string Case, string Sampler, int Seed)> runs, double budget)
{
    private readonly List<(string Case, string Sampler, int Seed)> _waiting = [.. runs.OrderBy(run => run.Seed)];
    private readonly Dictionary<(string Case, string Sampler, int Seed), Stopwatch> _clocks = [];
    private readonly Lock _lock = new();

    public bool TryTake(out (string Case, string Sampler, int Seed) run)
    {
        lock (_lock)
        {
            _waiting.RemoveAll(each => Clocks(each.Case, each.Sampler).Sum(clock => clock.Elapsed.TotalSeconds) > budget);

            // If there is other work, a second seed waits for the first, which may show that it is not worth starting.
            run = _waiting.OrderBy(each => Clocks(each.Case, each.Sampler).Any(clock => clock.IsRunning)).FirstOrDefault();
            return _waiting.Remove(run) && _clocks.TryAdd(run, Stopwatch.StartNew());
        }
    }

    public void Finish(Measurement run)
    {
        lock (_lock)
        {
            _clocks[(run.Case, run.Sampler, run.Seed)].Stop();
            _waiting.RemoveAll(each => run.Outcome != Outcome.Done && (each.Case, each.Sampler) == (run.Case, run.Sampler));
        }
    }

    private IEnumerable<Stopwatch> Clocks(string posterior, string sampler) =>
        _clocks.Where(each => (each.Key.Case, each.Key.Sampler) == (posterior, sampler)).Select(each => each.Value);
}
