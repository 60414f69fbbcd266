namespace Inference;

/// <summary>The algorithm that moves the unknowns.</summary>
public enum SamplerKind
{
    /// <summary>
    /// NUTS, with other steps for the unknowns that it cannot move. Where warm-up shows the need, it splits steps as
    /// <see cref="Walnuts"/> does, and makes several transitions for each draw.
    /// </summary>
    Auto,

    /// <summary>The No-U-Turn sampler for the continuous unknowns.</summary>
    Nuts,

    /// <summary>Hamiltonian Monte Carlo with a jittered path length for the continuous unknowns.</summary>
    Hmc,

    /// <summary>Gibbs steps for all unknowns, with no gradients.</summary>
    Gibbs,

    /// <summary>NUTS with a step that is split, within a trajectory, wherever it is too large.</summary>
    Walnuts,

    /// <summary>Parallel tempering, which crosses between modes and gives the log evidence, at many times the cost.</summary>
    Tempering,
}
