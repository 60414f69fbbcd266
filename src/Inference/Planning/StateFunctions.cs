using System.Collections.Concurrent;
using Inference.Graph;

namespace Inference.Planning;

/// <summary>A model's expressions as functions of a chain's state, each compiled once for all chains and plans.</summary>
internal sealed class StateFunctions(ModelDefinition definition, StepChoices choices, CompileOptions options)
{
    private readonly ConcurrentDictionary<Node, StateFunction> _functions = [];

    public ModelDefinition Definition { get; } = definition;

    public StepChoices Choices { get; } = choices;

    public CompileOptions Options { get; } = options;

    public StateFunction For(Node node) => _functions.GetOrAdd(node, output => new StateFunction(Definition, Options, output));
}
