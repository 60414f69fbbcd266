namespace Inference.Numerics;

/// <summary>A vector register of doubles, so that one kernel serves every width.</summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T Fill(double value);

    static abstract T Load(double* source);

    /// <summary>a b + c</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T operator +(T a, T b);

    static abstract T operator *(T a, T b);

    /// <summary>A mask of the first so many elements. The count may be below 0 or above <see cref="Count"/>.</summary>
    static abstract T First(int count);

    /// <summary>The elements in a mask, and 0 for the others, whose memory is not touched.</summary>
    static abstract T Load(double* source, T mask);

    static abstract void Store(double* target, T value);

    static abstract void Store(double* target, T value, T mask);

    static abstract double Sum(T value);
}
