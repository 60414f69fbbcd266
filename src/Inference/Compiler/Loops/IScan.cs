using Inference.Graph;

namespace Inference.Compiler.Loops;

/// <summary>The subject of a scan's entry, whose operands come in columns with an element a step.</summary>
internal interface IScan
{
    int Steps { get; }

    /// <summary>The scan, from a vector or a scalar for each column.</summary>
    Node Build(Node[] columns);
}
