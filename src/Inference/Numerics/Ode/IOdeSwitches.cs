namespace Inference.Numerics;

/// <summary>The places where the rates of a system jump or turn. Each has a flag, which changes its value there.</summary>
internal unsafe interface IOdeSwitches
{
    /// <summary>For each switch, whether its place depends on the state. A switch comes after those that it is computed from.</summary>
    ReadOnlySpan<bool> ReadsState { get; }

    /// <summary>The flags. They are good until the next call.</summary>
    ReadOnlySpan<double> Flags(double time, double* state);

    /// <summary>For a switch about to be crossed, the derivative of the time of crossing by each input that has a sensitivity.</summary>
    ReadOnlySpan<double> Delays(int index, double time, double* state);
}
