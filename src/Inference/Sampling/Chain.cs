using System.Runtime.CompilerServices;
using Inference.Sampling.Dynamics;

namespace Inference.Sampling;

/// <summary>How a gradient step moves.</summary>
/// <param name="StepSize">The leapfrog step.</param>
/// <param name="MaxDepth">A trajectory has fewer than 2 to this power steps.</param>
/// <param name="LeastDepth">The tree depth below which no U-turn ends a trajectory.</param>
/// <param name="Jitter">The share by which the step varies at random.</param>
internal readonly record struct Tuning(double StepSize, int MaxDepth, int LeastDepth, double Jitter)
{
    public static Tuning None => new(double.NaN, 0, 0, 0);

    /// <summary>Whether a step that changes the energy too much is split into smaller ones.</summary>
    public bool SplitsSteps { get; init; }

    /// <summary>How many more transitions than one make an iteration, where one is too few to move the chain far.</summary>
    public int ExtraTransitions { get; init; }
}

/// <summary>One Markov chain. An iteration is the target's own sweep, if it has one, and then a gradient step.</summary>
internal sealed unsafe class Chain
{
    private readonly ITransition? _transition;

    public Chain(IChainTarget target, SampleOptions options, RandomStream random)
    {
        (Target, Random, Hamiltonian) = (target, random, new Hamiltonian(target));
        if (target.Dimension > 0)
        {
            _transition = options.Sampler == SamplerKind.Hmc
                ? new StaticHmc(Hamiltonian, options.PathLength)
                : new Nuts(Hamiltonian, options.MaxTreeDepth);
        }
    }

    public IChainTarget Target { get; }

    public Hamiltonian Hamiltonian { get; }

    public RandomStream Random { get; }

    /// <summary>Whether NUTS alone moves the chain.</summary>
    public bool IsPureNuts => _transition is Nuts && !Target.HasSweeps;

    /// <summary>With no gradient step, it is as of the last iteration that asked for it.</summary>
    public double LogDensity
    {
        get
        {
            Hamiltonian.ModelPosition(out double logDensity);
            return logDensity;
        }
    }

    /// <summary>In the model's own coordinates.</summary>
    public ReadOnlySpan<double> Position => Hamiltonian.ModelPosition(out _);

    /// <summary>One iteration.</summary>
    /// <param name="tuning">How the gradient step moves.</param>
    /// <param name="isWarmup">Whether the sweep's steps may tune themselves.</param>
    /// <param name="wantsDensity">Whether to evaluate the density even if no gradient step needs it.</param>
    /// <param name="step">The step size that was used.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TransitionRecord Advance(in Tuning tuning, bool isWarmup, bool wantsDensity, out double step)
    {
        bool hasChanged = Hamiltonian.Recentring is null ? Target.Sweep(Hamiltonian.Position, Random, isWarmup) : SweepRecentred(isWarmup);
        if ((_transition is null ? wantsDensity : hasChanged) && !Hamiltonian.Evaluate())
        {
            throw BadSweep();
        }

        if (_transition is null)
        {
            step = double.NaN;
            return default;
        }

        step = tuning.StepSize * (1 + (tuning.Jitter * ((2 * Random.NextDouble()) - 1)));
        return _transition.Move(step, tuning.MaxDepth, Random, tuning.LeastDepth, tuning.SplitsSteps);
    }

    private bool SweepRecentred(bool isWarmup)
    {
        if (!Target.HasSweeps)
        {
            return false;
        }

        Span<double> position = Hamiltonian.ModelPosition(out _);
        Target.Sweep(position, Random, isWarmup);
        Hamiltonian.Recentring!.FromModel(position, Hamiltonian.Position);
        return true;
    }

    private ModelException BadSweep() => new(
        $"A Gibbs sweep left the chain where {Target.LastFailure ?? "the log density or its gradient is not finite"}. " +
        "A step must only choose values that the model allows: check any step of your own.");
}
