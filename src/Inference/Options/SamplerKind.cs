namespace Inference;

/// <summary>The algorithm that moves the unknowns.</summary>
public enum SamplerKind
{
    /// <summary>NUTS, with other steps for the unknowns that it cannot move.</summary>
    Auto,

    /// <summary>The No-U-Turn sampler for the continuous unknowns.</summary>
    Nuts,

    /// <summary>Hamiltonian Monte Carlo with a jittered path length for the continuous unknowns.</summary>
    Hmc,

    /// <summary>Gibbs steps for all unknowns, with no gradients.</summary>
    Gibbs,

    /// <summary>Parallel tempering, which crosses between modes and gives the log evidence, at many times the cost.</summary>
    Tempering,
}
