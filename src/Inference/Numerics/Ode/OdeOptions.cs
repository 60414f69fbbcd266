namespace Inference;

/// <summary>The method that solves a system of ordinary differential equations.</summary>
public enum OdeMethod
{
    /// <summary>Starts with <see cref="NonStiff"/>, and changes to <see cref="Stiff"/> if the system turns out to be stiff.</summary>
    Auto,

    /// <summary>The explicit Dormand-Prince method, of order 5.</summary>
    NonStiff,

    /// <summary>The implicit Radau IIA method, of order 5, for systems whose rates differ by orders of magnitude.</summary>
    Stiff,
}

/// <summary>How closely, and with how much work, a system of ordinary differential equations is solved.</summary>
public sealed record OdeOptions
{
    /// <summary>The error allowed in one step, as a fraction of each state.</summary>
    public double RelativeTolerance { get; init; } = 1e-6;

    /// <summary>The error allowed in one step besides the relative one. Set it below the smallest value that matters.</summary>
    public double AbsoluteTolerance { get; init; } = 1e-8;

    /// <summary>The number of steps after which the solver gives up.</summary>
    public int MaxSteps { get; init; } = 100_000;

    /// <summary>The longest step. Set it below the length of a brief pulse that the solver cannot see in the equations.</summary>
    public double MaxStepSize { get; init; } = double.PositiveInfinity;

    /// <summary>The method.</summary>
    public OdeMethod Method { get; init; } = OdeMethod.Auto;

    /// <summary>What makes these options unusable, or null.</summary>
    internal string? Fault()
    {
        FormattableString? fault = this switch
        {
            { RelativeTolerance: not (>= 1e-14 and < 1) } =>
                $"RelativeTolerance is {RelativeTolerance}, but must be from 1e-14 to below 1.",
            { AbsoluteTolerance: not (> 0 and < double.PositiveInfinity) } =>
                $"AbsoluteTolerance is {AbsoluteTolerance}, but must be finite and above 0.",
            { MaxSteps: < 1 } => $"MaxSteps is {MaxSteps}, but must be at least 1.",
            { MaxStepSize: not > 0 } => $"MaxStepSize is {MaxStepSize}, but must be above 0.",
            _ when !Enum.IsDefined(Method) => $"Method is {Method}, but must be Auto, NonStiff or Stiff.",
            _ => (FormattableString?)null,
        };
        return fault is null ? null : FormattableString.Invariant(fault);
    }
}
