using System.Runtime.CompilerServices;

namespace Inference.Numerics;

/// <summary>How far a solve has come. One method can take it up where another stopped.</summary>
internal unsafe struct OdeRun
{
    public double Time;
    public double End;

    /// <summary>The last time of the whole solve, of which the stretch up to <see cref="End"/> may be one piece.</summary>
    public double Horizon;

    /// <summary>Whether the implicit method has taken over.</summary>
    public bool IsStiff;

    /// <summary>The length of the next step to try, or 0 before the first.</summary>
    public double Step;
    public long StepsLeft;

    /// <summary>The state at <see cref="Time"/>, and its rate of change.</summary>
    public double* State, Rate;

    /// <summary>The first time that has no result yet, and the address just past the last time.</summary>
    public double* NextTime, TimesEnd;

    /// <summary>Where the result for <see cref="NextTime"/> goes.</summary>
    public double* NextRow;

    public readonly bool IsDone => NextTime == TimesEnd;

    /// <summary>Whether the step has shrunk to the rounding error of the time, as it does where a solution runs off to infinity.</summary>
    public readonly bool HasStalled => !(Step > 1e-15 * Math.Abs(Time) && Step > 1e-200);

    /// <summary>Gives the present state to every time that has been reached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RecordReached(int size)
    {
        for (; !IsDone && *NextTime <= Time; NextTime++, NextRow += size)
        {
            new ReadOnlySpan<double>(State, size).CopyTo(new Span<double>(NextRow, size));
        }
    }
}
