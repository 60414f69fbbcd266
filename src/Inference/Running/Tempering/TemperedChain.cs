using System.Runtime.InteropServices;
using Inference.Results;
using Inference.Sampling;
using Inference.Sampling.Dynamics;

namespace Inference.Running;

/// <summary>A whole ladder as one chain of a run. Its sweep is a few scans, and its draws are those of the posterior's rung.</summary>
internal sealed class TemperedChain : IChainTarget, IDisposable
{
    // Rounds of tuning end at these shares of warm-up. After the last, only the steps are tuned.
    private static readonly double[] s_rounds = [1 / 64.0, 1 / 32.0, 1 / 16.0, 1 / 8.0, 1 / 4.0, 1 / 2.0, 3 / 4.0];

    private readonly Landmarks _landmarks;
    private readonly ModeMixture? _mixture;
    private readonly Explorer _explorer;
    private readonly SampleOptions _options;
    private readonly int _scansPerDraw;
    private readonly double[] _visits;
    private Ladder? _ladder;
    private TransitionRecord _record;

    public TemperedChain(IChainTarget posterior, Landmarks landmarks, SampleOptions options)
    {
        (Posterior, _landmarks, _options, _mixture) = (posterior, landmarks, options, landmarks.CreateMixture());
        (_explorer, _visits) = (new Explorer(posterior, _mixture, options), new double[landmarks.Modes.Length]);

        // From the modes a fresh state comes every few scans, and from the wide reference far more seldom.
        _scansPerDraw = _mixture is null ? 4 : 2;
    }

    public IChainTarget Posterior { get; }

    /// <summary>The chain's own account, which is charged with the gradients of all rungs.</summary>
    public Hamiltonian? Account { get; set; }

    /// <summary>What the posterior's rung did in the last sweep.</summary>
    public (TransitionRecord Record, double Step, double Energy) LastSweep => (_record, _explorer.LastStep, _explorer.LastEnergy);

    /// <summary>The tuned step of the posterior's rung, in its main mode.</summary>
    public double StepSize => Posterior.Dimension > 0 ? _ladder!.Cold.Tunings[0].Step : double.NaN;

    public int Dimension => 0;

    public bool HasSweeps => true;

    public bool RecordsWholeState => false;

    public bool RecordsAtRandom => Posterior.RecordsAtRandom;

    private Replica Cold => _ladder!.Cold.Replica;

    private int StateLength => Posterior.Dimension + ((Posterior as IHasWholeNumbers)?.Range.Lower.Length ?? 0);

    public LadderRecord Describe() => new(Array.ConvertAll(_ladder!.Legs, leg => leg.Record()), [.. _visits]);

    /// <summary>Puts the workspace at the posterior's rung, and gives the position there.</summary>
    public ReadOnlySpan<double> Visit()
    {
        (Posterior as IHasWholeNumbers)?.Hold(Cold.State.AsSpan(Posterior.Dimension));
        return Cold.State.AsSpan(0, Posterior.Dimension);
    }

    public double Evaluate(ReadOnlySpan<double> position, Span<double> gradient) => Cold.LogDensity;

    public void ProposeStart(Span<double> position, int attempt, IReadOnlyDictionary<string, double[]>? initialValues, RandomStream random)
    {
        var chain = new Chain(Posterior, new SampleOptions(), random);
        bool isLeftToChance = initialValues is null && !Posterior.HasInitialValues;
        Starting.Find(chain, initialValues, mayClimb: isLeftToChance && Posterior.Dimension > 0);
        var start = new Replica([.. chain.Hamiltonian.Position, .. Posterior is IHasWholeNumbers wholes ? wholes.Held : []]);
        start.LogDensity = chain.LogDensity;
        if (isLeftToChance && _mixture is not null)
        {
            Replica drawn = start.Copy();
            _mixture.Draw(drawn.State, random);
            _explorer.Measure(drawn);
            start = double.IsFinite(drawn.LogDensity) ? drawn : start;
        }

        Begin(start, random);
        _explorer.Gradients += chain.Hamiltonian.Gradients + (_landmarks.Evaluations / _options.Chains);
        Charge();
    }

    public string ExplainFailedStart(ReadOnlySpan<double> position) => Posterior.ExplainFailedStart(Visit());

    public bool Sweep(Span<double> position, RandomStream random, bool isWarmup)
    {
        int length = _options.WarmupOrDefault * _scansPerDraw;
        _record = default;
        for (int scan = 0; scan < _scansPerDraw; scan++)
        {
            Learning tuned = _ladder!.Scans < (int)(s_rounds[^1] * length) ? Learning.Everything : Learning.Steps;
            TransitionRecord record = _ladder.Scan(isWarmup ? tuned : Learning.Nothing, random, Account?.Rejections ?? []);
            (_record.Depth, _record.Leapfrogs) = (Math.Max(_record.Depth, record.Depth), _record.Leapfrogs + record.Leapfrogs);
            (_record.Acceptance, _record.Diverged) = (record.Acceptance, _record.Diverged || record.Diverged);
            if (isWarmup)
            {
                Tune(length);
            }
        }

        if (!isWarmup && _visits.Length > 1)
        {
            Numerics.Vectors.AddScaled(_visits, 1, _mixture!.SharesAt(Cold.State));
        }

        Charge();
        return true;
    }

    public void Record(ReadOnlySpan<double> position, Span<double> values, RandomStream random) =>
        Posterior.Record(Visit(), values, random);

    /// <summary>The posterior's state, and then the ladder's bytes after their number.</summary>
    public double[] SaveState()
    {
        byte[] bytes = StateArchive.Pack(Transfer);
        double[] packed = new double[(bytes.Length / sizeof(double)) + 1];
        bytes.CopyTo(MemoryMarshal.AsBytes(packed.AsSpan()));
        return [.. Cold.State, bytes.Length, .. packed];
    }

    public bool TryRestore(ReadOnlySpan<double> storedPosition, ReadOnlySpan<double> state, Span<double> position)
    {
        int length = StateLength;
        if (state.Length < length + 2 || Math.Floor(state[length] / sizeof(double)) != state.Length - length - 2)
        {
            return false;
        }

        var start = new Replica([.. state[..length]]);
        _explorer.Measure(start);
        Begin(start.Copy(), new RandomStream(0));
        if (!StateArchive.TryUnpack([.. MemoryMarshal.AsBytes(state[(length + 1)..])[..(int)state[length]]], Transfer))
        {
            // Another release has other references or fields. Any ladder gives a valid chain, and its round trips show how good a one.
            Array.Clear(_visits);
            Begin(start.Copy(), new RandomStream(0));
        }

        (Cold.LogDensity, _explorer.Gradients) = (start.LogDensity, 0);
        return true;
    }

    public void Dispose() => (Posterior as IDisposable)?.Dispose();

    private void Begin(Replica start, RandomStream random) =>
        _ladder = FirstLadder.At(start, _explorer, _landmarks.Wide, _mixture, _options.MaxTemperatures, random);

    private void Tune(int length)
    {
        int done = _ladder!.Scans;
        if (done == length)
        {
            Array.ForEach(_ladder.Legs, leg => leg.Reset(leg.Rungs));
        }
        else if (Array.Exists(s_rounds, share => done == (int)(share * length)))
        {
            _ladder.EndRound(_options.MaxTemperatures);
        }
    }

    private void Charge()
    {
        Account?.Gradients += _explorer.Gradients;
        _explorer.Gradients = 0;
    }

    private void Transfer(StateArchive archive)
    {
        // Sums toward the evidence mean nothing beside other references, which their densities at one state give away.
        double[] zeros = new double[StateLength];
        double own = _ladder!.Legs.Sum(leg => leg.Reference.Evaluate(zeros, [])), references = own;
        archive.Transfer(ref references);
        if (!references.Equals(own))
        {
            throw new InvalidDataException();
        }

        archive.Transfer(_visits.AsSpan());
        _ladder.Transfer(archive);
    }
}
