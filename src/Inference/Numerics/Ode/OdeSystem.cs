namespace Inference.Numerics;

/// <summary>
/// The right-hand side of y' = f(t, y). Forward sensitivities ride along as further blocks of <see cref="States"/> values,
/// each the derivative of y by one input.
/// </summary>
internal abstract unsafe class OdeSystem(int states, int sensitivities)
{
    public int States { get; } = states;

    /// <summary>The number of values in the state and all its sensitivities.</summary>
    public int Size { get; } = checked(states * (1 + sensitivities));

    /// <summary>The end of the piece being solved. A later time is a rounding error, and must not reach a switch beyond it.</summary>
    public double LatestTime { get; set; } = double.PositiveInfinity;

    /// <summary>Reads <see cref="Size"/> values and writes as many. Both are <see cref="VectorRows"/>, whose padding must stay 0.</summary>
    public abstract void Evaluate(double time, double* state, double* rate);
}

/// <summary>How a solve ended.</summary>
internal enum OdeStatus
{
    Solved,
    TooManySteps,
    StepTooSmall,
    NotFinite,

    /// <summary>The explicit method stopped so that the implicit one can go on. It never leaves the solver.</summary>
    Stiff,
}
