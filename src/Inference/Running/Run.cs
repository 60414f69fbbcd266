using Inference.Results;
using Inference.Sampling;
using Inference.Sampling.Adaptation;
using Inference.Storage;

namespace Inference.Running;

/// <summary>Runs a target's chains on threads, and gathers the posterior.</summary>
internal sealed class Run : IDisposable
{
    private readonly ITarget _target;
    private readonly SampleOptions _options;
    private readonly RunFolder? _folder;
    private readonly int _elements, _threads, _spareThreads;
    private readonly PosteriorChain[] _chains;
    private readonly ChainThreads _chainThreads;
    private readonly ChainRunner?[] _runners;
    private readonly IChainTarget?[] _workspaces;
    private readonly ChainCheckpoint[] _ends;
    private readonly ModeSurvey _survey;
    private readonly CancellationTokenSource _stop;
    private Resumption? _resumption;

    // The draws of a complete chain. A target ESS raises them round by round.
    private int _draws;
    private volatile bool _hasRedoneWarmup;

    private Run(ITarget target, SampleOptions options, RunFolder? folder)
    {
        (_target, _options, _folder, _draws) = (target, options, folder, options.Draws);
        _elements = new ElementIndex(target.Variables).Count;
        int available = options.Threads ?? Environment.ProcessorCount;
        _threads = Math.Min(available, options.Chains);
        _spareThreads = Math.Max(0, (Math.Min(available, Environment.ProcessorCount) / _threads) - 1);
        _chains = new PosteriorChain[options.Chains];
        _runners = new ChainRunner?[options.Chains];
        _stop = CancellationTokenSource.CreateLinkedTokenSource(options.CancellationToken);
        (_workspaces, _ends) = (new IChainTarget?[options.Chains], new ChainCheckpoint[options.Chains]);
        _chainThreads = new ChainThreads(_threads, _stop, index => _runners[index] is not null);
        _survey = new ModeSurvey(target, options, _stop.Token);
    }

    /// <param name="target">What to sample.</param>
    /// <param name="options">How.</param>
    /// <param name="finish">What the posterior passes through at the end. A target ESS holds for the values that it adds too.</param>
    public static Posterior Sample(ITarget target, SampleOptions options, Func<Posterior, Posterior>? finish = null)
    {
        finish ??= posterior => posterior;
        options.Validate();
        using RunFolder? folder = options.OutputFolder is null ? null : new RunFolder(options);
        options = folder?.Stored?.Options ?? options.Settled() with { Warmup = options.WarmupOrDefault };
        target = options.Sampler == SamplerKind.Tempering ? new TemperedTarget(target.For(options), options) : target.For(options);
        options = target.WithDefaults(options);
        DrawTable.RequireRoom(target.Variables, (long)options.Chains * (options.MaxDraws ?? options.Draws));
        using var run = new Run(target, options, folder);
        if (folder is not null)
        {
            run._resumption = Resumption.Open(folder, target, options);
        }

        run.TakeCensus();
        Posterior? judged = options.TargetEss is { } ess ? run.DrawUntil(ess, finish) : null;
        run.RunChains();
        Posterior posterior = run.Gather(run._chains);
        List<Finding> review = posterior.IsComplete ? run.Review(posterior) : [];
        if (options is { TargetEss: not null, OutputFolder: { } path } && posterior.IsComplete)
        {
            // Other readers hold a file to the number of draws in its header, which was not known until now.
            new ChainFolder(posterior).Write(path, isStale: true);
        }

        return judged?.WithFindings(review) ?? finish(posterior.WithFindings(review));
    }

    public void Dispose()
    {
        Array.ForEach(_runners, runner => runner?.Dispose());
        Array.ForEach(_workspaces, workspace => (workspace as IDisposable)?.Dispose());
        _stop.Dispose();
    }

    private void TakeCensus()
    {
        _chainThreads.ForEach(_survey.Workers, index =>
        {
            _survey.Climb(index, Workspace(index));
            return true;
        });
        _survey.Tally();
    }

    /// <summary>
    /// Lengthens all chains in rounds. Each decision reads only the draws up to that round, so a resumed run repeats it, however far its
    /// chains had come.
    /// </summary>
    /// <returns>The finished posterior, if it met the goal.</returns>
    private Posterior? DrawUntil(int ess, Func<Posterior, Posterior> finish)
    {
        for (int most = EssGoal.MostDraws(_options, DrawTable.StatisticCount + _elements); ;)
        {
            _chainThreads.ForEach(_chains.Length, index => TakeTurn(Runner(index)));
            int[] counts = Array.ConvertAll(_runners, runner => runner!.Chain.Drawing.Draws.Count);
            if (counts.Min() < _draws || _draws >= most)
            {
                return null;
            }

            Posterior posterior = Gather(Array.ConvertAll(_runners, runner => WithTails(runner!, runner!.SoFar(_draws))));
            var goal = new EssGoal(ess, [.. posterior.Summary().Rows]);

            if (goal.IsMet && finish(posterior) is var finished && finished != posterior)
            {
                (posterior, goal) = (finished, new EssGoal(ess, [.. finished.Summary().Rows]));
            }

            if (goal.IsMet && counts.Max() == _draws)
            {
                return posterior;
            }

            // Another release may have asked for more, and every stored draw is kept.
            _draws = goal.IsMet ? counts.Max() : (int)Math.Min(most, Math.Ceiling(goal.Growth * _draws));
        }
    }

    private void RunChains()
    {
        _chainThreads.ForEach(_chains.Length, index =>
        {
            ChainRunner runner = Runner(index);
            if (!TakeTurn(runner))
            {
                return false;
            }

            _chains[index] = WithTails(runner, runner.Finish(_draws));
            _ends[index] = runner.Chain.Save();
            runner.Dispose();

            // The survey works on in the first few workspaces.
            if (index >= Math.Max(1, _survey.Workers))
            {
                (_workspaces[index] as IDisposable)?.Dispose();
                (_runners[index], _workspaces[index]) = (null, null);
            }

            return true;
        });
    }

    /// <summary>What the draws cannot show by themselves: a posterior that does not exist, and modes that the chains missed.</summary>
    private List<Finding> Review(Posterior posterior)
    {
        List<Finding> findings = [.. _target.Examine(_workspaces[0]!, _ends[0].Position)];
        if (findings.Count > 0 || _target is TemperedTarget)
        {
            return [.. findings, .. (_target as TemperedTarget)?.Review(posterior) ?? []];
        }

        var probe = new PeakProbe(posterior, _workspaces[0]!, _target.GradientOperations, _stop.Token);
        (Finding[] modes, bool isOpen) = _survey.Review(posterior, _ends, probe);
        findings.AddRange(modes);
        if (isOpen && _target.AllowsScouts && Scouts.CanFollow(posterior))
        {
            var scouts = new Scouts(posterior);
            _chainThreads.ForEach(_survey.Workers, index =>
            {
                scouts.Send(index, _runners[index]!.Chain, _target.GradientOperations, _stop.Token);
                return true;
            });
            findings.AddRange(scouts.Findings());
        }

        if (_stop.IsCancellationRequested && _survey.Workers > 0)
        {
            return [Found.Sampling("unfinished-checks", "The run was stopped before it had been checked for modes that it missed.")];
        }

        int rescued = _ends.Count(end => end.Rescues > 0);
        return rescued == 0 ? findings : [.. findings, Found.Sampling(
            "rescued-chain",
            $"In warm-up, {rescued} of {_ends.Length} chains fell into a mode with next to no mass, and began again in the main one.")
            .AsNote()];
    }

    /// <summary>Runs a chain for a while, and says whether it is done.</summary>
    /// <remarks>
    /// Where chains outnumber threads they take short turns, so that no thread is left idle while another ends a long chain.
    /// </remarks>
    private bool TakeTurn(ChainRunner runner)
    {
        const int Turns = 32;
        runner.Chain.AimFor(_draws);
        int end = runner.Chain.Total;
        bool isShared = _threads > 1 && _threads < _chains.Length;
        runner.RunTo(isShared ? (int)Math.Min(end, runner.Chain.Iteration + 1L + (runner.Chain.Total / Turns)) : end);
        return runner.Chain.Iteration >= end || _stop.IsCancellationRequested;
    }

    private IChainTarget Workspace(int index) => _workspaces[index] ??= _target.CreateChain(_spareThreads);

    private ChainRunner Runner(int index)
    {
        if (_runners[index] is { } begun)
        {
            return begun;
        }

        var draws = new DrawTable(_elements, _options.Draws);
        var chain = new ChainCourse(Workspace(index), _target.GradientOperations, _options, index, draws, _survey);
        ChainRunner runner = _runners[index] = new ChainRunner(chain, _folder?.Chain(index), _options, index, _stop.Token)
        {
            HasTrajectories = _target.HasTrajectories,
        };
        runner.Begin();
        if (chain.HasRedoneWarmup)
        {
            _hasRedoneWarmup = true;
        }

        return runner;
    }

    private PosteriorChain WithTails(ChainRunner runner, PosteriorChain draws) =>
        draws.Recentred.Length == 0 ? draws : draws with { WithMoments = RecentredTails.WithMoments(runner.Chain.Chain, _target) };

    private Posterior Gather(PosteriorChain[] chains)
    {
        List<Finding> findings = [.. _target.Findings, .. _resumption?.Findings(_hasRedoneWarmup) ?? [], .. StepNames.Notes(chains)];
        bool isHandTuned = _options is { Warmup: 0, StepSize: not null };
        if (_target.HasTrajectories && _options.Warmup < WarmupSettings.ShortestAdvised && !isHandTuned)
        {
            findings.Add(Found.Sampling(
                "short-warm-up",
                $"A warm-up of {_options.Warmup} is too short to tune the sampler and to leave the starting point behind.",
                $"Use at least {WarmupSettings.ShortestAdvised} iterations, or the default."));
        }

        return new Posterior(_target.Variables, chains)
        {
            Options = _options with { Progress = null, CancellationToken = default },
            IsComplete = Array.TrueForAll(chains, chain => chain.Length == _draws),
            Steps = StepNames.Of(_target, _options.Sampler, chains),
            Source = _target.Source,
            RunFindings = findings,
        };
    }
}
