using Inference.Graph;

namespace Inference.Compiler;

/// <summary>A compiled graph. It is immutable, and each thread runs it through an evaluator of its own.</summary>
internal abstract class Executable
{
    /// <summary>A rough count of the arithmetic in one run, or 0 if unknown.</summary>
    public virtual double Operations => 0;

    /// <param name="threads">How many threads one run may use. The results do not depend on it.</param>
    public abstract Evaluator CreateEvaluator(int threads = 1);

    /// <summary>What a run does, a line a step.</summary>
    public abstract string Describe();
}

internal sealed class InterpretedExecutable(Subgraph graph) : Executable
{
    public override Evaluator CreateEvaluator(int threads = 1) => new Interpreter(graph);

    public override string Describe() => $"Interpreted, one node at a time: {Traversal.Order([graph.Output]).Count} nodes.";
}
