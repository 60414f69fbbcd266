using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Inference.Compiler;
using Inference.Graph;

namespace Inference;

/// <summary>How a model is compiled.</summary>
public sealed record CompileOptions
{
    /// <summary>Run the graph in the interpreter, unoptimised, and emit no code. It is far slower, and serves as a check.</summary>
    public bool Interpret { get; init; }

    /// <summary>How many doubles a vector holds in emitted code: 8, 4, 2, or 1 for scalar code.</summary>
    internal int Lanes { get; init; } = (Vector512.IsHardwareAccelerated, Vector256.IsHardwareAccelerated) switch
    {
        (true, _) => 8,
        (_, true) => 4,
        _ => Vector128.IsHardwareAccelerated ? 2 : 1,
    };

    /// <summary>
    /// Another back end for gradients. It gets a scalar graph after <see cref="Pipeline.MakeExact"/>, and differentiates it itself.
    /// </summary>
    internal Func<Subgraph, Executable>? GradientBackEnd { get; init; }

    internal bool Emits => !Interpret && RuntimeFeature.IsDynamicCodeCompiled;
}
