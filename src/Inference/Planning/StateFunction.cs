using System.Runtime.CompilerServices;
using Inference.Compiler;
using Inference.Graph;

namespace Inference.Planning;

/// <summary>
/// A graph compiled as a function of a chain's state: the model's continuous inputs and then its discrete ones, in one array.
/// It copies in only the unknowns that it reads.
/// </summary>
internal sealed class StateFunction
{
    private readonly (int From, int To, int Length)[] _copies;
    private readonly Lazy<Executable> _code;

    /// <param name="model">The model whose inputs the graph reads.</param>
    /// <param name="options">How to compile it, which happens at the first use.</param>
    /// <param name="output">The graph.</param>
    /// <param name="trial">An input that the caller fills, and varies while the state stays as it is.</param>
    public StateFunction(ModelDefinition model, CompileOptions options, Node output, Node? trial = null)
    {
        List<(int From, int To, int Length)> copies = [];
        int length = 0;
        Node graph = Traversal.Substitute([output], node =>
        {
            if (node.Operation is not Input input)
            {
                return null;
            }

            if (node == trial)
            {
                return Nodes.Input(Dependence.Continuous, 0, node.Shape, input.Origin);
            }

            copies.Add((model.PlaceOf(node), length, node.Length));
            length += node.Length;
            return Nodes.Input(Dependence.Discrete, copies[^1].To, node.Shape, input.Origin);
        })[0];
        _copies = [.. copies];
        _code = new(() => Pipeline.Compile(new Subgraph(graph, trial?.Length ?? 0, length), options));
    }

    /// <summary>One chain's copy, which reads that chain's state.</summary>
    public Bound Bind(double[] state) => new(_code.Value.CreateEvaluator(), _copies, state);

    internal sealed class Bound(Evaluator evaluator, (int From, int To, int Length)[] copies, double[] state)
    {
        public Span<double> Trial => evaluator.Continuous;

        public ReadOnlySpan<double> Output => evaluator.Output;

        /// <summary>Reads the state, and computes all that does not depend on the trial.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Load()
        {
            Span<double> inputs = evaluator.Discrete;
            foreach ((int from, int to, int length) in copies)
            {
                state.AsSpan(from, length).CopyTo(inputs[to..]);
            }

            evaluator.Refresh();
        }

        /// <summary>The result at the trial, and at the state as it was last loaded.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public ReadOnlySpan<double> Run()
        {
            evaluator.Run();
            return evaluator.Output;
        }

        /// <summary>The result at the current state.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public ReadOnlySpan<double> Evaluate()
        {
            Load();
            return Run();
        }
    }
}
