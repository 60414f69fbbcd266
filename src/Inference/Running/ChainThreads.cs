using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Inference.Running;

/// <summary>Shares some work on each chain among threads. After a failure, the chains that have begun stop, and no others begin.</summary>
/// <param name="threads">The most to use, the caller's included.</param>
/// <param name="stop">Cancelled at a failure, so that chains save what they have.</param>
/// <param name="hasBegun">Whether a chain has anything to save.</param>
internal sealed class ChainThreads(int threads, CancellationTokenSource stop, Func<int, bool> hasBegun)
{
    // Users' densities may recurse, and some systems give a new thread far less stack than the main one has.
    private const int StackBytes = 16 << 20;

    private volatile bool _hasFailed;

    /// <param name="count">How many chains.</param>
    /// <param name="work">Says whether it is done. If not, the chain gets another turn.</param>
    public void ForEach(int count, Func<int, bool> work)
    {
        var waiting = new ConcurrentQueue<int>(Enumerable.Range(0, count));
        var failures = new Exception?[count];
        var helpers = new Thread[Math.Clamp(count - 1, 0, threads - 1)];
        for (int i = 0; i < helpers.Length; i++)
        {
            helpers[i] = new Thread(TakeChains, StackBytes) { IsBackground = true, Name = "Inference chain" };
            helpers[i].Start();
        }

        TakeChains();
        Array.ForEach(helpers, helper => helper.Join());
        if (Array.Find(failures, failure => failure is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }

        void TakeChains()
        {
            while (waiting.TryDequeue(out int index))
            {
                try
                {
                    if ((!_hasFailed || hasBegun(index)) && !work(index))
                    {
                        waiting.Enqueue(index);
                    }
                }
                catch (Exception failure)
                {
                    (failures[index], _hasFailed) = (failure, true);
                    stop.Cancel();
                }
            }
        }
    }
}
