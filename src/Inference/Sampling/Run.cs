using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Inference.Results;
using Inference.Sampling.Adaptation;

namespace Inference.Sampling;

/// <summary>Runs a target's chains on threads, with progress, checkpoints and cancellation, and gathers the posterior.</summary>
internal sealed class Run
{
    // Users' densities may recurse, and some systems give a new thread far less stack than the main one has.
    private const int StackBytes = 16 << 20;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(100);

    private readonly ITarget _target;
    private readonly SampleOptions _options;
    private readonly RunFolder? _folder;
    private readonly int _elements, _threads, _spareThreads;
    private readonly PosteriorChain[] _chains;
    private readonly Exception?[] _failures;
    private int _chainsTaken;
    private volatile bool _hasFailed;

    private Run(ITarget target, SampleOptions options, RunFolder? folder)
    {
        (_target, _options, _folder) = (target, options, folder);
        _elements = new ElementIndex(target.Variables).Count;
        int available = options.Threads ?? Environment.ProcessorCount;
        _threads = Math.Min(available, options.Chains);
        _spareThreads = Math.Max(0, (Math.Min(available, Environment.ProcessorCount) / _threads) - 1);
        _chains = new PosteriorChain[options.Chains];
        _failures = new Exception?[options.Chains];
    }

    private bool MustStop => _hasFailed || _options.CancellationToken.IsCancellationRequested;

    public static Posterior Sample(ITarget target, SampleOptions options)
    {
        options.Validate();
        using RunFolder? folder = options.OutputFolder is null ? null : new RunFolder(options);
        options = folder?.Options ?? options;

        // A seed that we choose is short enough to be typed again.
        options = options with { Seed = options.Seed ?? Random.Shared.Next(), Warmup = options.WarmupOrDefault };
        target = target.For(options);
        DrawTable.RequireRoom(target.Variables, (long)options.Chains * options.Draws);
        var run = new Run(target, options, folder);
        folder?.Begin(options, target.Variables, target.Dimension, target.Fingerprint());
        run.RunChains();
        return run.Gather();
    }

    private void RunChains()
    {
        var helpers = new Thread[_threads - 1];
        for (int i = 0; i < helpers.Length; i++)
        {
            helpers[i] = new Thread(TakeChains, StackBytes) { IsBackground = true, Name = "Inference chain" };
            helpers[i].Start();
        }

        TakeChains();
        foreach (Thread helper in helpers)
        {
            helper.Join();
        }

        if (Array.Find(_failures, failure => failure is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }

    private void TakeChains()
    {
        for (int index; !_hasFailed && (index = Interlocked.Increment(ref _chainsTaken) - 1) < _chains.Length;)
        {
            try
            {
                IChainTarget target = _target.CreateChain(_spareThreads);
                using (target as IDisposable)
                {
                    _chains[index] = RunChain(target, index);
                }
            }
            catch (Exception failure)
            {
                // The other chains stop at their next iteration and save what they have; then the caller's thread throws this.
                _failures[index] = failure;
                _hasFailed = true;
            }
        }
    }

    private PosteriorChain RunChain(IChainTarget target, int index)
    {
        var chain = new Chain(target, _target.GradientOperations, _options, index, new DrawTable(_elements, _options.Draws));
        using ChainFiles? files = _folder?.Chain(index);
        if (files?.TryRestore(chain.Draws, chain.Transfer) != true)
        {
            chain.Start();
            files?.Create(chain.Transfer);
        }

        try
        {
            Iterate(chain, index, files);
        }
        catch (Exception) when (files is not null)
        {
            // The chain is in mid-step and cannot be saved, but its finished draws can.
            files.Salvage(chain.Draws, chain.Describe(new PosteriorChain()));
            throw;
        }

        PosteriorChain result = chain.Describe(chain.Draws.ToChain(_target.Dimension > 0, _options.MaxTreeDepth));
        files?.Finish(chain.Draws, result, chain.Transfer);
        Report(chain, index, chain.Iteration == chain.Total ? SamplePhase.Finished : SamplePhase.Cancelled);
        return result;
    }

    private void Iterate(Chain chain, int index, ChainFiles? files)
    {
        long lastReport = 0, lastSave = Stopwatch.GetTimestamp();
        TimeSpan saveInterval = _options.CheckpointInterval;
        bool isWatched = files is not null || _options.Progress is not null;
        SamplePhase? reported = null;
        while (AdvanceBy(chain, isWatched ? 1 : int.MaxValue))
        {
            long now = Stopwatch.GetTimestamp();
            SamplePhase phase = chain.IsWarmingUp ? SamplePhase.Warmup : SamplePhase.Sampling;
            if (phase != reported || Stopwatch.GetElapsedTime(lastReport, now) >= ProgressInterval)
            {
                (reported, lastReport) = (phase, now);
                Report(chain, index, phase);
            }

            if (files is not null && Stopwatch.GetElapsedTime(lastSave, now) >= saveInterval)
            {
                files.Save(chain.Draws, chain.Describe(new PosteriorChain()), chain.Transfer);
                lastSave = Stopwatch.GetTimestamp();
            }
        }
    }

    /// <returns>Whether the chain is to go on.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AdvanceBy(Chain chain, int iterations)
    {
        for (int i = 0; i < iterations; i++)
        {
            if (chain.Iteration == chain.Total || MustStop)
            {
                return false;
            }

            chain.Advance();
        }

        return true;
    }

    private void Report(Chain chain, int index, SamplePhase phase) => _options.Progress?.Report(new SampleProgress
    {
        Chain = index,
        Chains = _chains.Length,
        Phase = phase,
        Completed = chain.Iteration,
        Total = chain.Total,
        Divergences = chain.Divergences,
        Elapsed = chain.Elapsed,
    });

    private Posterior Gather()
    {
        List<string> warnings = [.. _target.Warnings];
        bool isHandTuned = _options is { Warmup: 0, StepSize: not null };
        if (_target.Dimension > 0 && _options.Warmup < WarmupSchedule.ShortestAdvised && !isHandTuned)
        {
            warnings.Add(
                $"A warm-up of {_options.Warmup} is too short to tune the sampler and to leave the starting point behind. " +
                $"Use at least {WarmupSchedule.ShortestAdvised} iterations, or the default.");
        }

        Dictionary<string, string> steps = [];
        foreach (PosteriorVariable variable in _target.Variables)
        {
            if (variable.Kind == VariableKind.Parameter && _target.Dimension > 0)
            {
                steps[variable.Name] = _options.Sampler == SamplerKind.Hmc ? "HMC" : "NUTS";
            }
        }

        foreach ((string name, string step) in _target.Steps)
        {
            steps[name] = step;
        }

        return new Posterior(_target.Variables, _chains)
        {
            Options = _options with { Progress = null, CancellationToken = default },
            IsComplete = Array.TrueForAll(_chains, chain => chain.Length == _options.Draws),
            Steps = steps,
            Source = _target.Source,
            RunWarnings = warnings,
        };
    }
}
