using System.Diagnostics;
using System.Runtime.CompilerServices;
using Inference.Storage;

namespace Inference.Running;

/// <summary>Drives one chain, reporting its progress and saving its checkpoints, until it is told to stop.</summary>
internal sealed class ChainRunner(ChainCourse chain, ChainFiles? files, SampleOptions options, int index, CancellationToken stop)
    : IDisposable
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(100);

    private SamplePhase? _reported;

    // A rescue begins warm-up again, but progress does not run backward.
    private int _completed;
    private long _lastReport, _lastSave = Stopwatch.GetTimestamp();

    public ChainCourse Chain => chain;

    /// <summary>Restores the chain from its checkpoint, or else starts it.</summary>
    public void Begin()
    {
        if (files?.Stored is { } stored)
        {
            files.Reopen(chain.Drawing.Draws);
            chain.Restore(stored);
            return;
        }

        chain.Start();
        files?.Create(chain.Save());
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
            files.Salvage(chain.Drawing.Draws, chain.Describe(new PosteriorChain()));
            throw;
        }
        finally
        {
            chain.Clock.Stop();
        }
    }

    public required bool HasTrajectories { get; init; }

    /// <summary>The chain with so many of its first draws, or with all.</summary>
    public PosteriorChain SoFar(int? draws = null) =>
        chain.Describe(chain.Drawing.Draws.ToChain(HasTrajectories, options.MaxTreeDepth, draws));

    /// <param name="draws">The draws that the chain has when it is complete.</param>
    public PosteriorChain Finish(int draws)
    {
        PosteriorChain result = SoFar();
        files?.Finish(chain.Drawing.Draws, result, chain.Save(), draws);
        Report(chain.Iteration == chain.Total ? SamplePhase.Finished : SamplePhase.Cancelled);
        return result;
    }

    public void Dispose() => files?.Dispose();

    private void Iterate(int end)
    {
        bool isWatched = files is not null || options.Progress is not null;
        while (chain.Iteration < end && AdvanceTo(isWatched ? chain.Iteration + 1 : end))
        {
            long now = Stopwatch.GetTimestamp();
            SamplePhase phase = chain.WarmingUp.IsOver ? SamplePhase.Sampling : SamplePhase.Warmup;
            if (phase != _reported || Stopwatch.GetElapsedTime(_lastReport, now) >= ProgressInterval)
            {
                (_reported, _lastReport) = (phase, now);
                Report(phase);
            }

            if (files is not null && Stopwatch.GetElapsedTime(_lastSave, now) >= options.CheckpointInterval)
            {
                files.Save(chain.Drawing.Draws, chain.Describe(new PosteriorChain()), chain.Save());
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
        Completed = _completed = Math.Max(_completed, chain.Iteration),
        Total = chain.Total,
        Divergences = chain.Drawing.Divergences,
        Elapsed = chain.Elapsed,
    });
}
