using System.Diagnostics;
using System.Runtime.CompilerServices;
using Inference.Results;

namespace Inference.Sampling;

/// <summary>Drives one chain, reporting its progress and saving its checkpoints, until it is told to stop.</summary>
internal sealed class ChainRunner(IChainTarget target, Chain chain, ChainFiles? files, SampleOptions options, int index, CancellationToken stop)
    : IDisposable
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(100);

    private SamplePhase? _reported;
    private long _lastReport, _lastSave = Stopwatch.GetTimestamp();

    public Chain Chain => chain;

    /// <summary>Restores the chain from its checkpoint, or else starts it.</summary>
    public void Begin()
    {
        if (files?.TryRestore(chain.Draws, chain.Transfer) != true)
        {
            chain.Start();
            files?.Create(chain.Transfer);
        }
    }

    public void RunTo(int iteration)
    {
        chain.Clock.Start();
        try
        {
            Iterate(iteration);
        }
        catch (Exception) when (files is not null)
        {
            // The chain is in mid-step and cannot be saved, but its finished draws can.
            files.Salvage(chain.Draws, chain.Describe(new PosteriorChain()));
            throw;
        }
        finally
        {
            chain.Clock.Stop();
        }
    }

    public PosteriorChain Finish()
    {
        PosteriorChain result = chain.Describe(chain.Draws.ToChain(target.Dimension > 0, options.MaxTreeDepth));
        files?.Finish(chain.Draws, result, chain.Transfer);
        Report(chain.Iteration == chain.Total ? SamplePhase.Finished : SamplePhase.Cancelled);
        return result;
    }

    public void Dispose()
    {
        files?.Dispose();
        (target as IDisposable)?.Dispose();
    }

    private void Iterate(int end)
    {
        bool isWatched = files is not null || options.Progress is not null;
        while (chain.Iteration < end && AdvanceTo(isWatched ? chain.Iteration + 1 : end))
        {
            long now = Stopwatch.GetTimestamp();
            SamplePhase phase = chain.IsWarmingUp ? SamplePhase.Warmup : SamplePhase.Sampling;
            if (phase != _reported || Stopwatch.GetElapsedTime(_lastReport, now) >= ProgressInterval)
            {
                (_reported, _lastReport) = (phase, now);
                Report(phase);
            }

            if (files is not null && Stopwatch.GetElapsedTime(_lastSave, now) >= options.CheckpointInterval)
            {
                files.Save(chain.Draws, chain.Describe(new PosteriorChain()), chain.Transfer);
                _lastSave = Stopwatch.GetTimestamp();
            }
        }
    }

    /// <returns>False if the chain was told to stop.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AdvanceTo(int end)
    {
        while (chain.Iteration < end && !stop.IsCancellationRequested)
        {
            chain.Advance();
        }

        return chain.Iteration == end;
    }

    private void Report(SamplePhase phase) => options.Progress?.Report(new SampleProgress
    {
        Chain = index,
        Chains = options.Chains,
        Phase = phase,
        Completed = chain.Iteration,
        Total = chain.Total,
        Divergences = chain.Divergences,
        Elapsed = chain.Elapsed,
    });
}
