namespace Inference.Graph;

/// <summary>A graph ready to run, with memory of its own. One thread uses it at a time, and running it allocates nothing.</summary>
internal abstract class Evaluator
{
    /// <summary>Where <see cref="Input"/> nodes of the continuous kind read from. The memory never moves.</summary>
    public abstract Span<double> Continuous { get; }

    /// <summary>Where <see cref="Input"/> nodes of the discrete kind read from. Call <see cref="Refresh"/> after a change.</summary>
    public abstract Span<double> Discrete { get; }

    /// <summary>The result of the last <see cref="Run"/>. The memory never moves.</summary>
    public abstract ReadOnlySpan<double> Output { get; }

    /// <summary>Why a kernel gave NaN, in words for the user. Whoever reads it clears it.</summary>
    public string? Failure { get; set; }

    /// <summary>Computes what depends on discrete inputs alone.</summary>
    public abstract void Refresh();

    /// <summary>Computes what depends on continuous inputs.</summary>
    public abstract void Run();

    /// <summary>An evaluator of the same kind for a graph that an operation holds. Its code is made once.</summary>
    public abstract Evaluator Load(Subgraph subgraph);
}

/// <summary>A graph with its own inputs, such as the right-hand side of an ODE.</summary>
internal sealed class Subgraph(Node output, int continuousLength, int discreteLength = 0)
{
    public Node Output { get; } = output;

    public int ContinuousLength { get; } = continuousLength;

    public int DiscreteLength { get; } = discreteLength;

    /// <summary>Another graph over the same inputs.</summary>
    public Subgraph With(Node output) => new(output, ContinuousLength, DiscreteLength);
}

/// <summary>The place of a node's values.</summary>
internal readonly record struct Cells(double[] Array, int Offset, int Length)
{
    public Cells(double[] array)
        : this(array, 0, array.Length)
    {
    }

    public Span<double> Span => new(Array, Offset, Length);
}

/// <summary>What an operation's kernel reads and writes. The result may hold anything beforehand.</summary>
internal sealed record KernelContext(Cells[] Arguments, Cells Result, Evaluator Host)
{
    public ReadOnlySpan<double> this[int argument] => Arguments[argument].Span;

    /// <summary>Rejects the current position: the result becomes NaN, and the sampler counts the cause.</summary>
    public void Fail(string cause)
    {
        Result.Span.Fill(double.NaN);
        Host.Failure ??= cause;
    }
}
