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
    public double LogDensity => Hamiltonian.Current->LogDensity;

    /// <summary>One iteration.</summary>
    /// <param name="tuning">How the gradient step moves.</param>
    /// <param name="isWarmup">Whether the sweep's steps may tune themselves.</param>
    /// <param name="wantsDensity">Whether to evaluate the density even if no gradient step needs it.</param>
    /// <param name="step">The step size that was used.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TransitionRecord Advance(in Tuning tuning, bool isWarmup, bool wantsDensity, out double step)
    {
        bool hasChanged = Target.Sweep(Hamiltonian.Position, Random, isWarmup);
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
        return _transition.Move(step, tuning.MaxDepth, Random, tuning.LeastDepth);
    }


    private ModelException BadSweep() => new(
        $"A Gibbs sweep left the chain where {Target.LastFailure ?? "the log density or its gradient is not finite"}. " +
        "A step must only choose values that the model allows: check any step of your own.");
}
